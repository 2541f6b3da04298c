"""The mass method (7.2)."""
