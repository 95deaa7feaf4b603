"""Symbols that a file places by address, in any order."""

import tempfile
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hermitian_cli.files.formats import BadInput, Integers, Pieces

MAX_DEPTH = 1 << 26
FIRST_ADDRESS_WITHIN = 1 << 20
CHUNK = 1 << 16
_CELL = np.dtype([("value", "<u2"), ("line", "<u4")])  # lines count from 1, so 0 is a gap
_BYTES_IN_RAM = 1 << 20


class Memory:
    """A memory's contents, kept in a temporary file. A later write replaces an earlier one."""

    def __init__(self, file: "tempfile.SpooledTemporaryFile[bytes]") -> None:
        self._file = file
        self.depth = 0

    def store(self, address: int, values: Any, lines: Any) -> None:
        cells = np.empty(len(values), _CELL)
        cells["value"], cells["line"] = values, lines
        self.depth = max(self.depth, address + len(cells))
        if self.depth * _CELL.itemsize > _BYTES_IN_RAM:
            self._file.rollover()
        self._file.seek(address * _CELL.itemsize)
        self._file.write(cells.tobytes())

    def cells(self, depth: int) -> Iterator[tuple[int, NDArray[Any]]]:
        """The first `depth` cells in chunks, each with its address."""
        self._file.seek(0)
        for start in range(0, depth, CHUNK):
            size = min(CHUNK, depth - start) * _CELL.itemsize
            yield start, np.frombuffer(self._file.read(size).ljust(size, b"\0"), _CELL)


def in_pieces(symbols: Iterator[tuple[int, int]]) -> Pieces:
    """Arrays of symbols and of their lines, from single symbols that each come with a line."""
    while chunk := list(islice(symbols, CHUNK)):
        values, lines = np.array(chunk).T
        yield values, lines


def address_mark(address: int) -> int:
    """The number below −1 that stands for an address among symbols."""
    return -2 - min(address, 1 << 62)


def runs(pieces: Pieces) -> Iterator[tuple[int, int, NDArray[Any], Integers]]:
    """Runs of consecutive symbols: address, line of an `@` before them or 0, symbols, lines."""
    address = origin = 0
    for values, lines in pieces:
        marks = np.flatnonzero(values < 0)
        before = marks - np.arange(len(marks))  # the number of symbols before each address
        bases = -2 - values[marks] - before
        jumps = np.flatnonzero(np.diff(bases, prepend=address))
        edges = [0, *before[jumps].tolist(), len(values) - len(marks)]
        origin = origin or (int(lines[marks[0]]) if len(marks) else 0)
        starts = [(address, origin), *zip(bases[jumps], lines[marks[jumps]], strict=True)]
        values, lines = np.delete(values, marks), np.delete(lines, marks)
        for (base, origin), (start, end) in zip(starts, pairwise(edges), strict=True):
            if start < end:
                yield int(base) + start, origin, values[start:end], lines[start:end]
            address = int(base) + end


def in_address_order(pieces: Pieces) -> Pieces:
    """The symbols as `$readmemh` would leave them in a memory, which must have no gap.

    They wait in a `Memory` until the file ends or passes a limit. From there on they stream.
    """
    found, unheld = runs(pieces), []
    with tempfile.SpooledTemporaryFile() as file:
        memory = Memory(file)
        for run in found:
            address, origin, values, lines = run
            is_plain_list = not origin and address >= FIRST_ADDRESS_WITHIN
            if is_plain_list or address + len(values) > MAX_DEPTH:
                unheld.append(run)
                break
            if address > memory.depth:
                jump_line, jump = origin, f"the address '@{address:x}' leaves a gap"
            memory.store(address, values, lines)
        for start, cells in memory.cells(memory.depth):
            for at in np.flatnonzero(cells["line"] == 0)[:1]:
                raise BadInput(jump_line, f"{jump}: no symbol is given for @{start + at:x}")
            yield cells["value"], cells["line"].astype(np.int64)
    following = memory.depth
    for address, origin, values, lines in chain(unheld, found):
        if address != following:
            raise BadInput(
                origin,
                f"this address {'leaves a gap' if address > following else 'goes back'}: the next "
                f"is @{following:x}. Any order is taken only up to {MAX_DEPTH:,} symbols, with an "
                f"address among the first {FIRST_ADDRESS_WITHIN:,}",
            )
        following += len(values)
        yield values, lines
