"""Ground shared by all analyses. Internal: nothing here is public API."""
