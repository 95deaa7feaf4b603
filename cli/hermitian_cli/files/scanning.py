"""From the text of a file's data to symbols and their line numbers, a piece at a time."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from hermitian_cli.files import tokens
from hermitian_cli.files.formats import Fault

Integers = NDArray[np.int64]

_TOKEN = re.compile(r"([^\s,;]+)")
_QUOTED_TOKEN = re.compile(rf'("[^"\n]{{1,{tokens.MAX_TOKEN_LENGTH}}}"(?![^\s,;])|[^\s,;]+)')
_EMPTY_QUOTES = re.compile(r'(?<![^\s,;])""(?=[\s,;])')
_UNFINISHED_TOKENS = 3  # a piece may end inside `" 12 "`
_NOT_A_SYMBOL = -1

# The gap before a token is coded as its kind, plus _KINDS for each line end in it.
_PLAIN, _EMPTY_CELL, _BARE_COMMA, _NEW_CELL = range(_KINDS := 4)


def shown(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def _gap_code(gap: str) -> int:
    line_ends, tail = gap.count("\n"), gap.rpartition("\n")[2]
    marks = tail.count(",") + tail.count(";")
    if line_ends:
        return line_ends * _KINDS + (_EMPTY_CELL if marks else _PLAIN)
    if (marks or tail.count("\t")) > 1:
        return _EMPTY_CELL
    if gap == ",":
        return _BARE_COMMA
    return _NEW_CELL if ";" in gap or ("\t" in gap and not marks) else _PLAIN


def _mapped(items: Sequence[str], meaning: Callable[[str], int]) -> Integers:
    known = {item: meaning(item) for item in set(items)}
    return np.fromiter(map(known.__getitem__, items), np.int64, len(items))


class Scanner:
    """Checks the tokens and the gaps between them. A gap or a line may be of any length."""

    def __init__(self, form: str, order: int) -> None:
        self._form, self._order = form, order
        self._line = 0
        self._count = 0

    def symbols(self, pieces: Iterator[str]) -> Iterator[tuple[Integers, Integers]]:
        rest = "\n"
        for piece in chain(pieces, [" " * (tokens.MAX_TOKEN_LENGTH + 1)]):
            text = rest + piece
            quoted = '"' in text
            parts = (
                _QUOTED_TOKEN.split(_EMPTY_QUOTES.sub("\t\t", text))
                if quoted
                else _TOKEN.split(text)
            )
            settled = any(len(part) > tokens.MAX_TOKEN_LENGTH for part in parts[-1:]) or any(
                len(part) > tokens.MAX_TOKEN_LENGTH + 2 for part in parts[-2:-1]
            )
            cut = max(0, len(parts) - 1 - (0 if settled else 2 * _UNFINISHED_TOKENS))
            if cut:
                yield self._scan(parts[0:cut:2], parts[1:cut:2])
            rest = self._squeezed(parts[-1]) if settled else "".join(parts[cut:])

    def _squeezed(self, gap: str) -> str:
        """A short gap that means the same."""
        _, line_end, tail = gap.rpartition("\n")
        self._line += gap.count("\n") - len(line_end)
        return line_end + "".join(mark * min(tail.count(mark), 2) for mark in ",;\t") + " "

    def _value(self, token: str) -> int:
        value = tokens.symbol(token, self._form, self._order)
        return _NOT_A_SYMBOL if isinstance(value, str) else value

    def _scan(self, gaps: list[str], cells: list[str]) -> tuple[Integers, Integers]:
        line_ends, kinds = np.divmod(_mapped(gaps, _gap_code), _KINDS)
        lines, values = self._line + np.cumsum(line_ends), _mapped(cells, self._value)
        is_symbol = values != _NOT_A_SYMBOL
        mixed = np.zeros_like(is_symbol)
        if self._form == "dec" and (kinds == _NEW_CELL).any():
            mixed = (kinds == _BARE_COMMA) & np.isin(lines, lines[kinds == _NEW_CELL])
        addresses = 0
        for at in np.flatnonzero(~is_symbol | mixed | (kinds == _EMPTY_CELL)).tolist():
            line, cell = int(lines[at]), cells[at]
            if kinds[at] == _EMPTY_CELL:
                raise Fault(line, f"there is an empty cell before {shown(cell)}")
            if mixed[at]:
                pair = shown(f"{cells[at - 1] if at else ''},{cell}")
                raise Fault(line, f"{pair} could be a fraction or two symbols; use one separator")
            self._check_address(line, cell, self._count + at - addresses)
            addresses += 1
        self._line, self._count = int(lines[-1]), self._count + len(cells) - addresses
        return values[is_symbol], lines[is_symbol]

    def _check_address(self, line: int, cell: str, expected: int) -> None:
        """A token that is not a symbol must be the address of the next one."""
        address = tokens.address(cell)
        if address is None:
            hint = "" if expected else "; if this line is a heading, start it with #"
            raise Fault(line, f"{shown(cell)} {tokens.symbol(cell, self._form, self._order)}{hint}")
        if address != expected:
            cause = "leaves a gap" if address > expected else "goes back"
            raise Fault(line, f"the address {shown(cell)} {cause}: the next is @{expected:x}")
