"""Xilinx's `.coe` files, after the Vivado user guide UG896.

There are two statements, `radix = 16;` and `vector = 1, 2, 3;`, and the last needs no semicolon.
The rest of the line after a semicolon is a comment.
"""

from collections.abc import Iterable, Iterator

from hermitian_cli.files.formats import Expected, Pieces, Remarks
from hermitian_cli.files.memory import in_pieces
from hermitian_cli.files.statements import END, Reader
from hermitian_cli.files.text import Passage

_RADIX_KEYWORDS = ("memory_initialization_radix", "radix")
_DATA_KEYWORDS = ("memory_initialization_vector", "coefdata", "memdata")


def _vector(reader: Reader, radix: int, order: int, remarks: Remarks) -> Iterator[tuple[int, int]]:
    while reader.token not in (";", END):
        line = reader.line
        yield reader.number(radix, 0, order - 1, f"the field GF({order})"), line
        if reader.skip(",") and reader.token == END:
            remarks.warn("the file ends with a comma, so it may have been cut short", reader.line)


def _begin_statement(reader: Reader, keywords: tuple[str, ...]) -> None:
    while reader.token == ";":
        reader.take()
    if reader.token.lower() not in keywords:
        raise reader.unexpected(keywords[0])
    reader.take()
    reader.expect("=")


def read(passages: Iterator[Passage], expected: Expected, remarks: Remarks) -> Pieces:
    reader = Reader(passages, {";": "\n"})
    _begin_statement(reader, _RADIX_KEYWORDS)
    if reader.token not in ("2", "10", "16"):
        raise reader.unexpected("the radix 2, 10 or 16")
    radix = int(reader.take())
    _begin_statement(reader, _DATA_KEYWORDS)
    yield from in_pieces(_vector(reader, radix, expected.order, remarks))
    ignored = (reader.line for token in iter(reader.take, END) if token != ";")
    if line := min(ignored, default=0):
        remarks.warn("ignored what follows the ';' that ends the first vector", line)


def write(parts: Iterable[bytes]) -> Iterator[bytes]:
    """The file for this hex text, which has a symbol on each line."""
    before = f"{_RADIX_KEYWORDS[0]}=16;\n{_DATA_KEYWORDS[0]}=\n".encode()
    for part in parts:
        yield before + part[:-1].replace(b"\n", b",\n")
        before = b",\n"
    yield b";\n"
