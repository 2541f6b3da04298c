"""From values to lines of styled text. Nothing here reads a key, and the command line shares it."""
