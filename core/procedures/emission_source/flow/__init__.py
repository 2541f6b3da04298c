"""The flow method (7.3)."""
