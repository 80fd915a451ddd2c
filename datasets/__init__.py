"""The bundled CSV files, installed as ``optimalcutpoints_data``."""
