"""A formula's text as a tree. Python's parser reads it, and nothing but arithmetic is taken from what that gives."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import reduce
from typing import NamedTuple
from unicodedata import normalize

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.own_procedures.arithmetic import FUNCTIONS, LARGEST, MAX_EXPONENT, PAIRWISE, SUMMARIES

MAX_LENGTH = 500
MAX_DEPTH = 30

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_SPELLINGS = str.maketrans(
    {"^": "**", "×": "*", "·": "*", "÷": "/", "²": "**2", "³": "**3", "#": "?"} | dict.fromkeys("−–—", "-")
)
_ONLY_ARITHMETIC = Msg(
    "a formula holds only numbers, names, + - * / ^, brackets and functions",
    "公式只能包含数字、名称、+ - * / ^、括号和函数",
)
_HINTS = {  # by what a formula that cannot be read holds
    "^=": Msg("leave out the “=”", "请去掉“=”"),
    "±": Msg("leave out the “±”: a limit holds both ways", "请去掉“±”，限值对正负两侧都适用"),
    "%": Msg("write 4 % of x as 0.04 * x, or as 4 where the unit is %", "x 的 4 % 写作 0.04 * x；单位为 % 时直接写 4"),
    "√": Msg("write sqrt(x)", "请写作 sqrt(x)"),
    r"\|": Msg("write abs(x)", "请写作 abs(x)"),
    r"[\[{【]": Msg("only round brackets group, and readings have no index", "只能用圆括号，读数也没有下标"),
    r"^[^(]*\d[,，]\d": Msg("the decimal mark is a point", "小数点应为“.”"),
    r"(?<![\w.])[\d.]+(?![eE][-+]?\d) ?[^\W\d]": Msg(
        "a number takes no unit, and 2x is 2 * x", "数值不带单位；2x 应写作 2 * x"
    ),
}
_ALSO_CALLED = {  # words whose nearest spelling is another thing, or nothing
    "uniform": "rectangular",
    "均匀": "rectangular",
    "矩形": "rectangular",
    "gaussian": "normal",
    "正态": "normal",
    "三角": "triangular",
    "u-shaped": "arcsine",
    "反正弦": "arcsine",
    "a": "bessel",
    "贝塞尔": "bessel",
    "极差": "range",
    "average": "mean",
    "avg": "mean",
    "cn": "zh",
    "mpe": "limit",
    "tolerance": "limit",
}
_TOO_DEEP = Msg("the formula is nested over {n} deep; split it", "公式嵌套超过 {n} 层，请拆分", n=MAX_DEPTH)


class _NoArithmetic(CalbenchError):
    pass


class Call(NamedTuple):
    function: str
    arguments: tuple["Tree", ...]


Tree = float | str | Call
"""A number, a name, or a function of further trees."""


class Formula(NamedTuple):
    text: str
    tree: Tree

    @property
    def names(self) -> set[str]:
        return {node for node in nodes(self.tree) if isinstance(node, str)}


def nodes(tree: Tree) -> Iterator[Tree]:
    yield tree
    for argument in tree.arguments if isinstance(tree, Call) else ():
        yield from nodes(argument)


def unknown(what: Msg, name: str, known: Iterable[str]) -> CalbenchError:
    """An error that names the nearest of the `known`, or else all of them."""
    names = sorted(known)
    by_case = [other for other in names if other.lower() in (name.lower(), _ALSO_CALLED.get(name.lower()))]
    if nearest := by_case or get_close_matches(name[:60], names, n=1, cutoff=0.5):
        en, zh = "unknown {w} “{n}”; did you mean “{k}”?", "未知的{w}“{n}”；是否应为“{k}”？"
        return CalbenchError(Msg(en, zh, w=what, n=name[:60], k=nearest[0]))
    en, zh = "unknown {w} “{n}”; the known ones are {k}", "未知的{w}“{n}”；可用的有 {k}"
    return CalbenchError(Msg(en, zh, w=what, n=name[:60], k=join(names) or "-"))


def parse(text: str) -> Formula:
    if len(text) > MAX_LENGTH:
        en, zh = "the formula is longer than {n} characters; split it", "公式超过 {n} 个字符，请拆分"
        raise CalbenchError(Msg(en, zh, n=MAX_LENGTH))
    text = " ".join(text.split())
    try:
        return Formula(text, _tree(_expression(text), 1))
    except _NoArithmetic as error:
        hint = next((hint for sign, hint in _HINTS.items() if re.search(sign, normalize("NFKC", text))), None)
        en, zh = "“{t}” cannot be read as a formula; {h}", "“{t}”不是有效的公式；{h}"
        raise CalbenchError(Msg(en, zh, t=text[:60], h=hint or error.cause)) from None


def _expression(text: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(normalize("NFKC", text.translate(_SPELLINGS)).translate(_SPELLINGS), mode="eval").body
    except (RecursionError, MemoryError):
        raise CalbenchError(_TOO_DEEP) from None
    except (SyntaxError, ValueError):
        raise _NoArithmetic(Msg("is a bracket or an operator missing?", "是否缺少括号或运算符？")) from None


def _tree(node: ast.expr, depth: int) -> Tree:
    if depth > MAX_DEPTH:
        raise CalbenchError(_TOO_DEEP)
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            if number > LARGEST:
                raise CalbenchError(Msg("a number in it is over {n}", "其中有数值超过 {n}", n=LARGEST))
            return float(number)
        case ast.Name(id=name):
            return name
        case ast.UnaryOp(op=ast.UAdd()):
            return _tree(node.operand, depth + 1)
        case ast.UnaryOp(op=ast.USub()):
            inner = _tree(node.operand, depth + 1)
            return -inner if isinstance(inner, float) else Call("negative", (inner,))
        case ast.BinOp(op=operation) if type(operation) in _OPERATORS:
            return _operation(_OPERATORS[type(operation)], _tree(node.left, depth + 1), _tree(node.right, depth + 1))
        case ast.Call(func=ast.Name(id=name), keywords=[]) if len(node.args) < MAX_DEPTH - depth:
            return _call(name, tuple(_tree(argument, depth + len(node.args)) for argument in node.args))
    raise _NoArithmetic(_ONLY_ARITHMETIC)


def _operation(sign: str, left: Tree, right: Tree) -> Call:
    if sign == "^" and isinstance(right, float) and abs(right) > MAX_EXPONENT:
        raise CalbenchError(Msg("an exponent is over {n}", "指数超过 {n}", n=MAX_EXPONENT))
    return Call(sign, (left, right))


def _call(name: str, arguments: tuple[Tree, ...]) -> Tree:
    if name not in FUNCTIONS and name not in SUMMARIES:
        raise unknown(Msg("function", "函数"), name, (*FUNCTIONS, *SUMMARIES))
    if name in PAIRWISE and len(arguments) > 1:
        return reduce(lambda a, b: Call(PAIRWISE[name], (a, b)), arguments)
    if len(arguments) != 1:
        raise CalbenchError(Msg("{f}() takes one argument", "{f}() 只有一个参数", f=name))
    return Call(name, arguments)
