"""The settings menu, the register of standards and the clock check."""
