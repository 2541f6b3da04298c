"""What every page on an open session needs: its work, its header, mending, and a failed save."""
