"""What pages are built from: the page itself, a typed value, a form, a list."""
