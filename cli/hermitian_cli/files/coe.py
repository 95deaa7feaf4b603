"""Xilinx's `.coe` files, after the Vivado user guide UG896.

Each statement is `keyword = value;`, and the rest of the line after a semicolon is a comment.
The last statement needs no semicolon.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from hermitian_cli.files.formats import BadInput, Expected, Pieces, Remarks
from hermitian_cli.files.memory import CHUNK
from hermitian_cli.files.statements import END, Reader
from hermitian_cli.files.text import Passage

_RADIX_KEYWORDS = ("memory_initialization_radix", "radix")
_DATA_KEYWORDS = ("memory_initialization_vector", "coefdata", "memdata")


def _vector(reader: Reader, radix: int, order: int, remarks: Remarks) -> Pieces:
    field, values, lines = f"the field GF({order})", [], []
    while reader.token not in (";", END):
        lines.append(reader.line)
        values.append(reader.number(radix, 0, order - 1, field))
        if reader.skip(",") and reader.token == END:
            remarks.warn("the file ends with a comma, so it may have been cut short", reader.line)
        if len(values) == CHUNK:
            yield np.array(values), np.array(lines)
            values, lines = [], []
    yield np.array(values), np.array(lines)


def read(passages: Iterator[Passage], expected: Expected, remarks: Remarks) -> Pieces:
    reader, radix, has_data = Reader(passages, {";": "\n"}), None, False
    while reader.token != END:
        if reader.skip(";"):
            continue
        line, keyword = reader.line, reader.take().lower()
        if not reader.skip("="):
            place = "after the ';' that ends the data" if has_data else "in a .coe file"
            raise BadInput(line, f"only `keyword = value;` may stand {place}")
        if keyword in _DATA_KEYWORDS and has_data:
            remarks.warn(f"ignored this {keyword}: only the first counts in a .coe file", line)
        elif keyword in _DATA_KEYWORDS:
            if radix is None:
                raise BadInput(line, f"{_RADIX_KEYWORDS[0]} must come before the data")
            yield from _vector(reader, radix, expected.order, remarks)
            has_data = True
        elif keyword in _RADIX_KEYWORDS and not has_data:
            if reader.token not in ("2", "10", "16"):
                raise reader.unexpected("the radix 2, 10 or 16")
            radix = int(reader.take())
            reader.expect(";")
            continue
        while reader.token not in (";", "=", END):
            reader.take()
        if reader.token != END:
            reader.expect(";")
    if not has_data:
        cause = f"there is no {_DATA_KEYWORDS[0]}; what follows a ';' on its line is a comment"
        raise BadInput(reader.line, cause)


def write(parts: Iterable[bytes]) -> Iterator[bytes]:
    """The file for this hex text, which has a symbol on each line."""
    before = f"{_RADIX_KEYWORDS[0]}=16;\n{_DATA_KEYWORDS[0]}=\n".encode()
    for part in parts:
        yield before + part[:-1].replace(b"\n", b",\n")
        before = b",\n"
    yield b";\n"
