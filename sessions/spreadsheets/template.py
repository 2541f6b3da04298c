"""A commented session file for typing in a paper record."""

from collections.abc import Iterable, Iterator
from typing import Any

from core.base.errors import CalbenchError
from core.base.i18n import Lang, Msg, Words, join, ranged, say
from core.procedures.registry import title_of
from core.record.fields import Field
from core.record.session import Session
from core.record.tree import Member, Node, leaves, members
from sessions.spreadsheets.columns.outline import outline
from sessions.spreadsheets.columns.shapes import given_members, shapes
from sessions.spreadsheets.recognition.details import ISSUED
from sessions.storage.files import loads
from sessions.storage.toml_writer import spell

_HOW = (
    Msg(
        "To give a value, take the # from the start of its line and type after the =.",
        "填写时删去行首的 #，在 = 后输入。",
    ),
    Msg(
        'Text goes in "straight quotes", a date is 2026-03-18, and readings go in the brackets with commas between.',
        '文字用英文双引号 "" 括起，日期写作 2026-03-18，读数写在方括号内并用英文逗号分隔。',
    ),
    Msg(
        "Copy a [[block]] for each further entry, and delete the blocks that you do not use.",
        "需要更多条目时复制 [[…]] 段；不用的段请删除。",
    ),
    Msg("`calbench evaluate FILE` lists what is still missing.", "`calbench evaluate 文件` 会列出尚缺的内容。"),
)
_SEMICOLON = Msg("; ", "；")


def template(procedure: Session | str, method: str, lang: Lang) -> str:
    """The text of a session file to fill in, with its comments in `lang`."""
    session = outline(procedure, method)
    writer, embedded = _Writer(lang), _embedded(session, lang)
    tables = {shape.name for shape in shapes(type(session))}
    text = "\n".join(f"# {say(line, lang)}" for line in (title_of(session), *_HOW)) + "\n\n"
    text += f"format = {session.format}\nprocedure = {spell(session.procedure)}\n"
    for key, member in sorted(given_members(type(session)).items(), key=lambda item: bool(item[1].node)):
        held = getattr(session, key)
        if key in ("format", "procedure", "simulated"):
            continue
        if not member.node:
            text += _joined(writer.value(key, member, held, known=bool(held)))
        elif key not in tables or any(leaves(held)):
            lines = list(writer.table((key,), member, held))
            # Where a paper record may not have empty sets, they wait behind a # like the values.
            text += _joined(lines if _loads(text + _joined(lines) + embedded) else _commented(lines))
        elif key in members(Session):
            text += _joined(_commented(list(writer.table((key,), member, (None,)))))
    return text + embedded


def _embedded(session: Session, lang: Lang) -> str:
    if not session.definition:
        return ""
    note = Msg("The procedure that this record follows. Leave it as it is.", "本记录依据的校准程序，请勿修改。")
    return f"\n[definition]  # {say(note, lang)}\ntext = {spell(session.definition.text)}\n"


def _joined(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _commented(lines: list[str]) -> Iterator[str]:
    return (f"# {line}" if line and not line.startswith("#") else line for line in lines)


def _loads(text: str) -> bool:
    try:
        loads(text.encode())
    except CalbenchError:
        return False
    return True


class _Writer:
    def __init__(self, lang: Lang) -> None:
        self._lang = lang
        self._explained: set[tuple[str, ...]] = set()

    def table(self, path: tuple[str, ...], member: Member, held: Any) -> Iterator[str]:
        assert member.node
        inner = {name: m for name, m in given_members(member.node).items() if not m.field.source_of}
        if len(path) > 1 and member.depth and all(m.required or (m.depth and not m.node) for m in inner.values()):
            yield from self._rows(path, inner, held)
            return
        brackets, entries = f"[{'.'.join(path)}]", [held]
        if member.depth:
            brackets, entries = f"[{brackets}]", held
        for entry in entries:
            yield from ("", f"{brackets}  # {say(member.field.label, self._lang)}")
            yield from self._entry(path, inner, entry)

    def _entry(self, path: tuple[str, ...], inner: dict[str, Member], entry: Any) -> Iterator[str]:
        """Only a table's first entry explains its keys and offers the optional ones."""
        first = path not in self._explained
        self._explained.add(path)
        for name, part in sorted(inner.items(), key=lambda item: bool(item[1].node)):
            value = getattr(entry, name, None)
            wanted = value or part.required or (first and not part.depth)
            if part.node:
                yield from self.table((*path, name), part, value)
            elif wanted and (*path, name) != ISSUED:
                lines = list(self.value(name, part, value, known=part.required and value is not None))
                yield from lines if first else lines[1:]

    def value(self, name: str, member: Member, held: Any, *, known: bool) -> Iterator[str]:
        """A comment, then the key. Only what says where a reading belongs is `known`, and written."""
        yield f"#   {self._about(member, held)}"
        if member.depth:
            yield f"{name} = []"
        elif known:
            yield f"{name} = {spell(held)}"
        else:
            yield f'# {name} = ""' if member.field.kind in ("text", "choice") else f"# {name} ="

    def _rows(self, path: tuple[str, ...], inner: dict[str, Member], entries: tuple[Node, ...]) -> Iterator[str]:
        if path not in self._explained:
            self._explained.add(path)
            yield from (f"#   {name}: {self._about(m, getattr(entries[0], name))}" for name, m in inner.items())
        yield f"{path[-1]} = ["
        for entry in entries:
            yield f"  {spell({name: [] if m.depth else getattr(entry, name) for name, m in inner.items()})},"
        yield "]"

    def _about(self, member: Member, held: Any) -> str:
        field = member.field
        count: Words = ""
        if member.depth == 2:
            count = Msg("one list for each point: [[…], […], …]", "每个测点一个列表：[[…], […], …]")
        elif member.depth and held:
            count = Msg("{n} readings", "{n} 个读数", n=len(held))
        parts = (join((field.label, field.unit), " / "), count, *_constraints(field), field.hint or "")
        return say(join(parts, _SEMICOLON), self._lang)


def _constraints(field: Field) -> Iterator[Words]:
    if field.kind == "flag":
        yield "true | false"
    if field.choices:
        named = (spell(key) if label == key else join((spell(key), label), " ") for key, label in field.choices.items())
        yield join(named, " | ")
    if field.possible_range():
        yield Msg("allowed: {r}", "允许：{r}", r=ranged(field.possible_range()))
    if field.usual:
        yield Msg("specified: {r}", "规范要求：{r}", r=ranged(field.usual_range()))
    if field.default is not None:
        yield Msg("default: {d}", "默认：{d}", d=spell(field.default))
