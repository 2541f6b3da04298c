"""The tests mirror the source. `tools` holds the programs that measure and picture the product."""

from pathlib import Path

__path__.append(str(Path(__file__).with_name("tools")))  # so that each runs as `python -m tests.NAME`
