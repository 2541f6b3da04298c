"""Names that are offered while one is being typed."""

from collections.abc import Iterable

from sessions.archive.index import fold

_MOST = 50


class Names:
    """Each name once, in the order given, which should put the likeliest first."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_fold: dict[str, str] = {}
        for name in dict.fromkeys(names):
            if name.strip():
                self._by_fold.setdefault(fold(name), name)

    def matching(self, typed: str) -> list[str]:
        """Those that hold every word typed, whatever its case or width; the ones that begin so come first."""
        start = fold(typed)
        found = list(self._by_fold) if start else []
        for word in start.split():
            found = [folded for folded in found if word in folded]
        found.sort(key=lambda folded: (folded != start, not folded.startswith(start)))
        names = [self._by_fold[folded] for folded in found[:_MOST]]
        return [] if names == [typed.strip()] else names
