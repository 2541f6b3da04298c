import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from devices.ports import Port
from devices.simulator import Simulator
from tests.devices.frames import START, STOP
from tui.cli import cli
from tui.commands import device

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")


def run(*arguments, stdin=None):
    return CliRunner().invoke(cli, ["device", *arguments], input=stdin, catch_exceptions=False)


def objects(result):
    assert result.exit_code == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_list(monkeypatch):
    monkeypatch.setattr(device, "list_ports", lambda: [Port("COM3", "FT232R")])
    assert objects(run("list", "--json")) == [{"path": "COM3", "description": "FT232R"}]
    assert run("list").stdout == "COM3  FT232R\n"
    monkeypatch.setattr(device, "list_ports", list)
    assert "未找到串口" in run("list", "--lang", "zh").stdout


def test_decode_a_timer_s_capture(tmp_path):
    (capture := tmp_path / "timy.bin").write_bytes(START + b"14:02:11.3\r" + STOP)
    assert objects(run("decode", "alge", str(capture), "--json")) == [
        {"kind": "impulse", "value": 50530.1234, "unit": "s"},
        {"kind": "impulse", "value": 50605.3391, "unit": "s"},
        {"kind": "interval", "value": 75.2157, "unit": "s"},
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_decode_a_capture_saved_with_a_byte_order_mark(encoding):
    saved = ("\ufeff" + (START + STOP).decode()).encode(encoding)
    assert objects(run("decode", "alge", "-", "--json", stdin=saved))[-1]["value"] == 75.2157


def test_decode_does_not_take_noise_for_a_byte_order_mark():
    assert objects(run("decode", "alge", "-", "--json", stdin=b"\xff\xfe\r" + START + STOP))[-1]["value"] == 75.2157


def test_decode_says_that_a_capture_is_empty():
    assert "holds no frame" in run("decode", "alge", "-", stdin=b"").stderr


def test_decode_keeps_zeros_and_digits_and_leaves_a_cut_frame():
    result = run("decode", "mt-sics", "-", "--json", stdin=b"S D 0.00 g\r\nS +\r\nS S 52")
    assert result.stdout.splitlines() == [
        '{"kind":"reading","quantity":"mass","value":0.00,"unit":"g","stable":false}',
        '{"kind":"error","message":"overload"}',
    ]
    assert "cut off" in result.stderr


def test_decode_shows_an_error_beside_its_frame():
    assert run("decode", "mt-sics", "-", stdin=b"S +\r\n").stdout.split() == ["S", "+", "overload"]


def test_decode_with_the_user_s_own_format():
    options = ("--pattern", r"T=(\S+) (\S+)", "--terminator", "\r", "--lang", "zh")
    assert run("decode", "text", "-", *options, stdin=b"id\nT=21.40 C\r").stdout.split() == [
        r"id\nT=21.40", "C", "温度", "21.40", "C",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("decode", "sbi", "absent.bin"), "absent.bin: cannot be read: no such file"),
        (("decode", "sbi", "."), "cannot be read"),
        (("decode", "mettler", "-"), "mt-sics"),
        (("decode", "modbus", "-"), "device watch"),
        (("decode", "text", "-", "--pattern", "("), "not a regular expression"),
        (("decode", "sbi", "-", "--pattern", "x"), "--pattern: it does not apply to sbi"),
        (("watch", "sbi", "absent-port"), "absent-port: the port is not there"),
        (("watch", "sbi", "loop://"), "URL"),
        (("watch", "sbi", "absent-port", "--baud", "fast"), "baud: “fast” is not a number"),
        pytest.param(("simulate", "switch"), "no modem lines", marks=posix),
        pytest.param(("simulate", "fluke", "--set", "mass=1"), "it has: temperature", marks=posix),
    ],
)
def test_a_bad_call_names_its_cause(arguments, words):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


@posix
def test_watching_a_silent_port_fails():
    with Simulator("alge") as timer:
        result = run("watch", "alge", timer.port, "--seconds", "0.1")
    assert result.exit_code == 2
    assert "nothing was decoded" in result.stderr


@posix
def test_watch_reads_what_simulate_serves():
    command = [sys.executable, "-m", "tui", "device", "simulate", "vaisala", "--set", "pressure=1013.20"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as simulator:
        try:
            port = simulator.stdout.readline().strip()
            assert objects(run("watch", "vaisala", port, "--json", "--count", "2")) == [
                {"kind": "reading", "quantity": "pressure", "value": 1013.2, "unit": "hPa"},
                {"kind": "reading", "quantity": "temperature", "value": 21.4, "unit": "'C"},
            ]
        finally:
            simulator.terminate()
    assert simulator.returncode == 0
    assert not Path(port).parent.exists()


@posix
def test_an_automatic_timer_starts_runs_by_itself():
    with Simulator("thcom08", automatic=True) as timer:
        assert objects(run("watch", "thcom08", timer.port, "--json", "--count", "1"))[0]["kind"] == "impulse"
