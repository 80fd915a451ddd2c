"""The empirical likelihood method. Arrays of samples have one sorted sample in each row."""
