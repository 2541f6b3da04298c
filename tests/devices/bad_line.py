"""A pseudo-terminal with instruments behind it, whose replies meet faults in a seeded order."""

import asyncio
import os
import random
import select
import threading
from collections import Counter
from contextlib import contextmanager

FAULTS = ("late", "dropped", "twice", "again later", "noise", "echo")


@contextmanager
def pty_pair():
    import tty

    master, slave = os.openpty()
    tty.setraw(slave)
    try:
        yield master, os.ttyname(slave)
    finally:
        os.close(master)
        os.close(slave)


@contextmanager
def pymodbus_server(registers):
    """From {address: {register: value}}, a function that puts a request to a pymodbus RTU server."""
    from pymodbus.server import ModbusSerialServer
    from pymodbus.simulator import DataType, SimData, SimDevice

    devices = [
        SimDevice(address, [SimData(at, values=value, datatype=DataType.REGISTERS) for at, value in held.items()])
        for address, held in registers.items()
    ]

    async def start(port):
        server = ModbusSerialServer(devices, port=port, baudrate=9600)
        await server.serve_forever(background=True)
        return server

    def answer(request):
        if request[0] not in registers:
            return b""
        os.write(master, request)
        reply = b""
        while len(reply) < 5 or len(reply) < (5 if reply[1] & 0x80 else 5 + reply[2]):
            reply += os.read(master, 256)
        return reply

    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    with pty_pair() as (master, port):
        server = asyncio.run_coroutine_threadsafe(start(port), loop).result()
        try:
            yield answer
        finally:
            asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result()
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            loop.close()


def seeded_faults(seed, rounds, spacing=0):
    """Every fault `rounds` times in a shuffled order, with at least `spacing` sound replies before each."""
    chance = random.Random(seed)
    faults = chance.sample(FAULTS * rounds, len(FAULTS) * rounds)
    return [step for fault in faults for step in [""] * (spacing + chance.randrange(3)) + [fault]]


class BadLine:
    """Lateness is counted in requests and not in seconds, so that a slow machine changes nothing."""

    def __init__(self, answer, faults=(), seed=0):
        self.answer, self.faults = answer, list(faults)
        self.requests = []
        self.met = Counter()
        self._chance = random.Random(seed)
        self._held = []  # (the number of the request that it comes before, the reply)

    @property
    def done(self):
        return not self.faults and not self._held

    @contextmanager
    def serving(self, split):
        """`split` gives the first whole request of some bytes, or nothing."""
        stopping = threading.Event()

        def serve():
            heard = b""
            while not stopping.is_set():
                if select.select([master], [], [], 0.02)[0]:
                    heard += os.read(master, 256)
                while request := split(heard):
                    heard = heard[len(request) :]
                    os.write(master, self._respond(request))

        with pty_pair() as (master, self.port):
            thread = threading.Thread(target=serve, daemon=True)
            thread.start()
            try:
                yield self
            finally:
                stopping.set()
                thread.join()

    def _respond(self, request):
        self.requests.append(request)
        count, reply = len(self.requests), self.answer(request)
        overdue = b"".join(held for due, held in self._held if due <= count)
        self._held = [(due, held) for due, held in self._held if due > count]
        fault = self.faults.pop(0) if self.faults else ""
        self.met[fault] += 1
        if fault in ("late", "again later"):
            self._held.append((count + self._chance.randint(1, 6), reply))
        noise = self._chance.choice((b"\0", b"\xff", b"\0\xfe\x01\x03"))
        sent = {"late": b"", "dropped": b"", "twice": reply * 2, "noise": noise + reply, "echo": request + reply}
        return overdue + sent.get(fault, reply)


def modbus_request(heard):
    return heard[:8] if len(heard) >= 8 else b""


def line_request(heard):
    end = heard.find(b"\r") + 1
    return heard[: end + (heard[end : end + 1] == b"\n")] if end else b""
