"""`optimal_cutpoints` against R's OptimalCutpoints."""
