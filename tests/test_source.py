"""Rules that hold for all the source."""

import ast
import re

import pytest

from core.procedures.registry import TITLES
from tests.support import ROOT


def sources(*packages):
    return [path for package in packages for path in sorted((ROOT / package).rglob("*.py"))]


def pairs(path):
    """Each English and Chinese literal that stand side by side in a call or an assignment."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Msg":
            items = node.args
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "(en, zh)":
            items = getattr(node.value, "elts", [])
        else:
            continue
        if len(items) == 2 and all(isinstance(item, ast.Constant) for item in items):
            yield items[0].value, items[1].value


def holes(text):
    return set(re.findall(r"\{(\w+)\}", text))


def test_every_message_has_both_languages_and_the_same_holes():
    found = [(path.name, en, zh) for path in sources("core", "devices", "sessions", "tui") for en, zh in pairs(path)]
    assert len(found) > 500
    assert [item for item in found if holes(item[1]) != holes(item[2])] == []
    wordy = [item for item in found if re.search(r"[a-z]{4}", re.sub(r"\{\w+\}", "", item[1]))]
    assert [item for item in wordy if not re.search(r"[\u4e00-\u9fff]", item[2])] == []


@pytest.mark.parametrize("name", TITLES)
def test_only_core_names_a_procedure(name):
    assert [
        path.name for path in sources("devices", "sessions", "tui") if name in path.read_text(encoding="utf-8")
    ] == []
