from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.record.device_settings import DeviceSettings
from devices.protocols import PROTOCOLS, modbus
from devices.protocols.framing import diagnose
from devices.protocols.switch import Debouncer
from tests.devices.frames import CASES, TAG_START

STREAMS = [name for name, protocol in PROTOCOLS.items() if protocol.parser]


def decode(name, *chunks, **options):
    decoder = PROTOCOLS[name].decoder(DeviceSettings("-", name, **options))
    return [frame for chunk in chunks for frame in decoder.feed(chunk)] + decoder.pause()


def summary(frames):
    marks = {True: "steady", False: "moving", None: ""}
    return [
        " ".join(filter(None, (e.kind, e.quantity, "" if e.value is None else f"{e.value:f}", e.unit, marks[e.stable])))
        for frame in frames
        for e in frame.events
    ]


def examples(name):
    return [data for protocol, options, data, _ in CASES if protocol == name and not options]


@pytest.mark.parametrize(("name", "options", "data", "meaning"), CASES)
def test_a_frame_means_the_same_whole_or_byte_by_byte(name, options, data, meaning):
    assert summary(decode(name, data, **options)) == meaning
    assert summary(decode(name, *(bytes([byte]) for byte in data), **options)) == meaning


@pytest.mark.parametrize("name", STREAMS)
@settings(max_examples=30)
@given(data=st.data())
def test_any_bytes_in_any_chunks_decode_alike(name, data):
    pieces = st.sampled_from(examples(name)) | st.binary(max_size=40) | st.integers(250, 270).map(b"7".__mul__)
    stream = b"".join(data.draw(st.lists(pieces, max_size=8)))
    cuts = sorted(data.draw(st.lists(st.integers(0, len(stream)), max_size=12)))
    frames = decode(name, *(stream[a:b] for a, b in zip([0, *cuts], [*cuts, len(stream)], strict=True)))
    assert frames == decode(name, stream)


@pytest.mark.parametrize("name", STREAMS)
def test_a_damaged_frame_never_raises_and_every_error_has_a_cause(name):
    for example in examples(name):
        for at in range(len(example)):
            for byte in (b"", b" ", b"-", b".", b"9", b":", b"\xb2"):
                for frame in decode(name, example[:at] + byte + example[at + 1 :]):
                    assert all(event.note for event in frame.events if event.kind == "error")


@pytest.mark.parametrize("name", STREAMS)
def test_a_cut_frame_gives_no_reading(name):
    sample = PROTOCOLS[name].sample
    values = {quantity: Decimal(value) for quantity, value in sample.values.items()}
    frame = sample.frame(values, True) if sample.frame else sample.impulse("start", 1, Decimal(5))
    assert decode(name, frame)[0].events[0].kind in ("reading", "impulse")
    assert not [cut for cut in range(len(frame.removesuffix(b"\r\n"))) if summary(decode(name, frame[:cut]))]


@pytest.mark.parametrize(
    ("name", "frame", "checked"),
    [
        ("alge", b" 0012 C0  08:15:00.2509 00=6\r", range(26)),
        ("thcom08", TAG_START, range(36)),
        ("yaohua-stx", b"\x02+012345218\x03", range(1, 11)),
        ("yaohua-a12", b"WN018.240kg34\r\n", range(13)),
    ],
)
def test_one_wrong_bit_under_a_checksum_gives_no_value(name, frame, checked):
    for at in checked:
        for bit in range(8):
            damaged = frame[:at] + bytes([frame[at] ^ 1 << bit]) + frame[at + 1 :]
            assert set(summary(decode(name, damaged))) <= {"error"}, damaged


def test_a_line_that_never_ends_is_reported_once_and_not_kept():
    decoder = PROTOCOLS["text"].decoder(DeviceSettings("-", "text"))
    frames = [frame for _ in range(200) for frame in decoder.feed(b"1" * 500)]
    assert summary(frames) == ["error"]
    assert len(decoder.unfinished) < 300
    assert summary(decoder.feed(b"23\n4.5 g\n")) == ["reading mass 4.5 g"]


@pytest.mark.parametrize(("parity", "word"), [(0, "even"), (1, "odd")])
def test_a_seven_bit_line_read_as_eight_is_named(parity, word):
    line = bytes(byte | (byte.bit_count() + parity) % 2 << 7 for byte in b"ST,+00734.18  g\r\n")
    assert f"7 data bits and {word} parity" in diagnose(line).en


@pytest.mark.parametrize(
    ("name", "options", "sent", "line"),
    [
        ("alge", {}, b"", "9600 8N1"),
        ("thcom08", {"baud": 9600}, b"", "9600 8N1"),
        ("mt-sics", {}, b"SI\r\n", "9600 8N1"),
        ("sbi", {}, b"\x1bP\r\n", "1200 7O1"),
        ("sbi", {"baud": 9600, "data_bits": 8, "parity": "none", "stop_bits": 2}, b"\x1bP\r\n", "9600 8N2"),
        ("and", {}, b"Q\r\n", "2400 7E1"),
        ("and", {"model": "hc-i"}, b"?WT\r\n", "2400 7E1"),
        ("vaisala", {}, b"SEND\r", "4800 7E1"),
        ("vaisala", {"address": "3"}, b"SEND 3\r", "4800 7E1"),
        ("vaisala", {"model": "ptb210", "address": "3"}, b"3.P\r", "9600 7E1"),
        ("fluke", {}, b"T\r", "2400 8N1"),
        ("fluke", {"model": "1523", "address": "2"}, b"MEAS? 2\r", "9600 8N1"),
        ("additel", {}, b"255:R:MRMD:1\r\n", "9600 8N2"),
        ("alicat", {"address": "c"}, b"C\r", "19200 8N1"),
        ("drycal", {}, b"$GET DS DC\r", "9600 8N1"),
        ("licor", {"model": "li830"}, b"<li830><data>?</data></li830>\n", "9600 8N1"),
        ("text", {"request": r"\x1bP\\\r\n"}, b"\x1bP\\\r\n", "9600 8N1"),
    ],
)
def test_request_and_port_settings(name, options, sent, line):
    device = DeviceSettings("-", name, **options)
    assert (PROTOCOLS[name].request(device), str(PROTOCOLS[name].line_for(device))) == (sent, line)


@pytest.mark.parametrize(
    ("data_type", "order", "scale", "registers", "value"),
    [
        ("int16", "", "0.1", [0x00D7], "21.5"),
        ("int16", "", "0.10", [0xFFCB], "-5.3"),
        ("int16", "", "0.1", [0xFB1E], "-125.0"),
        ("uint16", "", "100", [0xFFCB], "6548300"),
        ("int32", "CDAB", "1", [0xFFFE, 0xFFFF], "-2"),
        ("float32", "ABCD", "1", [0x42CA, 0xA666], "101.325"),
        ("float32", "CDAB", "1", [0xA666, 0x42CA], "101.325"),
        ("float32", "BADC", "1", [0xCA42, 0x66A6], "101.325"),
        ("float32", "DCBA", "1", [0x66A6, 0xCA42], "101.325"),
        ("float32", "ABCD", "1", [0x7FC0, 0], "None"),
        ("float32", "ABCD", "1", [0xFF80, 0], "None"),
    ],
)
def test_modbus_registers(data_type, order, scale, registers, value):
    device = DeviceSettings("-", "modbus", data_type=data_type, word_order=order, scale=Decimal(scale))
    assert str(modbus.interpret(device, registers).value) == value


@pytest.mark.parametrize(
    ("closed", "changes", "presses"),
    [
        (False, [10.0, 10.3, 85.12], [10.0, 85.12]),
        (False, [10.0, 10.002, 10.005, 10.3, 85.12], [10.0, 85.12]),
        (False, [10.0, 10.3, 10.302, 10.304, 85.12], [10.0, 85.12]),
        (True, [10.3, 85.12], [85.12]),
        (False, [0.01], []),
    ],
)
def test_a_switch_counts_the_first_edge_of_each_closing(closed, changes, presses):
    debouncer = Debouncer(closed, 0)
    assert [at for n, at in enumerate(changes) if debouncer.pressed(closed == bool(n % 2), at)] == presses
