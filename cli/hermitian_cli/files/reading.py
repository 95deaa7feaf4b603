"""A symbol file as batches of whole messages or words."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from tqdm import tqdm

from hermitian_cli.files import coe, memory, mif, rows, tables, text, tokens
from hermitian_cli.files.formats import Expected, Fault, Pieces, binary_type
from hermitian_cli.files.scanning import Scanner
from hermitian_cli.printing import progress_bar
from hermitian_tools.characters import decoded

BLOCK_BYTES = 1 << 17


@dataclass(frozen=True)
class Source:
    """A file of messages or words, read `batch` at a time."""

    name: str
    expected: Expected
    batch: int

    @property
    def unit(self) -> str:
        return "byte" if self.expected.format.name == "bin" else "line"

    @property
    def is_stream(self) -> bool:
        return self._size is None

    @property
    def _size(self) -> int | None:
        status = os.fstat(sys.stdin.fileno()) if self.name == "-" else os.stat(self.name)
        return status.st_size if stat.S_ISREG(status.st_mode) else None

    @property
    def _title(self) -> str:
        return "standard input" if self.name == "-" else self.name

    def notice(self, place: int, remark: str) -> None:
        tqdm.write(f"hermitian: {self._title}, {self.unit} {place}: {remark}", file=sys.stderr)

    @contextmanager
    def open(self) -> Iterator[Pieces]:
        """Batches of shape (N, length), each with the line or byte at which its rows start."""
        with (
            nullcontext(sys.stdin.buffer) if self.name == "-" else open(self.name, "rb") as file,
            progress_bar(self._size, "B") as bar,
        ):
            blocks = self._blocks(file, bar)
            try:
                binary = self.unit == "byte"
                yield self._batches(self._binary(blocks) if binary else self._text(blocks))
            except Fault as fault:
                raise ValueError(f"{self._title}, {self.unit} {fault.place}: {fault}") from None

    @staticmethod
    def _blocks(file: BinaryIO, bar: Any) -> Iterator[bytes]:
        while block := file.read(BLOCK_BYTES):
            bar.update(len(block))
            yield block

    def _binary(self, blocks: Iterator[bytes]) -> Pieces:
        order = self.expected.order
        kind, offset = binary_type(order), 0
        for block in blocks:
            if len(block) % kind.itemsize:
                raise Fault(
                    offset + len(block) - 1, "the file ends in the middle of a 2-byte symbol"
                )
            values = np.frombuffer(block, kind)
            places = np.arange(offset, offset + len(block), kind.itemsize)
            if int(values.max()) >= order:
                at = np.argmax(values >= order)
                cause = tokens.symbol(str(values[at]), "dec", order)
                raise Fault(places[at], f"{values[at]} ({values[at]:#x}) {cause}")
            yield values, places
            offset += len(block)

    def _text(self, blocks: Iterator[bytes]) -> Pieces:
        form, order, pieces = self.expected.format.name, self.expected.order, decoded(blocks)
        if form in ("coe", "mif"):
            return (coe if form == "coe" else mif).read(pieces, order, self.notice)
        table, data = tables.read_top(text.without_comments(pieces), self.expected, self.notice)
        symbols = Scanner(form, order).symbols(data)
        if not self.expected.reflow:
            symbols = rows.checked(symbols, table, self.expected, self.notice)
        return memory.in_address_order(symbols)

    def _batches(self, pieces: Pieces) -> Pieces:
        noun, length, pad = self.expected.noun, self.expected.length, self.expected.pad
        symbols = np.zeros(self.batch * length, binary_type(self.expected.order))
        starts = np.zeros(self.batch, np.int64)
        filled, total, last_place = 0, 0, None
        for values, places in pieces:
            total += len(values)
            while len(values):
                taken = min(len(values), len(symbols) - filled)
                symbols[filled : filled + taken] = values[:taken]
                firsts = places[-filled % length : taken : length]
                starts[-(-filled // length) :][: len(firsts)] = firsts
                filled, last_place = filled + taken, int(places[taken - 1])
                values, places = values[taken:], places[taken:]
                if filled == len(symbols):
                    yield symbols.reshape(-1, length), starts
                    filled = 0
        if last_place is None:
            raise ValueError(f"{self._title} has no symbols")
        if filled % length and not pad:
            raise Fault(
                last_place,
                f"the last {noun} is short: it has {filled % length} symbols of "
                f"{length}{'' if pad is None else '; --pad fills it with zeros'}",
            )
        if filled % length and sys.stderr.isatty():
            self.notice(
                last_place, f"padded with zeros; give `decode` --length {total} to drop them"
            )
        count = -(-filled // length)
        symbols[filled:] = 0
        if count:
            yield symbols.reshape(-1, length)[:count], starts[:count]
