"""The Textual app and the command line. Nothing here is public API."""
