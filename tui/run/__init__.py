"""The guided run: its page, and one panel for each kind of step."""
