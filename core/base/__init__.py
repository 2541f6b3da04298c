"""Messages, errors, numbers as typed, units and dates: what everything else is written in."""
