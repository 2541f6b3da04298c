"""Every page but the guided run."""
