"""Whether the lengths of a file's lines agree with its messages or words, which are its units.

Every line should be as long as the first, except that a shorter one may end a unit or the file. A
line of another length suggests a lost or a gained symbol, and so do lines that are all one symbol
shorter or longer than a unit.
"""

import numpy as np

from hermitian_cli.files.formats import BadInput, Expected, Integers, Pieces, Remarks
from hermitian_cli.files.tables import Table


class _LengthCheck:
    def __init__(self, table: Table, expected: Expected, remarks: Remarks) -> None:
        self._table, self._expected, self._remarks = table, expected, remarks
        self._width, self._total = table.columns, 0
        self._has_crossed = False  # a line has run from one unit into the middle of another
        self._has_told = self._has_warned = False

    def add(self, lines: Integers, counts: Integers, *, last: bool = False) -> None:
        """Check some more lines, which have these numbers and these counts of symbols."""
        noun, length, is_dump = self._expected.noun, self._expected.length, self._table.is_dump
        self._width = width = self._width or int(counts[0])
        has_rows = self._table.columns > 0 or width == length
        if last and not has_rows and (is_dump or not self._total):
            return
        ends = self._total + counts.cumsum()
        crosses = ((ends - 1) // length > (ends - counts) // length) & (width % length > 0)
        has_crossed = np.logical_or.accumulate(crosses) | self._has_crossed
        self._total, self._has_crossed = ends[-1], has_crossed[-1]
        may_be_short = last | ((ends % length == 0) & ~has_crossed)
        for at in np.flatnonzero((counts > width) | ((counts < width) & ~may_be_short))[:1]:
            kind = "short" if counts[at] < width else "long"
            cause = f"the lines are ragged: this {kind} line has {counts[at]} symbols, not {width}"
            self._report(lines[at], cause, is_serious=has_rows or not is_dump, has_rows=has_rows)
        is_one_off = abs(width - length) == 1
        if crosses.any() and (is_one_off or not is_dump):
            cause = f"the lines have {width} symbols, but a {noun} has {length}"
            self._report(lines[crosses.argmax()], cause, is_serious=is_one_off, has_rows=has_rows)

    def _report(self, line: int, cause: str, *, is_serious: bool, has_rows: bool) -> None:
        if is_serious and (has_rows or self._table.is_spreadsheet):
            raise BadInput(line, f"{cause}; if line ends mean nothing in this file, give --reflow")
        remark = f"{cause}; line ends are ignored, as with --reflow"
        if is_serious and not self._has_warned:
            self._remarks.warn(remark, line)
        elif not self._has_told:
            self._remarks.notice(line, remark)
        self._has_told, self._has_warned = True, self._has_warned or is_serious


def checked(pieces: Pieces, table: Table, expected: Expected, remarks: Remarks) -> Pieces:
    """The same pieces. From its first address on, a file is a memory and has no rows to check."""
    check = _LengthCheck(table, expected, remarks)
    line = count = 0  # the line that is still open
    for values, places in pieces:
        addresses = places[values < 0][:1]
        lines, counts = np.unique(places, return_counts=True)
        if lines[0] == line:
            counts[0] += count
        elif count:
            lines, counts = np.insert(lines, 0, line), np.insert(counts, 0, count)
        line, count = int(lines[-1]), int(counts[-1])
        closed = lines < min([line, *addresses])
        if closed.any():
            check.add(lines[closed], counts[closed])
        yield values, places
        if len(addresses):
            yield from pieces
            return
    if count:
        check.add(np.array([line]), np.array([count]), last=True)
