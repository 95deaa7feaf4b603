"""Intel's `.mif` files, after "Memory Initialization File (.mif) Definition" in Quartus's help."""

import tempfile
from array import array
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian_cli.files.formats import BadInput, Expected, Pieces, Remarks
from hermitian_cli.files.memory import CHUNK, MAX_DEPTH, Memory, empty_memory
from hermitian_cli.files.statements import END, Reader
from hermitian_cli.files.text import Passage

MAX_WIDTH = 4096
_RADIXES = {"BIN": 2, "OCT": 8, "DEC": 10, "UNS": 10, "HEX": 16}


class _Header(NamedTuple):
    depth: int
    width: int
    address_radix: str = "HEX"
    data_radix: str = "HEX"


def _header(reader: Reader) -> _Header:
    settings: dict[str, Any] = {}
    while not reader.skip("CONTENT"):
        name = reader.token.lower()
        if name not in _Header._fields:
            raise reader.unexpected("Intel's DEPTH, WIDTH, ADDRESS_RADIX, DATA_RADIX or CONTENT")
        if name in settings:
            raise BadInput(reader.line, f"{name.upper()} is given twice")
        reader.take()
        reader.expect("=")
        if limit := {"depth": MAX_DEPTH, "width": MAX_WIDTH}.get(name):
            meaning = f"the limits of {name.upper()}, 1 to {limit:,}"
            settings[name] = reader.number(10, 1, limit, meaning)
        elif reader.token.upper() in _RADIXES:
            settings[name] = reader.take().upper()
        else:
            raise reader.unexpected(f"one of {', '.join(_RADIXES)}")
        reader.expect(";")
    if not {"depth", "width"} <= set(settings):
        raise BadInput(reader.line, "DEPTH and WIDTH must both come before CONTENT")
    reader.expect("BEGIN")
    return _Header(**settings)


class _Content:
    """Reads entries into a memory. Entries that follow on from each other are stored together."""

    def __init__(self, reader: Reader, header: _Header, order: int, memory: Memory) -> None:
        self._reader, self._header, self._order, self._memory = reader, header, order, memory
        self._start, self._values, self._lines = 0, array("H"), array("L")

    def _address(self, lowest: int = 0) -> int:
        depth, radix = self._header.depth, _RADIXES[self._header.address_radix]
        meaning = f"the addresses from {lowest} that DEPTH = {depth} allows"
        return self._reader.number(radix, lowest, depth - 1, meaning)

    def _symbol(self) -> int:
        """`DEC` is signed, in two's complement."""
        reader, (_, width, _, radix) = self._reader, self._header
        line, token = reader.line, reader.token
        lowest = -(1 << width - 1) if radix == "DEC" else 0
        value = reader.number(_RADIXES[radix], lowest, (1 << width) - 1, f"WIDTH = {width}")
        value %= 1 << width
        if value >= self._order:
            raise BadInput(line, f"{token!r} in {radix} is outside the field GF({self._order})")
        return value

    def flush(self) -> None:
        if self._values:
            self._memory.store(self._start, self._values, self._lines, 0)
        self._start += len(self._values)
        del self._values[:], self._lines[:]

    def entry(self) -> None:
        """`A : D …;` fills addresses from A on, and `[A..B] : D …;` repeats its values to B."""
        reader, line = self._reader, self._reader.line
        is_range = reader.skip("[")
        start, end = self._address(), self._header.depth
        if is_range:
            reader.expect("..")
            end = self._address(start) + 1
            reader.expect("]")
        reader.expect(":")
        if is_range or start != self._start + len(self._values):
            self.flush()
            self._start = start
        for _ in range(start, end):
            if len(self._values) == CHUNK and not is_range:
                self.flush()
            at, symbol = reader.line, self._symbol()
            self._lines.append(at)
            self._values.append(symbol)
            if reader.skip(";"):
                break
        else:
            raise reader.unexpected(f"';' at the end of {'the range' if is_range else 'DEPTH'}")
        if is_range:
            pattern = np.tile(
                np.array(self._values), -(-min(CHUNK, end - start) // len(self._values))
            )
            del self._values[:], self._lines[:]
            for at in range(start, end, len(pattern)):
                self._memory.store(at, pattern[: end - at], line, 0)


def _is_whole(reader: Reader, content: _Content, may_be_cut: bool) -> bool:
    """Read all the entries, and say whether END follows them."""
    try:
        while not reader.skip("END"):
            if reader.token == END:
                raise reader.unexpected("'END'")
            content.entry()
    except BadInput:
        reader.take()  # what is left of the last token
        if reader.token != END or not may_be_cut:
            raise
        return False
    return True


def read(passages: Iterator[Passage], expected: Expected, remarks: Remarks) -> Pieces:
    """An address that is given twice has its last value, and one that is left out holds 0."""
    reader = Reader(passages, {"--": "\n", "%": "%"})
    header = _header(reader)
    with empty_memory() as memory:
        content = _Content(reader, header, expected.order, memory)
        is_whole = _is_whole(reader, content, expected.damaged)
        content.flush()
        depth = header.depth if is_whole and memory.depth else memory.depth
        if not is_whole:
            remark = f"the file is cut short, after {depth} of its {header.depth} addresses"
            if header.depth - depth > -depth % expected.length:  # more than the end of one word
                remarks.warn(remark, reader.line)
            else:
                remarks.notice(reader.line, remark)
        reader.skip(";")
        if reader.token != END:
            raise reader.unexpected("nothing after END")
        left_out = 0
        for _, cells in memory.cells(depth):
            given = cells["line"] > 0
            left_out += len(cells) - int(given.sum())
            yield cells["value"], np.where(given, cells["line"], reader.line).astype(np.int64)
    if left_out:
        remark = f"{left_out} of the {header.depth} addresses have no value, and are read as 0"
        remarks.notice(reader.line, remark)


def write(batches: Iterable[NDArray[Any]], order: int) -> Iterator[bytes]:
    """DEPTH comes first, so the symbols wait in a temporary file until all are counted."""
    with tempfile.SpooledTemporaryFile(CHUNK) as held:
        depth = 0
        for words in batches:
            depth += words.size
            if depth > MAX_DEPTH:
                raise ValueError(f"a .mif file may have at most {MAX_DEPTH:,} symbols")
            held.write(words.astype(np.uint16).tobytes())
        yield (
            f"DEPTH = {depth};\nWIDTH = {(order - 1).bit_length()};\n"
            "ADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT\nBEGIN\n"
        ).encode()
        entry = f"%0{len(f'{depth - 1:x}')}X : %0{len(f'{order - 1:x}')}X;\n".encode()
        held.seek(0)
        for start in range(0, depth, CHUNK):
            symbols = array("H", held.read(2 * CHUNK))
            yield b"".join(entry % pair for pair in enumerate(symbols, start))
    yield b"END;\n"
