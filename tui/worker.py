"""`python -m tui.worker` does one job for the app: a pickled call comes in, and its outcome goes out."""

import contextlib
import os
import pickle
import sys

from core.base.errors import CalbenchError


def main() -> None:
    if sys.platform != "win32":
        os.nice(10)  # a stopwatch key comes first
    call = pickle.load(sys.stdin.buffer)
    try:
        outcome = call()
    except CalbenchError as error:
        outcome = error
    with contextlib.suppress(BrokenPipeError):  # the app has ended; the work is done all the same
        sys.stdout.buffer.write(pickle.dumps(outcome))
        sys.stdout.flush()


if __name__ == "__main__":
    main()
