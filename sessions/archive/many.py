"""Reading many files for the index. A process of its own does it, quickly and without holding up the keys."""

import contextlib
import os
import pickle
import sys
from collections import deque
from collections.abc import Callable, Generator, Sequence
from pathlib import Path

from core.base.errors import CalbenchError
from sessions.archive.summary import FileVersion, Summary
from sessions.storage.disk import read_bytes

FEW = 12  # up to so many are read here, which is quicker than starting a process
Unread = tuple[str, FileVersion]
Shortcut = Callable[[bytes, str, FileVersion], Summary | None]


def summarise(folder: Path, name: str, stamp: FileVersion, shortcut: Shortcut | None = None) -> Summary:
    """Read one file. One that cannot be read is summarised as damaged."""
    try:
        data = read_bytes(folder / name)
        if shortcut and (summary := shortcut(data, name, stamp)):
            return summary
        from sessions.archive.reading import summary_of  # with the engine, which approved files do not need

        return summary_of(folder / name, data, name, stamp)
    except CalbenchError as error:
        cause = CalbenchError(error.cause, *(part for part in error.place if part != str(folder / name))).message
        return Summary(name, stamp, "damaged", damage=(cause.en, cause.zh))


def summaries(folder: Path, files: Sequence[Unread]) -> Generator[Summary, None, None]:
    """One for each file, in order. The file at which the other process fails is read here."""
    left, elsewhere = deque(files), True
    while left:
        if elsewhere and len(left) > FEW:
            before = len(left)
            with contextlib.closing(_from_another_process(folder, list(left))) as arriving:
                for summary in arriving:
                    left.popleft()
                    yield summary
            elsewhere = len(left) < before  # or it may never start
        if left:
            yield summarise(folder, *left.popleft())


def _from_another_process(folder: Path, files: list[Unread]) -> Generator[Summary, None, None]:
    import subprocess

    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
    command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
    with (
        contextlib.suppress(OSError, EOFError, pickle.UnpicklingError),
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment) as process,
    ):
        assert process.stdin and process.stdout
        try:
            with process.stdin:
                pickle.dump((folder, files), process.stdin)
            for _ in files:
                yield pickle.load(process.stdout)
        finally:
            process.kill()


def _serve() -> None:
    from sessions.archive.sealed import sealed_summary

    if sys.platform != "win32":
        os.nice(10)  # a stopwatch key comes first
    folder, files = pickle.load(sys.stdin.buffer)
    for name, stamp in files:
        pickle.dump(summarise(folder, name, stamp, sealed_summary), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
