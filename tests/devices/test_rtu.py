import pytest

from devices.protocols.rtu import Finder, Read, of_distinct_lengths, registers, sealed

ASKED = Read(1, 4, 1, 2)
REPLY = bytes.fromhex("01 04 04 00 D7 01 E3 0B A5")
REFUSAL = bytes.fromhex("01 84 02 C2 C1")


def found(reads, data, size):
    finder = Finder(reads)
    return [frame for at in range(0, len(data), size) for frame in finder.feed(data[at : at + size])] + finder.feed(b"")


def test_a_request_and_a_register_of_its_reply():
    assert ASKED.frame == bytes.fromhex("01 04 00 01 00 02 20 0B")
    assert registers(ASKED.frame, REPLY, Read(1, 4, 2, 1)) == (483,)


@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize(
    "before", [b"", b"\0", b"\xff" * 600, ASKED.frame, b"\0" + ASKED.frame + b"\0", REPLY[:6], b"\x01\x04\xf0"]
)
def test_replies_are_found_behind_anything(before, size):
    assert found([ASKED], before + REPLY + b"\0" + REFUSAL, size) == [REPLY, REFUSAL]


@pytest.mark.parametrize("size", [1, 1000])
def test_an_echo_that_passes_a_replys_crc_is_no_reply(size):
    longer = Read(1, 3, 0x0400, 2)
    shorter = next(read for n in range(1, 248) if (read := Read(n, 3, 0x02B0, 1)).frame[-1] == 0)
    assert (sealed(longer.frame[:7]), sealed(shorter.frame[:5])) == (longer.frame + b"\0", shorter.frame[:7])
    assert found([longer, shorter], longer.frame + b"\0" + shorter.frame, size) == []


def test_registers_that_spell_a_frame_are_only_registers():
    reply = sealed(b"\x01\x04\x06" + REFUSAL + b"\0")
    assert found([ASKED], reply, 1) == [reply]


@pytest.mark.parametrize(
    ("wanted", "asked"),
    [
        ([(2, 1), (1, 1)], [(1, 2), (1, 1)]),
        ([(0, 2), (2, 2), (40, 2)], [(0, 2), (0, 4), (36, 6)]),
        ([(0, 2), (5, 1), (5, 1)], [(0, 2), (5, 1), (5, 1)]),
        ([(0, 1), (0, 2), (1, 1)], [(0, 1), (0, 2), (0, 3)]),
    ],
)
def test_each_read_of_a_transmitter_has_a_length_of_its_own(wanted, asked):
    reads, others = [Read(1, 3, *pair) for pair in wanted], [Read(2, 3, 9, 1), Read(1, 4, 9, 1)]
    distinct = of_distinct_lengths(reads + others)
    assert [distinct[read][2:] for read in reads] == asked
    assert [distinct[read] for read in others] == others
