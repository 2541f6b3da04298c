"""`python3 -m tests [PYTEST ARGUMENTS]` installs what the tests need in `.venv`, and runs them."""

import sys

from tui.start import run

run("pytest", ["-q", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal", *sys.argv[1:]], "[test]")
