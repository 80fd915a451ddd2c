"""gsympoint_py against GsymPoint, and its random stream against base R."""
