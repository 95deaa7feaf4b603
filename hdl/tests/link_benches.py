"""A cocotb test for each of the link's blocks. Each module `top` has the ports that its rig in
test_link_blocks.py names."""

import json
import os
import random
import zlib

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, ReadOnly

MARKER = bytes.fromhex("034776c7272895b0")


class Bench:
    def __init__(self, dut):
        self.dut, self.random = dut, random.Random(1)
        self._inputs = json.loads(os.environ["INPUTS"])
        Clock(dut.clk, 10, "ns").start()

    async def clock(self, **inputs):
        """An input that is left out is 0. Afterwards the outputs are those before the next edge."""
        await FallingEdge(self.dut.clk)
        for name in ("rst", *self._inputs):
            getattr(self.dut, name).value = int(inputs.get(name, 0))
        await ReadOnly()

    def __getitem__(self, output):
        return int(getattr(self.dut, f"out_{output}").value)

    async def stream(self, beats, outputs, taking=0.7, waits=True):
        """Offer the beats with pauses, and return the `outputs` of each one that leaves."""
        left, seen, quiet, offers = [*beats], [], 0, False
        while quiet < 30:
            offers = bool(left) and (offers or self.random.random() < 0.7)
            takes = not left or self.random.random() < taking
            await self.clock(valid=offers, ready=takes, **(left[0] if offers else {}))
            quiet = 0 if left or self["valid"] else quiet + 1
            if takes and self["valid"]:
                seen.append(tuple(self[name] for name in outputs))
            if offers and (not waits or self["ready"]):
                offers, left = False, left[1:]
        return seen


async def started(dut):
    bench = Bench(dut)
    await bench.clock(rst=1)
    await bench.clock()
    return bench


def beats(*packets, **more):
    return [
        {"data": x, "last": at == len(each), **more}
        for each in packets
        for at, x in enumerate(each, 1)
    ]


def pairs(*packets):
    return [(beat["data"], beat["last"]) for beat in beats(*packets)]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def crc(dut):
    bench = await started(dut)
    for message in (b"123456789", bytes(7), b"\xff" * 5, bench.random.randbytes(300)):
        for at, byte in enumerate(message):
            await bench.clock(advance=1, data=byte, is_first=at == 0)
            await bench.clock(data=0x55)
            assert bench["crc"] == zlib.crc32(message[: at + 1])
        for byte in zlib.crc32(message).to_bytes(4, "little"):
            await bench.clock(advance=1, data=0x55, is_trailer=1)
            assert bench["crc"] & 0xFF == byte


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def scrambler(dut):
    bench = await started(dut)
    seen = await bench.stream(beats(bytes(600), b"\xff" * 5), ["data"])
    line = bytes(data for (data,) in seen)
    assert (line[:5].hex(), line[600:].hex()) == ("1c71b91ba9", "e38e46e456")
    bits = [byte >> bit & 1 for byte in line[:600] for bit in range(7, -1, -1)]
    assert all(bits[at] == bits[at - 3] ^ bits[at - 17] for at in range(17, len(bits)))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def framer(dut):
    bench = await started(dut)
    words = [bench.random.randbytes(length) for length in (16, 1, 2, 40)]
    seen = await bench.stream(beats(*words), ["data", "last"])
    assert seen == pairs(*(MARKER + word for word in words))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def packet_fifo(dut):
    """It has two slots of 8 bytes."""
    bench = await started(dut)
    offered = beats(b"a", b"whole", user=1) + beats(b"bad", is_bad=1) + beats(b"cut in two pieces")
    seen = await bench.stream(offered, ["data", "last", "length", "user"], taking=0.3)
    wanted = [(b"a", 1), (b"whole", 1), (b"cut in t", 0), (b"wo piece", 0), (b"s", 0)]
    assert seen == [(*pair, len(x), user) for x, user in wanted for pair in pairs(x)]
    assert await bench.stream(beats(b"never ends")[:7], ["data"]) == []


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def dropping_fifo(dut):
    bench, drops = await started(dut), 0
    for beat in beats(b"first..", b"second", b"third", b"x") + beats(b"bad", is_bad=1):
        await bench.clock(valid=1, **beat)
        drops += bench["drops"]
    await bench.clock(valid=1, data=1)  # room comes too late for this packet
    seen = await bench.stream([], ["data", "last"])
    seen += await bench.stream(beats(b"rest", b"next"), ["data", "last"], waits=False)
    assert (seen, drops) == (pairs(b"first..", b"second", b"next"), 2)


def shifted(line, bits, mask=0):
    return bytes(x ^ mask for x in (int.from_bytes(line) << 8 - bits).to_bytes(len(line) + 1))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def frame_sync(dut):
    """Its words have 16 bytes."""
    bench = await started(dut)
    words = [bench.random.randbytes(16) for _ in range(5)]
    frames = [MARKER + word for word in words]

    async def carry(line):
        return await bench.stream(beats(line), ["data", "last"], taking=1, waits=False)

    for alignment in range(16):
        await bench.clock(rst=1)
        line = shifted(
            b"junk" + frames[0] + bytes(8) + words[1], alignment % 8, 255 * (alignment // 8)
        )
        assert (await carry(line), bench["locked"]) == (pairs(*words[:2]), 1)

    await bench.clock(rst=1)  # three bytes too many cut the word that began too soon
    seen = await carry(frames[0] + b"abc" + frames[1] + bytes(99))
    assert (seen, bench["locked"]) == (pairs(words[0], MARKER[5:], words[1], *[bytes(16)] * 2), 0)

    # Each word begins with a marker. It moves there only once the verdicts are bad.
    lure = MARKER + MARKER + bytes(8)
    for verdicts, moves in (("bbbgb", False), ("llll", False), ("blll", True), ("l" * 16, True)):
        await bench.clock(rst=1)
        for verdict in verdicts:
            assert await carry(lure) == pairs(lure[8:])
            await bench.clock(judged=1, is_good=verdict == "g", is_late=verdict == "l")
            for _ in range(4):
                await bench.clock(is_late=verdict == "l")
        assert (await carry(lure) != pairs(lure[8:])) == moves
