"""Checks against R, against recorded R output and against published tables."""
