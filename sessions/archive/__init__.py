"""The folder of all sessions: its index, numbers, revisions and each instrument's history."""
