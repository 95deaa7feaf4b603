"""The rows of a table, and which of its first ones are headings: titles, or names of columns."""

import csv
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile
from string import ascii_lowercase

from hermitian_cli.files import tokens
from hermitian_cli.files.formats import Expected

_DIGITS = re.compile("[0-9]{1,9}")
_NUMBERED_NAME = re.compile(r"([a-z]\D*|)([0-9]{1,9})\]?", re.IGNORECASE)
INDEX_NAME = re.compile(
    r"|unnamed: ?\d+(\.\d+)?|level_\d+|\.\.\.1|index|idx|id|row|n[or]\.?|addr(ess)?", re.IGNORECASE
)


def cells_of(text: str, delimiter: str) -> list[str]:
    """The cells of one line, without their quotes, and without the empty ones at its end."""
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a cell is too long for the csv module
        return [text]
    while cells and not cells[-1].strip():
        cells.pop()
    return [cell.strip() for cell in cells]


@dataclass(frozen=True)
class Row:
    line: int
    text: str

    @cached_property
    def delimiter(self) -> str:
        unquoted = re.sub('"[^"]*"', "", self.text)
        return next((mark for mark in ";,\t" if mark in unquoted), " ")

    @cached_property
    def cells(self) -> list[str]:
        return cells_of(self.text, self.delimiter) or [""]

    @property
    def width(self) -> int:
        return len(self.cells)

    @cached_property
    def index_columns(self) -> int:
        """How many columns this row, as a header, marks as the index. Their names are empty or
        usual for an index, or else one stands before a series, as in `trial,m0,m1,m2`."""
        named = len(list(takewhile(INDEX_NAME.fullmatch, self.cells[:-1])))
        if not named and is_series(self.cells[1:]) and not is_series(self.cells):
            return 1
        return named

    @property
    def has_series(self) -> bool:
        return is_series(self.cells[self.index_columns :])


def is_series(names: Sequence[str]) -> bool:
    """Whether these are a, b, c and so on, or are numbered from 0 or 1, as m0, m1, m2 are."""
    if len(names) < 2:
        return False
    if not (first := _NUMBERED_NAME.fullmatch(names[0])):
        return [*map(str.lower, names)] == [*ascii_lowercase[: len(names)]]
    return int(first[2]) <= 1 and all(
        found and (found[1], int(found[2])) == (first[1], number)
        for number, found in enumerate(map(_NUMBERED_NAME.fullmatch, names), int(first[2]))
    )


def out_of_order(names: Sequence[str]) -> tuple[str, str] | None:
    """Two names that differ only in their numbers, and stand the wrong way round, as m10 and m2 do.

    Names with several numbers, such as r0c1, may count with either end first.
    """
    series = defaultdict[str, list[tuple[list[int], str]]](list)
    for name in names:
        if numbers := [int(digits) for digits in _DIGITS.findall(name)]:
            series[_DIGITS.sub("#", name.lower())].append((numbers, name))
    for found in series.values():
        falls = [(a, b) for (x, a), (y, b) in pairwise(found) if x >= y]
        if falls and any(x[::-1] >= y[::-1] for (x, _), (y, _) in pairwise(found)):
            return falls[0]
    return None


def _is_text(row: Row, form: str) -> bool:
    """Whether a row starts with a word, and has no more numbers than words.

    A lone short word such as `O1` is more likely faulty data, and so is hex in a decimal file.
    """
    found = [token for token in re.split(r'[\s,;"]+', row.text) if tokens.bare(token)]
    if not found or not tokens.is_word(found[0], form):
        return False
    if all(tokens.is_value(token, "hex") for token in found):
        return is_series(found)
    words = [token for token in found if tokens.is_word(token, form)]
    if len(words) == 1 and sum(map(str.isalpha, words[0])) < 3 and words[0].isascii():
        return False
    return len(words) >= sum(tokens.is_value(token, form) for token in found)


def is_heading(row: Row, above: Row | None, below: Row | None, expected: Expected) -> bool:
    """Whether a row is a title or a header. `above` is the heading before it, if there is one."""
    form = expected.format.name
    if above and (above.has_series or above.index_columns) and tokens.is_value(row.cells[-1], form):
        return False  # the first row under a header, whatever its index says
    if expected.header and (not above or (row.has_series and row.width != above.width)):
        return True
    # Above an index, even numbers and short words are names: pandas writes `,0,1,2` and R `"","x"`.
    if below and below.cells[0] and below.width == row.width and INDEX_NAME.fullmatch(row.cells[0]):
        is_one_name = row.width == 2 and (row.cells[1] == "0" or tokens.is_word(row.cells[1], form))
        return row.has_series or is_one_name or _is_text(row, form)
    return _is_text(row, form)
