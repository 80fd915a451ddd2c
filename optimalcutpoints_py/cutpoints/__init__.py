"""The 34 criteria of R's OptimalCutpoints, and more."""
