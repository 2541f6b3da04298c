"""What an evaluation gives, ready for a screen or a document."""
