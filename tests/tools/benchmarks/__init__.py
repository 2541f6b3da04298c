"""One module for each benchmark, whose `run(folder, suncal)` prints its rows."""
