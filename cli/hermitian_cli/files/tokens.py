"""What one token of a text file means, and whether a line is a heading."""

import re
from decimal import Decimal

MAX_TOKEN_LENGTH = 64

_HEX = re.compile(r"(?:0x)?([0-9a-f]+(?:_[0-9a-f]+)*)", re.IGNORECASE | re.ASCII)
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,9})?", re.IGNORECASE)
_UNKNOWN = re.compile(r"[0-9a-fxz_]*[xz][0-9a-fxz_]*", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"[+-]?(nan|inf|null|none|true|false|[xz]+|#.*)", re.IGNORECASE)
_WORD = re.compile(r"\D*?[^\W\d_]{3}|[a-z]\w*[=:]|\D*?[^\W\d\x00-\x7f]|\ufffd{2}", re.IGNORECASE)
_COLUMN_NAME = re.compile(r"([a-z]\D*)([0-9]{1,9})\]?", re.IGNORECASE)


def _unquoted(token: str) -> str:
    quoted = len(token) > 1 and token[0] == token[-1] and token[0] in "\"'"
    return token[1:-1].strip() if quoted else token


def _number(text: str, form: str) -> int | Decimal | None:
    digits = _HEX.fullmatch(text)
    if digits and (form == "hex" or text[:2].lower() == "0x"):
        return int(digits[1], 16)
    return Decimal(text) if form == "dec" and _DECIMAL.fullmatch(text) else None


def address(token: str) -> int | None:
    """The value of `@1f`, as `$readmemh` reads it."""
    digits = token.startswith("@") and len(token) <= MAX_TOKEN_LENGTH and _HEX.fullmatch(token[1:])
    return int(digits[1], 16) if digits else None


def symbol(token: str, form: str, order: int) -> int | str:
    """The token's value, or else what is wrong with it."""
    if len(token) > MAX_TOKEN_LENGTH:
        return f"is longer than the limit of {MAX_TOKEN_LENGTH} characters"
    text = _unquoted(token)
    number = _number(text, form)
    if number is None:
        if _UNKNOWN.fullmatch(text) and text.lower() != "0x":
            return "has an x or z: an unknown value is not a symbol"
        if _number(text, "dec" if form == "hex" else "hex") is not None:
            other = "a fraction, a sign or a decimal point" if form == "hex" else "hex digits"
            return f"has {other}, but the format is {form}"
        return f"is not a {'hexadecimal' if form == 'hex' else 'decimal'} number"
    if not 0 <= number < order:
        top = f"{order - 1:x} in hex" if form == "hex" else order - 1
        return f"is outside the field GF({order}), whose symbols run from 0 to {top}"
    if number != int(number):
        return "is a fraction, not a whole number"
    if text == "1.000" and order > 1000:
        return "could be one or a thousand; write it without the point"
    return int(number)


def is_heading(line: str, form: str, order: int) -> bool:
    """Whether a line is clearly a title or a row of column names, and not mistyped data.

    It must either be numbered names, such as m0, m1, m2, or have a real word and be no more than
    half numbers. `1 2 O 3`, `1 2 oops 3` and `xx` are none of these.
    """
    cells = re.findall(r"[^\s,;\"]+", line)
    names = [name for cell in cells if (name := _COLUMN_NAME.fullmatch(cell))]
    if (
        len(names) == len(cells) > 1
        and int(names[0][2]) <= 1
        and len({(name[1], int(name[2]) - at) for at, name in enumerate(names)}) == 1
    ):
        return all(isinstance(symbol(cell, form, order), str) for cell in cells)
    others = [cell for cell in cells if _number(cell[:MAX_TOKEN_LENGTH], form) is None]
    has_word = any(_WORD.match(cell[:200]) and not _PLACEHOLDER.fullmatch(cell) for cell in others)
    return has_word and 2 * len(others) >= len(cells) + (others[0] != cells[0])
