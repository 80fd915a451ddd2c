"""From a study to its paper: the table of several markers, grey zones, and sample sizes."""
