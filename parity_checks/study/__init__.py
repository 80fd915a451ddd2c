"""Grey zones and sample sizes, against pROC and by simulation."""
