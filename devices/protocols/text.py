"""Any instrument that sends lines of text, described by the user's own settings."""

import re
from contextlib import suppress
from decimal import Decimal

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.device_settings import DeviceSettings
from core.record.sources import ROLES, TIMER
from devices.escapes import unescape
from devices.events import Edge, Event, error, quantity_of, to_decimal
from devices.parity import DAMAGED
from devices.protocols.base import Protocol, Sample, fault, given_units
from devices.protocols.framing import MAX_TERMINATOR, SCIENTIFIC, Framing, diagnose
from devices.protocols.runs import clock_seconds

_PLAIN = re.compile(r"(?P<value>[+-]? *[0-9.:]+(?:[eE][+-]?[0-9]+)?)\s*(?P<unit>\S*)")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_NESTED_REPEAT = re.compile(r"\((?:\?:|\?P<\w+>)?(?:\\.|\[[^]]*\]|[^\\])[+*]\)[+*]")  # (\d+)+ can run for ever

_NOT_PLAIN = Msg(
    "the line is not just a number and a known unit; set a pattern", "该行不只是数值和已知单位；请设置匹配式"
)
_NO_MATCH = Msg("the line does not fit the pattern", "该行不符合匹配式")
_CUT = Msg("the pattern leaves out the number's sign or some of its digits", "匹配式漏掉了数值的符号或部分数字")
_NO_TIME_UNIT = Msg("the time has no unit; set one, such as s or ms", "时间没有单位；请设置单位，如 s 或 ms")


def _as_text(raw: bytes) -> str:
    # A Western degree sign and its letter would also pass for one GBK character.
    for encoding in ("utf-8",) if re.search(rb"\xb0[CF]", raw) else ("utf-8", "gbk"):
        with suppress(UnicodeDecodeError):
            return raw.decode(encoding)
    return raw.decode("latin-1")


def _word(typed: str) -> str:
    return _as_text(unescape(typed)).strip().casefold()


class Parser:
    def __init__(self, settings: DeviceSettings) -> None:
        self._pattern = re.compile(settings.pattern) if settings.pattern else None
        self._echo = _word(settings.request)
        self._unit = next(iter(given_units(settings)), "")
        start, stop = _word(settings.start_word), _word(settings.stop_word)
        edges: dict[str, Edge] = {start: "toggle"} if start == stop else {start: "start", stop: "stop"}
        self._edges = {word: edge for word, edge in edges.items() if word}
        self._timer = TIMER in settings.roles or bool(self._edges)
        self._words_only = bool(stop)  # an elapsed time after the stop word would count the draw twice

    def __call__(self, line: str) -> list[Event] | None:
        raw = line.encode("latin-1")
        text = _as_text(raw).strip()
        if text.casefold() in self._edges:
            return [Event("impulse", edge=self._edges[text.casefold()])]
        if text.casefold() == self._echo:
            return []
        found = None if self._words_only else self._find(text)
        if isinstance(found, Event):
            return [found]
        if self._timer:  # a gate prints its own text when it starts up
            return None
        cause = found or diagnose(raw) or (_NO_MATCH if self._pattern else _NOT_PLAIN)
        return [Event("error", note=cause, garbled=True, aside=self._pattern is not None)]

    def _find(self, text: str) -> Event | Msg | None:
        match = self._pattern.search(text) if self._pattern else _PLAIN.fullmatch(text)
        if not match or "\0" in text or DAMAGED.decode("latin-1") in text:
            return None
        unit, group = _unit_in(match), _value_group(match)
        unknown_unit = unit and not self._pattern and not units.canonical(unit)
        if unknown_unit or not unit.isprintable():
            return None
        if _is_cut(match, group):
            return _CUT
        digits = (match[group] or "").strip()
        if ":" in digits:
            return self._clock_time(digits, unit)
        digits = re.sub(r"^([+-]) +", r"\1", digits)
        if _THOUSANDS.fullmatch(digits) or not re.fullmatch(SCIENTIFIC, digits.replace(",", ".")):
            return None
        return self._event(to_decimal(digits), unit, _is_stable(match))

    def _clock_time(self, digits: str, unit: str) -> Event | None:
        """A time such as 1:17.34, which only a timer sends, and with no unit."""
        if unit or not self._timer:
            return None
        seconds = clock_seconds(digits)
        if seconds is None:
            return None
        return Event("interval", "", seconds, "s")

    def _event(self, value: Decimal, unit: str, stable: bool | None) -> Event:
        quantity = quantity_of(unit or self._unit)
        if quantity == "time":
            return Event("interval", "", value, unit or self._unit)
        if self._timer:
            return error(_NO_TIME_UNIT)
        return Event("reading", quantity, value, unit, stable)


def _value_group(match: re.Match[str]) -> str | int:
    """The group named so, or the first, or the whole match."""
    if "value" in match.re.groupindex:
        return "value"
    return min(1, match.re.groups)


def _unit_in(match: re.Match[str]) -> str:
    """The group named so or, in a pattern with no names, the second."""
    unit = match.groupdict().get("unit")
    if not match.re.groupindex and match.re.groups > 1:
        unit = match[2]
    return (unit or "").strip()


def _is_stable(match: re.Match[str]) -> bool | None:
    """None where the pattern cannot tell."""
    if "moving" not in match.re.groupindex:
        return None
    return not match["moving"]


def _is_cut(match: re.Match[str], group: str | int) -> bool:
    """Whether the number goes on outside what the pattern matched."""
    start, end = match.span(group)
    before = start == match.start() and re.search(r"(?:- *|[0-9.])$", match.string[:start])
    return bool(before or (end == match.end() and re.match(r"\.?[0-9]|[eE][+-]?[0-9]", match.string[end:])))


def _framing(settings: DeviceSettings) -> Framing:
    if not settings.terminator:
        return Framing(padding=b"\0\x02\x03", binary=True)
    return Framing(re.escape(unescape(settings.terminator)), padding=b"\0\x02\x03\r\n", binary=True)


def _check(settings: DeviceSettings) -> None:
    for name in ("request", "terminator", "start_word", "stop_word"):
        try:
            unescape(getattr(settings, name))
        except CalbenchError as problem:
            raise fault(name, problem.cause) from None
    if len(unescape(settings.terminator)) > MAX_TERMINATOR:
        raise fault("terminator", Msg("at most {n} bytes", "最多 {n} 个字节", n=MAX_TERMINATOR))
    _check_pattern(settings.pattern)
    if settings.stop_word and not settings.start_word:
        raise fault("start_word", Msg("it is needed with a stop word", "设置了停止字时必须填写"))
    if TIMER in settings.roles and settings.request:
        raise fault("request", Msg("a timer must send its times unasked", "计时器须主动发送时间，不能轮询"))
    if (TIMER in settings.roles or settings.start_word) and set(settings.roles) - {TIMER}:
        raise fault("roles", Msg("a timer can have no other role", "计时器不能兼作其他用途"))


def _check_pattern(pattern: str) -> None:
    try:
        named = re.compile(pattern).groupindex
    except (re.error, OverflowError, RecursionError) as problem:
        raise fault("pattern", Msg("not a regular expression ({e})", "不是正则表达式（{e}）", e=problem)) from None
    if named and "value" not in named:
        raise fault("pattern", Msg("name the number's group: (?P<value>…)", "请为数值所在的组命名：(?P<value>…)"))
    if _NESTED_REPEAT.search(pattern):
        raise fault("pattern", Msg("a repeat inside a repeat could hang the program", "嵌套的重复可能使程序卡死"))


PROTOCOL = Protocol(
    name="text",
    title=Msg("Any instrument that sends text", "任何发送文本的仪器"),
    serves={name: quantity_of(role.unit) for name, role in ROLES.items()},
    framing=_framing,
    parser=Parser,
    request=lambda settings: unescape(settings.request),
    check=_check,
    extras=("unit", "request", "terminator", "pattern", "start_word", "stop_word"),
    general=True,
    sample=Sample(
        {"value": "101.325"},
        lambda values, _: f"{values['value']:f}\r\n".encode(),
        lambda edge, _number, _at: f"{edge.upper()}\r\n".encode(),
    ),
)
