"""From the bytes of a user's file to its text.

A file is UTF-8, unless a byte-order mark says that it is UTF-16, as PowerShell's files do. The data
in these files is ASCII, so a comment in some other code page does no harm.
"""

import io
from collections.abc import Iterable, Iterator

import webencodings  # type: ignore[import-untyped]


def decoded(blocks: Iterable[bytes]) -> Iterator[str]:
    """The text in pieces, with every kind of line end as "\\n"."""
    pieces, _ = webencodings.iter_decode(blocks, "utf-8")
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    for piece in pieces:
        # Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
        yield line_ends.decode(piece).replace("\ufeff", " ").replace("\x1a", " ")
    yield line_ends.decode("", final=True)


def require_text(pieces: Iterable[str], name: object) -> Iterator[str]:
    """The same pieces of the file `name`, unless it is binary or in an encoding that we lack."""
    for piece in pieces:
        if "\0" in piece:
            raise ValueError(f"{name} has zero bytes, so it is not plain text; save it as UTF-8")
        yield piece
