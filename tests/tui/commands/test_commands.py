"""`evaluate`, the options that all commands share, and the public API."""

import json

import pytest

import sessions
from tests.support import CASES, EXPECTED, assert_results, edited, run_cli

GAS = CASES / "gas-density-annex-i.toml"


def test_json_is_one_object_for_each_file():
    result = run_cli("evaluate", "--json", *(CASES / f"{name}.toml" for name in EXPECTED))
    for name, line in zip(EXPECTED, result.stdout.splitlines(), strict=True):
        data = json.loads(line)
        assert {"procedure", "verdict", "results", "checks", "deviations", "missing", "budget"} <= data.keys()
        assert {"name", "distribution", "sensitivity", "share_pct"} <= data["budget"][0].keys()
        assert_results(data["results"], EXPECTED[name])
    assert result.exit_code == 3


@pytest.mark.parametrize(("names", "code"), [("g", 0), ("n", 0), ("o", 1), ("i", 3), ("x", 2), ("gio", 1), ("oxg", 2)])
def test_exit_codes(tmp_path, names, code):
    (tmp_path / "o.toml").write_text(
        edited("fuel-meter-volumetric", "mpe_pct = 1.0", "mpe_pct = 0.3"), encoding="utf-8"
    )
    paths = {"g": GAS, "n": CASES / "fuel-meter-annex-c.toml", "i": CASES / "pitot-tube-annex-c.toml"}
    result = run_cli("evaluate", "--json", *(paths.get(name, tmp_path / f"{name}.toml") for name in names))
    assert (result.exit_code, len(result.stdout.splitlines())) == (code, len(names.replace("x", "")))


@pytest.mark.parametrize("name", EXPECTED)
def test_every_case_prints_as_text_in_both_languages(name):
    assert "Verdict" in run_cli("evaluate", CASES / f"{name}.toml").stdout
    assert "结论" in run_cli("evaluate", "--lang", "zh", CASES / f"{name}.toml").stdout


@pytest.mark.parametrize(
    ("environment", "chinese"),
    [
        ({"LANG": "zh_CN.UTF-8"}, True),
        ({"CALBENCH_LANG": "zh"}, True),
        ({"LANG": "zh_CN.UTF-8", "CALBENCH_LANG": "en"}, False),
        ({"LANG": "zh_CN.UTF-8", "TERM": "linux"}, False),
        ({"LANG": "zh_CN.UTF-8", "LC_ALL": "C"}, False),
    ],
)
def test_the_language_follows_the_environment(monkeypatch, environment, chinese):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert ("相对密度测量误差" in run_cli("evaluate", GAS).stdout) is chinese


def test_monte_carlo():
    assert "first-order result holds" in run_cli("evaluate", "--monte-carlo", GAS).stdout
    check = json.loads(run_cli("evaluate", "--monte-carlo", "--json", GAS).stdout)["monte_carlo"]
    assert check["interval"] == pytest.approx([-0.440655 + sign * 1.96 * 0.309016 for sign in (-1, 1)], abs=0.005)


@pytest.mark.parametrize("arguments", [(), ("demo",), ("run", "gas-density")])
def test_without_a_terminal_the_message_points_to_evaluate(tmp_path, arguments):
    result = run_cli(*arguments)
    assert (result.exit_code, "calbench evaluate" in result.stderr) == (2, True)
    assert not (tmp_path / "archive").exists()


def test_help_lists_every_command():
    assert all(
        name in run_cli("--help").stdout
        for name in (
            "run",
            "demo",
            "evaluate",
            "list",
            "history",
            "verify",
            "export",
            "template",
            "import",
            "device",
            "clock-check",
        )
    )


def test_the_public_api():
    assert sessions.__all__ == ["CalbenchError", "evaluate_file", "verify_file"]
    assert sessions.evaluate_file(str(GAS), lang="zh")["results"]["error_pct"] == pytest.approx(-0.440655)
    with pytest.raises(sessions.CalbenchError, match="no such file"):
        sessions.evaluate_file("none.toml")
