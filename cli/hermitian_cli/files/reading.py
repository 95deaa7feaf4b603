"""A symbol file as batches of whole messages or words."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from hermitian_cli.files import text, tokens
from hermitian_cli.files.formats import Fault, Format, binary_type
from hermitian_cli.files.scanning import Integers, Scanner, shown
from hermitian_cli.printing import progress_bar

BLOCK_BYTES = 1 << 17
Pieces = Iterator[tuple[NDArray[Any], Integers]]  # symbols, and the line or byte of each


@dataclass(frozen=True)
class Source:
    """A file of `length`-symbol units, each called a `noun`, read `batch` at a time.

    `pad` is None for a command that cannot pad.
    """

    name: str
    format: Format
    order: int
    noun: str
    length: int
    batch: int
    pad: bool | None = None

    @property
    def unit(self) -> str:
        return "byte" if self.format.name == "bin" else "line"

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

    @contextmanager
    def open(self) -> Iterator[Pieces]:
        """Batches of shape (N, length), each with the line or byte at which its rows start."""
        with (
            nullcontext(sys.stdin.buffer) if self.name == "-" else open(self.name, "rb") as file,
            progress_bar(self._size, "B") as bar,
        ):
            blocks = self._blocks(file, bar)
            try:
                binary = self.format.name == "bin"
                yield self._batches(self._binary(blocks) if binary else self._text(blocks))
            except Fault as fault:
                raise ValueError(f"{self._title}, {self.unit} {fault.place}: {fault}") from None

    @staticmethod
    def _blocks(file: BinaryIO, bar: Any) -> Iterator[bytes]:
        while block := file.read(BLOCK_BYTES):
            bar.update(len(block))
            yield block

    def _binary(self, blocks: Iterator[bytes]) -> Pieces:
        kind, offset = binary_type(self.order), 0
        for block in blocks:
            if len(block) % kind.itemsize:
                raise Fault(
                    offset + len(block) - 1, "the file ends in the middle of a 2-byte symbol"
                )
            values = np.frombuffer(block, kind)
            places = np.arange(offset, offset + len(block), kind.itemsize)
            if int(values.max()) >= self.order:
                at = np.argmax(values >= self.order)
                cause = tokens.symbol(str(values[at]), "dec", self.order)
                raise Fault(places[at], f"{values[at]} ({values[at]:#x}) {cause}")
            yield values, places
            offset += len(block)

    def _text(self, blocks: Iterator[bytes]) -> Pieces:
        def notice(line: int, heading: str) -> None:
            place = f"{self._title}, line {line}"
            print(f"hermitian: {place}: skipped the heading {shown(heading)}", file=sys.stderr)

        data = text.without_headings(
            text.without_comments(text.decoded(blocks)),
            lambda line: tokens.is_heading(line, self.format.name, self.order),
            notice,
        )
        return self._with_line_rule(Scanner(self.format.name, self.order).symbols(data))

    def _with_line_rule(self, pieces: Pieces) -> Pieces:
        """If the first line holds exactly one unit, every line must."""
        strict: bool | None = None
        line = count = 0  # the line that is still open

        def wrong(line: int, count: int) -> Fault:
            return Fault(
                line,
                f"this {'short' if count < self.length else 'long'} line has {count} symbols, "
                f"but the first has one {self.noun} of {self.length}, so every line must",
            )

        for values, lines in pieces:
            if strict is not False and len(lines):
                numbers, counts = np.unique(lines, return_counts=True)
                if numbers[0] == line:
                    counts[0] += count
                elif count:
                    numbers, counts = np.insert(numbers, 0, line), np.insert(counts, 0, count)
                if strict is None and len(counts) > 1:
                    strict = bool(counts[0] == self.length)
                odd = np.flatnonzero(counts[:-1] != self.length)
                if strict and len(odd):
                    raise wrong(numbers[odd[0]], counts[odd[0]])
                line, count = int(numbers[-1]), int(counts[-1])
            yield values, lines
        if strict and (count > self.length or (count < self.length and self.pad is None)):
            raise wrong(line, count)

    def _batches(self, pieces: Pieces) -> Pieces:
        symbols = np.zeros(self.batch * self.length, binary_type(self.order))
        starts = np.zeros(self.batch, np.int64)
        filled, last_place = 0, None
        for values, places in pieces:
            while len(values):
                taken = min(len(values), len(symbols) - filled)
                symbols[filled : filled + taken] = values[:taken]
                firsts = places[-filled % self.length : taken : self.length]
                starts[-(-filled // self.length) :][: len(firsts)] = firsts
                filled, last_place = filled + taken, int(places[taken - 1])
                values, places = values[taken:], places[taken:]
                if filled == len(symbols):
                    yield symbols.reshape(-1, self.length), starts
                    filled = 0
        if last_place is None:
            raise ValueError(f"{self._title} has no symbols")
        if filled % self.length and not self.pad:
            raise Fault(
                last_place,
                f"the last {self.noun} is short: it has {filled % self.length} symbols of "
                f"{self.length}{'' if self.pad is None else '; --pad fills it with zeros'}",
            )
        rows = -(-filled // self.length)
        symbols[filled:] = 0
        if rows:
            yield symbols.reshape(-1, self.length)[:rows], starts[:rows]
