"""The one way from any table or column to validated arrays."""
