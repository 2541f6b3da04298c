"""What the guided run asks."""
