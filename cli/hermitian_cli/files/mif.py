"""Intel's `.mif` files, after "Memory Initialization File (.mif) Definition" in Quartus's help."""

import tempfile
from array import array
from collections.abc import Iterable, Iterator
from itertools import cycle, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian_cli.files.formats import BadInput, Expected, Pieces, Remarks
from hermitian_cli.files.memory import CHUNK, MAX_DEPTH, Memory, address_mark, in_pieces, runs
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


def _address(reader: Reader, header: _Header, lowest: int = 0) -> int:
    meaning = f"the addresses from {lowest} that DEPTH = {header.depth} allows"
    return reader.number(_RADIXES[header.address_radix], lowest, header.depth - 1, meaning)


def _symbol(reader: Reader, header: _Header, order: int) -> tuple[int, int]:
    """A symbol and its line. `DEC` is signed, in two's complement."""
    line, token, width, radix = reader.line, reader.token, header.width, header.data_radix
    lowest = -(1 << width - 1) if radix == "DEC" else 0
    value = reader.number(_RADIXES[radix], lowest, (1 << width) - 1, f"WIDTH = {width}")
    value %= 1 << width
    if value >= order:
        raise BadInput(line, f"{token!r} in {radix} is outside the field GF({order})")
    return value, line


def _entry(reader: Reader, header: _Header, order: int) -> Iterator[tuple[int, int]]:
    """`A : D …;` fills addresses from A on, and `[A..B] : D …;` repeats its values to B."""
    is_range, pattern = reader.skip("["), []
    start, end = _address(reader, header), header.depth
    if is_range:
        reader.expect("..")
        end = _address(reader, header, start) + 1
        reader.expect("]")
    reader.expect(":")
    yield address_mark(start), reader.line
    for _ in range(start, end):
        yield (symbol := _symbol(reader, header, order))
        if is_range:
            pattern.append(symbol)
        if reader.skip(";"):
            yield from islice(cycle(pattern), end - start - len(pattern))
            return
    raise reader.unexpected(f"';' at the end of {'the range' if is_range else 'DEPTH'}")


def _content(reader: Reader, header: _Header, expected: Expected) -> Iterator[tuple[int, int]]:
    """All the entries, up to END or to the place where a damaged file is cut short."""
    try:
        while reader.token.upper() != "END":
            if reader.token == END:
                raise reader.unexpected("'END'")
            yield from _entry(reader, header, expected.order)
    except BadInput:
        reader.take()  # what is left of the last token
        if reader.token != END or not expected.damaged:
            raise


def read(passages: Iterator[Passage], expected: Expected, remarks: Remarks) -> Pieces:
    """An address that is given twice has its last value, and one that is left out holds 0."""
    reader = Reader(passages, {"--": "\n", "%": "%"})
    header = _header(reader)
    with tempfile.SpooledTemporaryFile() as file:
        memory = Memory(file)
        for address, _, values, lines in runs(in_pieces(_content(reader, header, expected))):
            memory.store(address, values, lines)
        is_whole = reader.skip("END")
        depth = header.depth if is_whole and memory.depth else memory.depth
        if header.depth - depth > -depth % expected.length:  # more than the end of one word is lost
            remark = f"the file is cut short, after {depth} of its {header.depth} addresses"
            remarks.warn(remark, reader.line)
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
