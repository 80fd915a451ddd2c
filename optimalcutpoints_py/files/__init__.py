"""Reading users' files: bytes, then rows of cells, then a header and typed columns."""
