"""A file's text in passages of whole lines, so that a large file is never in memory at once."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from hermitian_cli.files.formats import BadInput
from hermitian_tools.characters import decoded, require_text

LONGEST_LINE = 1 << 21  # a longer one is cut into several passages
_UP_TO_LAST_GAP = re.compile(r".*[^\s,;](?=[\s,;])", re.DOTALL)
# A spreadsheet may quote a whole comment, and its error values, such as #N/A, are not comments.
_COMMENT = re.compile(
    r"/\*.*?(?:\*/|(?P<unclosed>\Z))"
    r'|(?://|"(?<=\n")(?:#|//)|#(?!N/A|(?:REF|NUM|NULL|VALUE|DIV/0)!|NAME\?))[^\n]*(?P<last>\Z)?',
    re.DOTALL,
)


class Passage(NamedTuple):
    """A part of a file's text. It starts with a line end, unless it continues a very long line."""

    line: int  # the number of the line that it continues or ends; 0 at the top of the file
    text: str

    def lines(self) -> Iterator[tuple[int, str]]:
        """The number and the text of each line that holds more than separators."""
        for number, text in enumerate(self.text.split("\n"), self.line):
            if text.strip().strip(' \t,;"'):
                yield number, text


def passages(blocks: Iterable[bytes], name: object) -> Iterator[Passage]:
    """The text of the file `name`, which is never cut inside a word or a number."""
    line, text = 0, "\n"
    for piece in chain(require_text(decoded(blocks), name), "\n"):
        text += piece
        end = text.rfind("\n")
        is_long_line = len(text) > LONGEST_LINE or not text.startswith("\n")
        if end <= 0 and is_long_line and (found := _UP_TO_LAST_GAP.match(text)):
            end = found.end()
        if end <= 0 and len(text) > LONGEST_LINE:
            cause = f"a token or a gap is longer than the limit of {LONGEST_LINE:,} characters"
            raise BadInput(line + text.count("\n"), cause)
        if end > 0:
            yield Passage(line, text[:end])
            line, text = line + text.count("\n", 0, end), text[end:]


def without_comments(given: Iterable[Passage]) -> Iterator[Passage]:
    """The same passages, in which each comment has become white space."""
    opener, opened_at = "", 0  # of a comment that the last passage ended in

    def blank(comment: re.Match[str]) -> str:
        nonlocal opener, opened_at
        if comment.lastgroup:
            opener = "/*" if comment.lastgroup == "unclosed" else "//"
            if comment.start():
                opened_at = line + comment.string.count("\n", 0, comment.start())
        return " " + "\n" * comment[0].count("\n")

    for line, text in given:
        text, opener = opener + text, ""
        yield Passage(line, _COMMENT.sub(blank, text) if "/" in text or "#" in text else text)
    if opener == "/*":
        raise BadInput(opened_at, "'/*' opens a comment that is never closed")
