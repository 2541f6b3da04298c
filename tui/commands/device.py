"""`calbench device`: list ports, watch an instrument, decode a capture, or simulate one."""

import codecs
import io
import queue
import re
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, nullcontext, suppress
from itertools import chain
from pathlib import Path
from typing import cast

import click
import msgspec

from core.base.errors import CalbenchError
from core.base.i18n import COLON, Msg, Words, join, say
from core.base.parsing import parse_number
from core.record.binding import bind
from core.record.device_settings import DeviceSettings
from core.record.tree import members
from devices.escapes import escape
from devices.events import Frame
from devices.hub import Hub
from devices.ports import list_ports
from devices.protocols import PROTOCOLS, check_settings, protocol_named
from devices.protocols.framing import diagnose
from devices.readout import CONNECTING, WAITING
from devices.simulator import Simulator
from tui.commands.common import Call, helped, json_option, with_call

_JSON = msgspec.json.Encoder(decimal_format="number")  # 77.30 keeps its zero
_UTF_16 = re.compile(rb"\xff\xfe[\x01-\x7f]\0|\xfe\xff\0[\x01-\x7f]")  # the mark alone could be line noise
_BACKLOG = 10_000
_PROTOCOL_LIST = helped(Msg("Protocols: {p}.", "协议：{p}。", p=join(PROTOCOLS, ", ")))
_FOR_THE_APP = ("port", "protocol", "roles", "trigger", "name")
_FOR_A_PORT = ("baud", "data_bits", "parity", "stop_bits", "max_age_s", "timeout_s", "modem_line")
_FOR_MODBUS = ("register", "function", "data_type", "word_order", "scale")


def _setting_options(*left_out: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """One option for each device setting, checked by the same field as in the settings file."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for name, member in reversed(members(DeviceSettings).items()):
            if name not in left_out:
                field = member.field
                about = join((field.label, ", ".join(field.choices or ())), COLON)
                words = join((about, field.hint or ""), Msg(". ", "。"))
                metavar = "N" if field.kind in ("integer", "number") else "TEXT"
                command = click.option(_flag(name), name, metavar=metavar, help=helped(words))(command)
        return command

    return decorate


def _flag(member: str) -> str:
    return f"--{member.replace('_', '-')}"


def _settings(protocol: str, port: str, options: dict[str, str | None]) -> DeviceSettings:
    given = {name: value for name, value in options.items() if value is not None}
    applies = protocol_named(protocol).options
    for name, value in given.items():
        if name not in applies:
            raise CalbenchError(Msg("it does not apply to {p}", "不适用于 {p}", p=protocol), _flag(name))
        if name in ("request", "terminator"):  # a shell's $'\r' would be trimmed away as a blank
            given[name] = "".join(escape(c.encode()) if c < " " else c for c in value)
    settings = bind(DeviceSettings, {"protocol": protocol, "port": port, **given})
    check_settings(settings)
    return settings


def _show(call: Call, frame: Frame, as_json: bool, raw: str, most: int | None = None) -> None:
    if not as_json:
        call.echo(f"{raw:<44}  {say(frame.describe(), call.lang)}")
        return
    for event in frame.events[:most]:
        fields = {name: getattr(event, name) for name in ("kind", "quantity", "value", "unit", "stable")}
        if event.kind == "error":
            fields["message"] = say(event.note, call.lang)
        call.echo(_JSON.encode({name: value for name, value in fields.items() if value not in (None, "")}).decode())


@click.group(help=helped(Msg("Serial ports and instruments.", "串口与仪器。")), no_args_is_help=True)
@with_call
def device(_call: Call) -> None:
    """Takes --lang before the subcommand's name as well."""


@device.command("list", help=helped(Msg("List the serial ports.", "列出串口。")))
@json_option
@with_call
def list_command(call: Call, as_json: bool) -> None:
    ports = list_ports()
    for port in ports:
        call.echo(_JSON.encode(port._asdict()).decode() if as_json else f"{port.path}  {port.description}")
    if not ports and not as_json:
        call.echo(Msg("No serial port found. Is the adapter plugged in?", "未找到串口。转换器是否已插好？"))


@device.command(
    help=helped(Msg("Decode a saved capture; FILE - is standard input.", "解码保存的数据；FILE 为 - 时读取标准输入。")),
    epilog=_PROTOCOL_LIST,
)
@click.argument("protocol")
@click.argument("file")
@json_option
@_setting_options(*_FOR_THE_APP, *_FOR_A_PORT, *_FOR_MODBUS)
@with_call
def decode(call: Call, protocol: str, file: str, as_json: bool, **options: str | None) -> None:
    protocol_named(protocol).decoder(DeviceSettings("-", protocol))  # before any complaint about settings
    decoder = PROTOCOLS[protocol].decoder(_settings(protocol, "-", options))
    shown = False
    for chunk in _chunks(file):
        for frame in decoder.feed(chunk) if chunk else decoder.pause():
            _show(call, frame, as_json, escape(frame.raw))
            shown = True
    if rest := decoder.unfinished.strip():
        cause = diagnose(rest) or Msg("the last frame is cut off, and is not decoded", "最后一帧不完整，未解码")
        call.complain(CalbenchError(cause, file))
    elif not shown:
        call.complain(CalbenchError(Msg("it holds no frame", "其中没有数据帧"), file))


def _chunks(file: str) -> Iterator[bytes]:
    """The file's bytes as they come, then one empty chunk."""
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            yield from filter(None, _as_sent(cast(io.BufferedIOBase, stream)))
    except OSError as error:
        cause: Words = (
            Msg("no such file", "文件不存在") if isinstance(error, FileNotFoundError) else str(error.strerror)
        )
        raise CalbenchError(Msg("cannot be read: {c}", "无法读取：{c}", c=cause), file) from None
    yield b""


def _as_sent(stream: io.BufferedIOBase) -> Iterator[bytes]:
    """Undo what Notepad or PowerShell does to a capture that it saves."""
    head, rest = stream.read(4), iter(lambda: stream.read1(4096), b"")
    if _UTF_16.fullmatch(head):
        return (text.encode() for text in codecs.iterdecode(chain([head], rest), "utf-16", "replace"))
    return chain([head.removeprefix(codecs.BOM_UTF8)], rest)


@device.command(
    help=helped(
        Msg("Show an instrument's frames and values until Ctrl+C.", "显示仪器的数据帧和读数，按 Ctrl+C 结束。")
    ),
    epilog=_PROTOCOL_LIST,
)
@click.argument("protocol")
@click.argument("port")
@json_option
@click.option(
    "--count", type=click.IntRange(1), help=helped(Msg("Stop after this many events.", "收到这么多事件后结束。"))
)
@click.option("--seconds", type=click.FloatRange(0), help=helped(Msg("Stop after this long.", "经过这么多秒后结束。")))
@_setting_options(*_FOR_THE_APP)
@with_call
def watch(
    call: Call, protocol: str, port: str, as_json: bool, count: int | None, seconds: float | None, **options: str | None
) -> None:
    settings = _settings(protocol, port, options)
    seen = 0
    with suppress(KeyboardInterrupt), closing(_frames(call, settings, seconds)) as frames:
        for frame in frames:
            _show(call, frame, as_json, PROTOCOLS[protocol].show(frame.raw), count and count - seen)
            seen += len(frame.events)
            if count and seen >= count:
                break
    if seconds is not None and not seen:
        raise CalbenchError(Msg("nothing was decoded", "没有解码出任何内容"), port)


def _frames(call: Call, settings: DeviceSettings, seconds: float | None) -> Generator[Frame, None, None]:
    """Frames as they arrive, with each new problem told on stderr. A port that never opens is an error."""
    frames: queue.Queue[Frame] = queue.Queue(_BACKLOG)

    def keep(frame: Frame) -> None:
        with suppress(queue.Full):  # a blocked pipe must not grow memory
            frames.put_nowait(frame)

    hub = Hub([settings], lambda _: None, keep)
    end = time.monotonic() + (float("inf") if seconds is None else seconds)
    told: Msg | None = None
    opened, look_at = False, 0.0
    hub.start()
    try:
        while (now := time.monotonic()) < end:
            with suppress(queue.Empty):
                yield frames.get(timeout=0.05)
                opened = True
            if now < look_at:
                continue
            look_at, (connected, problem, _) = now + 0.05, hub.monitor(0)
            opened = opened or connected
            if problem and problem not in (told, CONNECTING, WAITING):
                if not opened:
                    raise CalbenchError(problem, settings.port)
                call.complain(CalbenchError(problem, settings.port))
            told = problem
    finally:
        hub.stop()


@device.command(
    help=helped(
        Msg(
            "Serve a simulated instrument on a pseudo-terminal until Ctrl+C. Prints the port.",
            "在伪终端上模拟一台仪器并输出其端口，按 Ctrl+C 结束。",
        )
    ),
    epilog=_PROTOCOL_LIST,
)
@click.argument("protocol")
@click.option(
    "--rate", type=click.FloatRange(0, 1000), help=helped(Msg("Frames a second, sent unasked.", "每秒主动发送的帧数。"))
)
@click.option(
    "--set",
    "values",
    multiple=True,
    metavar="QUANTITY=VALUE",
    help=helped(Msg("A value in the instrument's unit: pressure=1013.2", "以仪器单位给出的值：pressure=1013.2")),
)
@with_call
def simulate(call: Call, protocol: str, rate: float | None, values: tuple[str, ...]) -> None:
    simulator = Simulator(protocol, automatic=True, rate_hz=rate)
    for setting in values:
        quantity, _, typed = setting.partition("=")
        try:
            simulator.set(quantity, parse_number(typed))
        except CalbenchError as error:
            raise error.within("--set") from None
    for name in ("SIGTERM", "SIGHUP"):  # so that the port's link is removed
        signal.signal(getattr(signal, name), signal.default_int_handler)
    with suppress(KeyboardInterrupt), simulator:
        call.echo(simulator.port)
        if sys.stderr.isatty():
            en, zh = (
                "In calbench, press D, then O, and type this port. Ctrl+C stops.\n"
                "A session that captures from it is marked simulated, and can never be signed.",
                "在 calbench 中按 D、再按 O，输入该端口。按 Ctrl+C 停止。\n"
                "从该端口采集过数据的记录将标为模拟，不能再签字。",
            )
            call.echo(Msg(en, zh), err=True)
        while True:
            time.sleep(1)
