"""TOML as people leave it, to plain data, with the line and the cause of whatever is wrong."""

import re
from decimal import Decimal
from typing import Any

import tomli

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.version import FORMAT
from core.record.binding import WrittenNumber, coerce, fold_key
from core.record.fields import integer
from sessions.storage.disk import CUT_OFF, decode, line_name

MAX_ENTRIES = 800_000  # lines, commas, brackets and strings together: a count that needs no parsing
MAX_LINE = 100_000  # the parser needs over 100 bytes of memory for each digit of one number
MAX_NESTING = 16

FIRST_LINE = "# Written by calbench. The last line shows that the file is whole."
LAST_LINE = "# end of file"

# A string's closing quote is optional here, or a line of unclosed ones would take quadratic time.
_STRING = r'''"""(?s:.*?)"""|\'\'\'(?s:.*?)\'\'\'|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+\'?'''
_ASCII_FOR = dict(zip("“”‘’＂，、；：。．＝［］【】｛｝＃", '""\'\'",,,:..=[][]{}#', strict=True))
_STRINGS_AND_COMMENTS = re.compile(_STRING + r"|#[^\n]*")
_IDENTIFIER = "serial|record_no|certificate_no|certificate|asset_no|model|number"
_TO_ITS_END = r"(?=[ \t]*+(?:[#,}]|$))"
_ODD_NUMBER = r"-0|\+[0-9][0-9_]{0,60}|-?[1-9][0-9]{0,30}_[0-9_]{1,30}|0[xob][0-9a-fA-F_]{1,60}"
# An identifier needs no quotes, though TOML would refuse 0042 or A-1. Nor must it change 2024_017 or 0x1F elsewhere.
_BARE_VALUE = re.compile(
    rf"""(?<![\w-])(?P<key>(?i:(?P<q>["']?)(?:{_IDENTIFIER})(?P=q))[ \t]*=[ \t]*)(?P<name>\w[\w./+-]*){_TO_ITS_END}"""
    rf"|=[ \t]*(?P<odd>{_ODD_NUMBER}){_TO_ITS_END}|{_STRINGS_AND_COMMENTS.pattern}",
    re.MULTILINE,
)
_CAUSES = (
    (r"Cannot overwrite|Cannot declare|Duplicate", Msg("this key or table is given twice", "该键或表重复出现")),
    (r"Unclosed array", Msg("a comma or “]” is missing in a list", "列表中缺少逗号或“]”")),
    (r"Unclosed inline", Msg("a comma or “}” is missing", "缺少逗号或“}”")),
    (
        r"Illegal character|Unterminated",
        Msg(
            "a closing quote is missing, or the text holds a control character", "缺少结尾的引号，或文字中含有控制字符"
        ),
    ),
    (r"Unescaped|Invalid hex|Escaped", Msg("a backslash in quotes must be doubled", "引号内的反斜杠应写两次")),
    (r"Expected '='", Msg("“=” is missing after the key", "键后缺少“=”")),
    (r"Invalid value", Msg("the value is absent, or is text without quotes", "缺少值，或文字没有加引号")),
    (r"Invalid date", Msg("there is no such date", "日期不存在")),
    (
        r"Expected newline",
        Msg("the value is no plain number or date; put it in quotes", "值不是普通的数值或日期，请加引号"),
    ),
)


def _as_written(text: str) -> dict[str, Any]:
    """The parser shows only floats' spellings, so each oddly spelt integer passes through it as a numbered float."""
    odd: dict[str, Decimal] = {}

    def respelt(match: re.Match[str]) -> str:
        if match["name"]:
            return f'{match["key"]}"{match["name"]}"'
        if not match["odd"]:
            return match[0]
        try:
            number = WrittenNumber.of(int(match["odd"], 0), match["odd"])
        except ValueError:  # the parser names the line
            return match[0]
        odd[stand_in := f"{len(odd)}e-0_0_9_9"] = number
        return f"= {stand_in}"

    def as_number(written: str) -> Decimal:
        if written in odd:
            return odd[written]
        return Decimal(written) if not written.strip("-.0123456789") else WrittenNumber.of(written, written)

    return tomli.loads(_BARE_VALUE.sub(respelt, text), parse_float=as_number)


def parse(data: bytes) -> dict[str, Any]:
    """The file's tables, once it is known to be whole and of a format that this version reads."""
    return parse_text(decode(data))


def parse_text(text: str) -> dict[str, Any]:
    _check_size(text)
    if "\xa0" in text or "\u3000" in text:  # blanks from a web page or an input method, outside quotes
        text = re.sub(f"{_STRINGS_AND_COMMENTS.pattern}|([\xa0\u3000])", lambda m: " " if m[1] else m[0], text)
    cut_off = text.startswith(FIRST_LINE) and LAST_LINE not in text.rpartition("\n'''\n")[2]
    try:
        tables = _as_written(text)
    except tomli.TOMLDecodeError as error:
        raise _explain(str(error), text, cut_off) from None
    except (ValueError, ArithmeticError):
        raise CalbenchError(Msg("a number has too many digits", "有数值位数过多")) from None
    if not tables and not cut_off:
        raise CalbenchError(Msg("the file is empty", "文件为空"))
    if tables:
        _check_format(tables)
    if cut_off:
        raise CalbenchError(CUT_OFF, line_name(text.count("\n") + 1))
    return tables


def top_value(tables: dict[str, Any], name: str) -> Any:
    """A top-level value, in whatever letter case its key was typed."""
    found = next((value for key, value in tables.items() if fold_key(key) == name), None)
    if found is None:
        raise CalbenchError(
            Msg("the key is missing; is this a calbench file?", "缺少该键；这是 calbench 的文件吗？"), name
        )
    return found


def _check_format(tables: dict[str, Any]) -> None:
    given = top_value(tables, "format")
    try:
        found = coerce(integer("", "", 1, 10**9), given)
    except CalbenchError as error:
        raise error.within("format") from None
    if isinstance(found, int) and found > FORMAT:
        en = "format {f} is newer than this calbench reads (format {n}); upgrade calbench"
        zh = "文件格式 {f} 比本版 calbench 支持的格式 {n} 更新；请升级 calbench"
        raise CalbenchError(Msg(en, zh, f=found, n=FORMAT), "format")


def _check_size(text: str) -> None:
    if sum(map(text.count, "\n,[]{}#")) + (text.count('"') + text.count("'")) // 2 > MAX_ENTRIES:
        raise CalbenchError(
            Msg("the file has over {n} lines and values", "文件的行数与数值个数超过 {n} 的上限", n=MAX_ENTRIES)
        )
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > MAX_LINE:
            raise CalbenchError(
                Msg("it is longer than {n} characters", "超过 {n} 个字符", n=MAX_LINE), line_name(number)
            )
    syntax = _STRINGS_AND_COMMENTS.sub("s", text)
    depth, deep = 0, bool(re.search(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MAX_NESTING}}}", syntax))
    for bracket in re.sub(r"[^][{}]+", "", syntax):
        depth = depth + 1 if bracket in "[{" else max(depth - 1, 0)
        if deep := deep or depth > MAX_NESTING:
            break
    if deep:
        raise CalbenchError(Msg("lists or tables are nested over {n} deep", "列表或表的嵌套超过 {n} 层", n=MAX_NESTING))


def _explain(message: str, text: str, cut_off: bool) -> CalbenchError:
    lines = text.split("\n")
    place = re.search(r"at line (\d+)", message)
    number = int(place[1]) if place else len(lines)
    line = lines[number - 1]
    ends_early = not place or (cut_off and number >= len(lines) - 1)
    cause = _cause(message, line, ends_early)
    shown = "".join(c if c.isprintable() else "?" for c in line.strip()[:60])
    if shown:
        cause = Msg("{c} (“{l}”)", "{c}（“{l}”）", c=cause, l=shown)
    return CalbenchError(cause, line_name(number))


def _cause(message: str, line: str, ends_early: bool) -> Msg:
    for mark in _STRINGS_AND_COMMENTS.sub("", line):
        if mark in _ASCII_FOR:
            en = "Chinese or full-width punctuation {c}; TOML needs the ASCII {p}"
            zh = "使用了中文（全角）标点 {c}，应改为英文半角的 {p}"
            return Msg(en, zh, c=f"({mark})", p=f"({_ASCII_FOR[mark]})")
    if ends_early:
        return CUT_OFF
    if not _STRINGS_AND_COMMENTS.sub("", line).partition("=")[0].isascii():
        en = "a key is made of English letters, digits and _; other words go in a text, in quotes"
        return Msg(en, "键名只能由英文字母、数字和下划线组成；中文请写在引号内的文字中")
    if re.match(r"\s*answers\.\w+\(", line):
        return Msg('a key with brackets needs quotes, as in answers."U(x)"', '含括号的键须加引号，如 answers."U(x)"')
    for pattern, cause in _CAUSES:
        if re.match(pattern, message):
            return cause
    return Msg("this is not valid TOML", "不符合 TOML 语法")
