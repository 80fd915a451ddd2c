"""Censored outcomes against maxstat, survival and timeROC, and by simulation."""
