"""From a file's bytes to its text, in whichever encoding it was saved."""

import codecs
import io
from collections.abc import Iterator
from itertools import chain

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(start: bytes) -> str:
    """Data is ASCII in every code page, so what is not UTF-16 or UTF-32 is read as UTF-8."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[:256:2].count(0), start[1:256:2].count(0)
    if abs(even - odd) > len(start[:256]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decoded(blocks: Iterator[bytes]) -> Iterator[str]:
    first = next(blocks, b"")
    characters = codecs.getincrementaldecoder(_encoding(first))("replace")
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    for block in chain([first], blocks, [b""]):
        # Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
        yield decoder.decode(block, final=not block).replace("\ufeff", " ").replace("\x1a", " ")
