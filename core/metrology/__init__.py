"""Rounding, statistics and uncertainty, with no knowledge of any session."""
