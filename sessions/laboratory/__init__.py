"""The settings of a bench and its laboratory, and the work that needs them with the archive."""
