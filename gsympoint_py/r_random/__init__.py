"""R's random stream, draw for draw, on top of NumPy's Mersenne Twister."""
