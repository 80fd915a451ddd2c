"""Markers whose risk is not monotone: a smooth risk curve, and the intervals that it marks out."""
