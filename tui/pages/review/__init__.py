"""A session's results, and signing, revising and exporting it."""
