"""What the commands share: arguments, then data, an analysis and its outputs. Not public."""
