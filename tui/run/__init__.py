"""The guided run: opening a session, its page, and the simulated rig."""
