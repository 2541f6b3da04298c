"""The kinds of step that guide an operator, and the answers that change a session."""
