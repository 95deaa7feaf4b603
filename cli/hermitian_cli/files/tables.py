"""A text file as a table, from which the headings and the index column are taken away.

1. The lines of text above the data are headings. One that has a cell for each column is the header.
2. The first column is an index if the header marks it so. If nothing names it, it is an index if
   the rows have one cell too many and it counts them or holds words, or R's quoted row names.
3. The other columns must be one message or word, in order, or else a single column.
4. A first row that reads as names and as data, such as `0,1,2`, is refused.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, starmap, zip_longest
from typing import NamedTuple

from hermitian_cli.files import headings, text, tokens
from hermitian_cli.files.formats import BadInput, Expected, Remarks
from hermitian_cli.files.headings import Row
from hermitian_cli.files.text import Passage
from hermitian_cli.printing import shown

MAX_HEADINGS = 32
_SAMPLE_ROWS = 16
_ROW_NAME = re.compile(r'\s*"[^"]*"[\s,;]+[^\s,;"]')
_VENDOR_HEADING = re.compile(
    r"\s*(?:(?P<mif>content\s+begin|(?:data|address)_radix\s*=)"
    r"|(?P<coe>(?:memory_initialization_\w+|radix)\s*=))",
    re.IGNORECASE,
)


class Table(NamedTuple):
    data: Iterator[Passage]  # the text without the headings and the index, on the same lines
    columns: int  # of symbols, if a header or an index shows how many; else 0
    is_spreadsheet: bool  # decimal, with commas, semicolons or tabs
    is_dump: bool  # hex and white space only, which is what $readmemh reads


def _first_rows(passages: Iterator[Passage], taken: list[Passage]) -> list[Row]:
    """The rows that may be headings, and a sample of the data. Their passages go to `taken`."""
    rows, wanted = list[Row](), MAX_HEADINGS + _SAMPLE_ROWS
    for passage in passages:
        if more := [*starmap(Row, islice(passage.lines(), wanted - len(rows)))]:
            rows += more
            taken.append(passage)
        if len(rows) == wanted or sum(len(row.text) for row in rows) > text.LONGEST_LINE:
            break
    return rows


def _headings(rows: Sequence[Row], expected: Expected) -> list[Row]:
    found: list[Row] = []
    for row, below in islice(zip_longest(rows, rows[1:]), MAX_HEADINGS):
        if vendor := _VENDOR_HEADING.match(row.text):
            name, given = vendor.lastgroup, expected.format.name
            raise BadInput(row.line, f"this is a .{name} file, not {given}; give --format {name}")
        if not headings.is_heading(row, found[-1] if found else None, below, expected):
            break
        found.append(row)
    return found


def _is_header(heading: Row, first: Row, length: int) -> bool:
    """Whether a heading names the columns. In a title, spaces part words and not cells."""
    if heading.has_series or (heading.index_columns and heading.width == first.width):
        return True
    fits = heading.width > 1 and heading.width in (first.width, length, length + 1)
    return fits and heading.delimiter == first.delimiter != " "


def _has_labels(rows: Sequence[Row], width: int, form: str) -> bool:
    """Whether the rows have a cell before `width` others, which is a word or counts from 0 or 1."""
    labels, numbers = [row.cells[0] for row in rows], [*map(str, range(len(rows) + 1))]
    are_words = all(tokens.is_word(label, form) for label in labels)
    is_wider = all(row.width == width + 1 for row in rows)
    return is_wider and (are_words or labels in (numbers[:-1], numbers[1:]))


def _shape(
    top: Sequence[Row], header: Row | None, rows: Sequence[Row], expected: Expected
) -> tuple[int, int]:
    """The number of index columns, and of columns of symbols. Each is 0 if nothing shows it."""
    first, length, form = rows[0], expected.length, expected.format.name
    if header:
        index, is_wider = header.index_columns, first.width == header.width + 1
        if is_wider and (_ROW_NAME.match(first.text) or _has_labels(rows, header.width, form)):
            return index + 1, header.width - index  # R gives its row names no cell in the header
        return index, header.width - index
    if top and _ROW_NAME.match(first.text):
        return 1, first.width - 1
    may_have_index = len(rows) > 1 and length > 1 and not expected.reflow
    if (
        may_have_index
        and (top or not _is_dump(first, expected))
        and _has_labels(rows, length, form)
    ):
        return 1, length
    return 0, 0


def _is_dump(first: Row, expected: Expected) -> bool:
    return expected.format.name == "hex" and first.delimiter.isspace()


def _require_order(heading: Row) -> None:
    names = [name for name in heading.cells if not headings.INDEX_NAME.fullmatch(name)]
    if pair := headings.out_of_order(names):
        raise BadInput(
            heading.line,
            f"the column {shown(pair[0])} stands before {shown(pair[1])}, but symbols are read "
            "from left to right; put the columns in the order of their numbers",
        )


def _require_fit(line: int, index: int, columns: int, is_one_row: bool, expected: Expected) -> None:
    is_padded = expected.pad and is_one_row and columns < expected.length
    if columns not in (1, expected.length) and not is_padded and not expected.reflow:
        besides = " besides the index" if index else ""
        advice = "if rows mean nothing here, give --reflow"
        if columns == expected.length + 1 and not index:
            advice = f"if the first is an index, name it `index`, and {advice}"
        cause = f"the table has {columns} columns{besides}, but a {expected.noun} has"
        raise BadInput(line, f"{cause} {expected.length} symbols; {advice}")


def _require_data(first: Row, index: int, expected: Expected) -> None:
    """Refuse a first row that is a series from 0 or from a, in its order or sorted as text."""
    cells = first.cells[index:]
    series = sorted(cells, key=lambda cell: (len(cell), cell))
    is_names = headings.is_series(series) and series[0] != "1" and cells in (series, sorted(cells))
    # Above a single column pandas writes 0. Only padding could hide that one symbol too many.
    if is_names or (first.cells == ["0"] and expected.pad and expected.format.separator == ","):
        raise BadInput(
            first.line,
            f"the row {shown(first.text.strip())} could be data or the names of the columns; "
            "give --header or --no-header",
        )


def _after_line(passages: Iterator[Passage], line: int) -> Iterator[Passage]:
    for passage in passages:
        if passage.line > line:
            yield passage
        elif rest := passage.text.split("\n", line + 1 - passage.line)[line + 1 - passage.line :]:
            yield Passage(line, "\n" + rest[0])


def _without_index(passage: Passage, delimiter: str, index: int) -> Passage:
    lines = [""] * (passage.text.count("\n") + 1)
    for number, row in passage.lines():
        if number == passage.line:
            raise BadInput(number, f"a row with an index may have {text.LONGEST_LINE:,} characters")
        if not (cells := headings.cells_of(row, delimiter)[index:]):
            raise BadInput(number, "this row has only its index: its values are missing (NaN)")
        lines[number - passage.line] = ",".join(x if x.isalnum() else f'"{x}"' for x in cells)
    return Passage(passage.line, "\n".join(lines))


def read(passages: Iterator[Passage], expected: Expected, remarks: Remarks) -> Table:
    """Apply the rules above to the top of a file, and tell the user what they skip."""
    taken: list[Passage] = []
    rows, length = _first_rows(passages, taken), expected.length
    top = _headings(rows, expected)
    rows = rows[len(top) :][:_SAMPLE_ROWS]
    first = rows[0] if rows else Row(0, "")
    is_dump = _is_dump(first, expected)
    header = next((row for row in reversed(top) if _is_header(row, first, length)), None)

    index, columns = _shape(top, header, rows, expected) if rows else (0, 0)

    if header and expected.header is False:
        raise BadInput(header.line, "this row names the columns, so leave out --no-header")
    for heading in top:
        if heading is header or first.width - heading.width in (0, 1):
            _require_order(heading)
    if columns:
        _require_fit((header or first).line, index, columns, len(rows) == 1, expected)
    if len(rows) > 1 and expected.header is None and not header and (index or not is_dump):
        _require_data(first, index, expected)

    dropped = "dropped the index column"
    for heading in top:
        also = f", and {dropped}" if index and heading is header else ""
        remarks.notice(heading.line, f"skipped the heading {shown(heading.text.strip())}{also}")
    if index and not header:
        remarks.notice(first.line, f"{dropped}, which starts with {shown(first.cells[0])}")
    data = _after_line(chain(taken, passages), top[-1].line if top else -1)
    if index:
        data = (_without_index(passage, first.delimiter, index) for passage in data)
    return Table(data, columns, expected.format.name == "dec" and first.delimiter != " ", is_dump)
