"""The terminal itself: what it can show, and how keys and lines pass through Textual."""
