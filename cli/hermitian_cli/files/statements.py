"""The words and marks of a `.coe` or `.mif` file, one at a time."""

import re
from collections.abc import Iterator, Mapping

from hermitian_cli.files import tokens
from hermitian_cli.files.formats import BadInput
from hermitian_cli.files.text import Passage
from hermitian_cli.printing import shown

END = ""
_TOKEN = re.compile(r"\n|--|\.\.|[+-]?\w+|\S")
_DIGITS = {2: "-?[01]+", 8: "-?[0-7]+", 10: "[+-]?[0-9]+", 16: "-?[0-9a-fA-F]+"}


class Reader:
    """`token` is the current one, or `END`, and `line` is where it is.

    `comments` gives each opening mark its closing one. A `;` that opens one is also a token.
    """

    def __init__(self, passages: Iterator[Passage], comments: Mapping[str, str]) -> None:
        self.token, self.line = END, 1
        found = (token for passage in passages for token in _TOKEN.findall(passage.text))
        self._tokens = self._without_comments(found, comments)
        self.take()

    def _without_comments(self, found: Iterator[str], comments: Mapping[str, str]) -> Iterator[str]:
        line, closer = 0, None
        for token in found:
            if token == closer:
                closer = None
            elif not closer and token != "\n":
                self.line, closer = line, comments.get(token)
                if not closer or token == ";":
                    yield token
            if token == "\n":
                line += 1
        if closer and closer != "\n":
            raise BadInput(self.line, f"{closer!r} opens a comment that is never closed")

    def take(self) -> str:
        taken, self.token = self.token, next(self._tokens, END)
        return taken

    def skip(self, token: str) -> bool:
        """Take the token if it is this mark or keyword."""
        return self.token.upper() == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.skip(token):
            raise self.unexpected(repr(token))

    def unexpected(self, wanted: str) -> BadInput:
        found = "the end of the file" if self.token == END else shown(self.token)
        return BadInput(self.line, f"expected {wanted}, but found {found}")

    def number(self, radix: int, low: int, high: int, meaning: str) -> int:
        """Take a number from `low` to `high`. `meaning` explains those bounds."""
        is_too_long = len(self.token) > tokens.MAX_TOKEN_LENGTH
        if is_too_long or not re.fullmatch(_DIGITS[radix], self.token):
            raise self.unexpected(f"a number in radix {radix}")
        value = int(self.token, radix)
        if not low <= value <= high:
            raise BadInput(self.line, f"{shown(self.token)} in radix {radix} is outside {meaning}")
        self.take()
        return value
