"""Where one evaluation of a session differs from another."""

from math import isclose

from msgspec import Struct

from core.base.i18n import SEMICOLON, Msg, Words, join
from core.results.evaluation import AS_FOUND, VERDICTS, Evaluation, Item

_SHOWN = 3


class Difference(Struct, frozen=True):
    key: str
    name: Words
    issued: Words
    current: Words

    @property
    def message(self) -> Msg:
        return Msg(
            "{n}: issued as {a}, now {b}", "{n}：签发时为 {a}，现为 {b}", n=self.name, a=self.issued, b=self.current
        )


def numbers(value: object) -> list[float]:
    """All the numbers in a result, however its lists are nested."""
    if isinstance(value, list):
        return [number for item in value for number in numbers(item)]
    return [value] if isinstance(value, int | float) else []


def _unequal(issued: list[float], current: list[float]) -> list[tuple[float, float]]:
    pairs = zip(issued, current, strict=False)
    return [(a, b) for a, b in pairs if not isclose(a, b, rel_tol=1e-8, abs_tol=1e-10)]


def _printed(item: Item) -> Msg:
    uncertainty = item.uncertainty and f"U = {item.uncertainty}"
    limit = item.limit_shown and Msg("limit {l}", "限值 {l}", l=item.limit_shown)
    return join((item.with_unit, uncertainty, limit, item.outcome), ", ")


def _listed(values: list[float]) -> str:
    more = " …" if len(values) > _SHOWN else ""
    return " ".join(f"{value:.9g}" for value in values[:_SHOWN]) + more or "-"


def _figure(key: str, issued: Evaluation, current: Evaluation) -> Difference | None:
    then, now = (next((item for item in e.items if item.key == key), None) for e in (issued, current))
    name = then.label if then else key
    if then and now and _printed(then).en != _printed(now).en:
        return Difference(key, name, _printed(then), _printed(now))
    old, new = numbers(issued.results.get(key)), numbers(current.results.get(key))
    if len(old) != len(new):
        return Difference(key, name, _listed(old), _listed(new))
    if unequal := _unequal(old, new):
        return Difference(key, name, _listed([a for a, _ in unequal]), _listed([b for _, b in unequal]))
    return None


def differing_figures(issued: Evaluation, current: Evaluation) -> list[Difference]:
    """The verdict, and each issued result, as it is printed or beyond that."""
    found = []
    if issued.verdict != current.verdict:
        found.append(Difference("verdict", Msg("Verdict", "结论"), VERDICTS[issued.verdict], VERDICTS[current.verdict]))
    if issued.found_verdict != current.found_verdict:
        then, now = (VERDICTS.get(evaluation.found_verdict, "-") for evaluation in (issued, current))
        found.append(Difference("as_found_verdict", AS_FOUND, then, now))
    keys = dict.fromkeys((*(item.key for item in issued.items), *issued.results))
    return [*found, *filter(None, (_figure(key, issued, current) for key in keys))]


def differences(issued: Evaluation, current: Evaluation) -> list[Difference]:
    """The figures, and the deviations by their number, since better wording is no difference."""
    found = differing_figures(issued, current)
    if len(issued.deviations) != len(current.deviations):
        name = Msg("Deviations", "偏离")
        found.append(Difference("deviations", name, _deviations(issued, current), _deviations(current, issued)))
    return found


def _deviations(of: Evaluation, other: Evaluation) -> Words:
    known = {deviation.en for deviation in other.deviations}
    own = join((deviation for deviation in of.deviations if deviation.en not in known), SEMICOLON)
    return Msg("{n} ({d})", "{n} 项（{d}）", n=len(of.deviations), d=own) if own else str(len(of.deviations))
