"""Metrology and the procedures, as pure functions. The public API is in `sessions`."""
