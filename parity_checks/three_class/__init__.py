"""The three-class cutpoints, measured by simulation."""
