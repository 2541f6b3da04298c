"""Table files of every format as sheets of cells, with no knowledge of sessions. `reading` is the way in."""
