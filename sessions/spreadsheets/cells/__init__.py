"""CSV, TSV and xlsx files as sheets of cells, with no knowledge of sessions."""
