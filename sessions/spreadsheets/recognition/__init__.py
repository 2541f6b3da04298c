"""Recognising the tables and details of a session among the cells of a sheet."""
