"""From a file's text to the text of its data, in pieces, with every line end kept."""

import re
from collections.abc import Iterator
from itertools import chain

from hermitian_cli.files.formats import Fault

# A spreadsheet may quote a whole comment, and its error values, such as #N/A, are not comments.
_COMMENT = re.compile(r'(?<![^\n])"(?:#|//)|/[/*]|#(?!N/A|(?:REF|NUM|NULL|VALUE|DIV/0)!|NAME\?)')
_LOOKAHEAD = 8


def without_comments(pieces: Iterator[str]) -> Iterator[str]:
    """The result ends with a line end."""
    text, closer, line, opened_at = "", "", 1, 1
    for piece in chain(pieces, ["\n" * (_LOOKAHEAD + 1)]):
        text += piece
        kept, at, limit = [], 0, len(text) - _LOOKAHEAD
        while at < limit:
            if closer:
                found = text.find(closer, at)
                end, closer = (limit, closer) if found < 0 else (found + len(closer), "")
                kept.append("\n" * text.count("\n", at, end))
            else:
                opener = _COMMENT.search(text, at) if "/" in text or "#" in text else None
                if opener and opener.start() < limit:
                    end, closer = opener.end(), "*/" if opener[0] == "/*" else "\n"
                    kept.append(text[at : opener.start()] + " ")
                    opened_at = line + kept[-1].count("\n")
                else:
                    end = limit
                    kept.append(text[at:limit])
            line, at = line + kept[-1].count("\n"), end
        yield "".join(kept)
        text = text[at:]
    if closer:
        raise Fault(opened_at, "'/*' opens a comment that is never closed")
