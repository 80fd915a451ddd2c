"""model_cutpoints beside R, and by simulation."""
