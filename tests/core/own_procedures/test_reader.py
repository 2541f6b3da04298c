"""Mistakes in a procedure file, and files that mean harm."""

import contextlib
import random
import re

import pytest

from core import engine
from core.base.errors import CalbenchError
from sessions.storage.definitions import own_procedure
from sessions.storage.files import dumps, loads
from tests.core.own_procedures.support import TEXTS, measured, own

FORMULA = '"shown - standard"'


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (FORMULA, '"shwon - standard"', "formulas.difference: unknown name “shwon”; did you mean “shown”?"),
        (
            '"mean(difference)"',
            '"meen(difference)"',
            "results.error.formula: unknown function “meen”; did you mean “mean”?",
        ),
        ('"mean(difference)"', '"difference"', "use mean(), max() or the like"),
        (FORMULA, '"error + 1"', "it builds on itself"),
        ("repeats = 3", "repeat = 3", "points.repeat: unknown key “repeat”; did you mean “repeats”?"),
        ('"bessel"', '"besel"', "uncertainty.scatter.type: unknown choice “besel”; did you mean “bessel”?"),
        ('"bessel"', '"uniform"', "did you mean “rectangular”?"),
        (FORMULA, '"AVERAGE(shown)"', "did you mean “mean”?"),
        (FORMULA, '"=shown - standard"', "leave out the “=”"),
        (FORMULA, '"shown * 4%"', "write 4 % of x as 0.04 * x"),
        (FORMULA, '"±4"', "a limit holds both ways"),
        (FORMULA, '"shown - 20 mm"', "a number takes no unit"),
        (FORMULA, '"shown - 1,5"', "the decimal mark is a point"),
        (FORMULA, '"(shown - 1e-3"', "is a bracket or an operator missing?"),
        ("[points]", "k = 3\n[points]", "setup.k: this key belongs at the top"),
        ("[inspections]", "k = 3\n[inspections]", "room.k: this key belongs at the top"),
        ("appearance =", "外观 =", "line 16: a key is made of English letters"),
        ("difference =", "Shown = 1\ndifference =", "“shown” is already in use"),
        ('answers."U(error)"', "answers.U(error)", "a key with brackets needs quotes"),
        ("[15, 25]", '"20±5"', "[lowest, highest] is expected"),
        ("repeats = 3", "repeats = 1", "type A needs at least 2 repeats"),
        ("edition = 1", "edition = ", "line 6"),
        ('name = "starter"', 'name = "gas-density"', "is a built-in procedure"),
        ('name = "starter"', 'name = "../x"', "name: a name is up to 40"),
        (FORMULA, '"shown ^ 101"', "an exponent is over 100"),
        (FORMULA, f'"{"-" * 40}shown"', "nested over 30 deep"),
        (FORMULA, f'"{"1+" * 300}shown"', "longer than 500 characters"),
        ('at = ["full_scale / 2", "full_scale"]', f"at = {list(range(201))}", "points.at: it has over 200 entries"),
        ("k = 2", "k = 2\n" + "#\n" * 16_000, "at most 32000 characters"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_gets_its_place_and_cause(old, new, said):
    with pytest.raises(CalbenchError, match=re.escape(said)):
        own("starter", old, new)


@pytest.mark.parametrize(
    "formula",
    [
        "__import__('os')",
        "open(shown)",
        "shown.real",
        "shown[0]",
        "(lambda: 1)()",
        "[x for x in shown]",
        "(x := 1)",
        "f'{shown}'",
        "'a' * 9",
        "shown if shown else 1",
        "1 << 999",
        "abs(*shown)",
        "1j",
        "1e999",
    ],
)
def test_a_formula_is_only_arithmetic(formula):
    with pytest.raises(CalbenchError, match=r"formulas\.difference"):
        own("starter", FORMULA, f'"{formula}"')


@pytest.mark.parametrize("dash", "−–—－")
def test_a_word_processors_dash_is_a_minus(dash):
    assert own("starter", FORMULA, f'"shown {dash} standard"').unproven is None


def test_a_session_may_name_its_procedure_in_any_case():
    data = dumps(measured(own("starter")))
    assert loads(data.replace(b'procedure = "starter"', b'procedure = "Starter"')) == loads(data)


def test_a_tower_of_powers_has_no_value():
    tower = own("starter", FORMULA, '"shown - standard + 9^9^9^9"')
    assert [answer.obtained for answer in tower.answers()] == [None] * 4


def test_the_text_is_embedded_exactly():
    text = TEXTS["starter"] + "# it's ''' here\t\u3000\n# serial = 007\n# end of file\n"
    for kept in (text, text.replace("'''", "")):
        data = dumps(measured(own_procedure(kept)))
        assert loads(data).definition.text == kept
    with pytest.raises(CalbenchError, match="cut off"):
        loads(data[: data.rindex(b"[[log]]")])


def test_a_session_must_name_the_procedure_that_it_embeds():
    data = dumps(measured(own("starter"))).replace(b'procedure = "starter"', b'procedure = "gas-density"')
    with pytest.raises(CalbenchError, match="the embedded procedure is “starter”"):
        loads(data)


TOKEN = re.compile(r'"[^"\n]*"|[-\w.]+|\S')
ODD = [
    "0",
    "-1",
    "1e30",
    "1e-30",
    "nan",
    "true",
    '""',
    "[]",
    "{}",
    "[[1]]",
    "2026-01-01",
    '"0"',
    '"1/0"',
    '"pi"',
    '"sqrt(-1)"',
]
ODD += [
    '"nominal"',
    '"sd(shown)"',
    '"mean(mean(shown))"',
    '"point"',
    '"reading"',
    '"up-down"',
    '"hold"',
    '"value"',
    '"spread"',
]


def mutated(text, chance):
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    for _ in range(chance.choice((1, 1, 2))):
        n = chance.randrange(len(lines))
        tokens = [token for token in TOKEN.finditer(lines[n]) if len(token[0]) > 1 or token[0].isalnum()]
        if not tokens or chance.random() < 0.25:
            del lines[n]
            continue
        token = chance.choice(tokens)
        new = chance.choice(ODD if chance.random() < 0.6 else TOKEN.findall(text))
        lines[n] = lines[n][: token.start()] + new + lines[n][token.end() :]
    return "\n".join(lines) + "\n"


def survives(text):
    """Whether it was read. Anything but a clear refusal is raised."""
    with contextlib.suppress(CalbenchError):
        procedure = own_procedure(text)
        for session in (procedure.blank, *procedure.examples().values()):
            engine.printout(session)
            assert loads(dumps(session)) == session
        return True
    return False


@pytest.mark.parametrize("name", TEXTS)
def test_a_mutated_file_is_read_or_refused(name):
    chance = random.Random(name)
    outcomes = [survives(mutated(TEXTS[name], chance)) for _ in range(100)]
    assert any(outcomes)
    assert not all(outcomes)
