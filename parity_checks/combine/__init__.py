"""The regressions behind the combinations of markers, against R."""
