"""`python -m tui` is `calbench`."""

from tui.cli import main

main()
