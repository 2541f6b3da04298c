"""Metrology and the procedures, as pure functions."""
