"""Published tables, recomputed. Each module here with a ``TABLES`` tuple adds its tables."""
