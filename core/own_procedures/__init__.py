"""A laboratory's own procedure: one TOML file, which becomes the same `Procedure` as a built-in one."""

import contextlib
from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile
from typing import Any

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.base.version import FORMAT
from core.own_procedures import evaluation, reader
from core.own_procedures.computing import TooMuchWork, planned
from core.own_procedures.definition import JOB, READING
from core.own_procedures.examples import Answer, answers, as_session
from core.own_procedures.model import path, session_type
from core.own_procedures.steps import MAX_STEPS, Steps
from core.procedures.procedure import Procedure, wrong_count
from core.record.places import place_at
from core.record.session import EmbeddedDefinition, Session
from core.record.tree import leaves
from core.results.evaluation import Evaluation
from core.workflow.corrections import Read, marking_corrected, on_corrected, room_readings
from core.workflow.steps import Changes

NO_EXAMPLES = Msg("it has no worked example", "没有算例")


class OwnProcedure:
    """`tables` is what `text` holds. Raises `CalbenchError` for a mistake in it."""

    def __init__(self, tables: dict[str, Any], text: str) -> None:
        self.definition = definition = reader.read(tables, text)
        self.title = definition.title
        kind = session_type(definition)
        kind.own = self
        self.blank = kind(FORMAT, definition.name, definition=EmbeddedDefinition(text))
        self.procedure = Procedure(
            definition.specification,
            definition.edition,
            kind,
            definition.interval_months,
            on_corrected(lambda session: iter(Steps(definition, session)), self._read_from),
            marking_corrected(self._evaluate),
            self._validate,
            follow_up=self._follow_up,
            read_from=self._read_from,
        )
        self._validate(self.blank)

    def examples(self) -> dict[str, Session]:
        """Those that fit the definition, as sessions."""
        found = {}
        for n, example in enumerate(self.definition.examples, 1):
            with contextlib.suppress(CalbenchError):
                found[f"example-{n}"] = as_session(self.definition, self.blank, example)
        return found

    def answers(self) -> list[Answer]:
        return answers(self.definition, self.blank)

    @cached_property
    def unproven(self) -> Msg | None:
        """Why it can be practised but not signed, if so."""
        try:
            found = self.answers()
        except CalbenchError as error:
            return error.message
        if wrong := [answer.key for answer in found if not answer.agrees]:
            return Msg("its worked examples fail, first at {k}", "算例未通过，首先是 {k}", k=wrong[0])
        return None if found else NO_EXAMPLES

    def advice(self) -> list[Msg]:
        """What is allowed, but seldom meant."""
        definition, found = self.definition, []
        checked = {name for example in definition.examples for figure, name in example.answers if figure in ("U", "u")}
        if unchecked := [r.name for r in definition.results.values() if r.kind != "spread" and r.name not in checked]:
            en, zh = "No example checks the uncertainty of: {r}.", "以下结果的不确定度未经算例核对：{r}。"
            found.append(Msg(en, zh, r=join(unchecked)))
        tabled = {name for _, columns in definition.tables for name in columns}
        at_points = (name for name in definition.results if definition.values[name].level > JOB)
        if tabled and (left_out := [name for name in at_points if name not in tabled]):
            en, zh = "No table has these results at each point: {r}.", "以下结果在各校准点的值未列入任何表格：{r}。"
            found.append(Msg(en, zh, r=join(left_out)))
        return found

    def _evaluate(self, session: Session, out: Evaluation) -> None:
        try:
            evaluation.evaluate(self.definition, session, out)
        except TooMuchWork as error:
            out.lacks(error.cause, "definition")
        if self.unproven:
            en, zh = "A procedure that passes its own examples: {w}", "能通过自身算例的校准程序文件：{w}"
            out.asks(Msg(en, zh, w=self.unproven), "examples")

    def _validate(self, session: Any) -> None:
        definition = self.definition
        count, each = len(planned(definition, session)), definition.points.readings
        if sum((1, count, count * each)[stage.each] for stage in definition.stages) > MAX_STEPS:
            raise CalbenchError(Msg("it would have over {n} steps", "步骤将超过 {n} 个", n=MAX_STEPS), "steps")
        if len(session.points) > count:
            en, zh = "{a} points, where the procedure has {b}", "有 {a} 个校准点，而该项目只有 {b} 个"
            raise CalbenchError(Msg(en, zh, a=len(session.points), b=count), "points")
        for n, point in enumerate(session.points):
            for value in definition.entered(READING):
                if (have := len(getattr(point, value.name))) > each:
                    raise wrong_count(place_at(type(session), path(value.name, READING, n)), have, each)

    def _follow_up(self, before: Session, after: Any) -> Changes:
        """A point with no value left goes when the set-up no longer calls for it."""
        spare = range(len(after.points) - 1, len(planned(self.definition, after)) - 1, -1)
        empty = takewhile(lambda n: not any(leaves(after.points[n])), spare)
        return tuple((("points", n), None) for n in empty)

    def _read_from(self, session: Any) -> Iterator[Read]:
        """An entered value that a standard's input is on was read from that standard."""
        values, claimed = self.definition.values, set()
        for source in self.definition.sources.values():
            on = values[source.on]
            if source.use and on.field and on.name not in claimed:
                claimed.add(on.name)
                points = range(len(session.points) if on.level > JOB else 1)
                yield Read(source.use, [place_at(type(session), path(on.name, on.level, n)) for n in points])
        yield from room_readings(session, stations=("room",))
