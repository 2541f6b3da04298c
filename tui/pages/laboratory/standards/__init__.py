"""The pages of one standard in the register."""
