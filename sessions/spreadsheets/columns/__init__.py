"""The tables that a procedure has: their columns, the headings that name them, and their size."""
