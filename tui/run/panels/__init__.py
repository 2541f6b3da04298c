"""One panel for each kind of step."""
