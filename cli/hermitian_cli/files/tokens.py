"""What one token of a text file means."""

import re
import string
from decimal import Decimal

MAX_TOKEN_LENGTH = 64

MISSING = re.compile(
    r"[+-]?([qs]?nan(\(\w*\))?|inf(inity)?|∞|na|<na>|n/a|nat|null|none|missing|#.+)", re.IGNORECASE
)
UNKNOWN = re.compile(r"[0-9a-fxz_]*[xz][0-9a-fxz_]*", re.IGNORECASE)
# A letter in an old code page is read as U+FFFD.
_WORD = re.compile(r"(?!(true|false)$)([^\W\d]|\ufffd)", re.IGNORECASE)
_HEX = re.compile(r"(?:0x)?(_*[0-9a-f][0-9a-f_]*)", re.IGNORECASE | re.ASCII)
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,9})?", re.IGNORECASE)


def number(text: str, form: str) -> int | Decimal | None:
    digits = _HEX.fullmatch(text)
    if digits and (form == "hex" or text[:2].lower() == "0x"):
        return int(digits[1].replace("_", ""), 16)
    return Decimal(text) if form == "dec" and _DECIMAL.fullmatch(text) else None


def address(token: str) -> int | None:
    """The value of `@1f`, as `$readmemh` reads it."""
    digits = token.startswith("@") and len(token) <= MAX_TOKEN_LENGTH and _HEX.fullmatch(token[1:])
    return int(digits[1].replace("_", ""), 16) if digits else None


def bare(token: str) -> str:
    """A token without the punctuation around it."""
    return token.strip(string.punctuation)


def is_value(token: str, form: str) -> bool:
    """Whether a token is a number, or stands in the place of one, as `NaN` and hex's `xx` do."""
    text = bare(token)[:MAX_TOKEN_LENGTH]
    is_unknown = form == "hex" and UNKNOWN.fullmatch(text)
    is_missing = MISSING.fullmatch(text) or MISSING.fullmatch(token)
    return bool(is_unknown or is_missing) or number(text, form) is not None


def is_word(token: str, form: str) -> bool:
    """Whether a token starts with a letter, and is no kind of data."""
    return bool(_WORD.match(bare(token))) and not is_value(token, form)


def symbol(token: str, form: str, order: int) -> int | str:
    """The token's value, or else what is wrong with it."""
    if len(token) > MAX_TOKEN_LENGTH:
        return f"is longer than the limit of {MAX_TOKEN_LENGTH} characters"
    is_quoted = len(token) > 1 and token[0] == token[-1] and token[0] in "\"'"
    text = token[1:-1].strip() if is_quoted else token
    value = number(text, form)
    if value is None:
        if MISSING.fullmatch(text):
            return "marks a missing or infinite value (NaN, NA or inf), where a symbol must be"
        if UNKNOWN.fullmatch(text) and text.lower() != "0x":
            return "has an x or z: an unknown value is not a symbol"
        return f"is not a {'hexadecimal' if form == 'hex' else 'decimal'} number"
    if not 0 <= value < order:
        top = f"{order - 1:x} in hex" if form == "hex" else order - 1
        return f"is outside the field GF({order}), whose symbols run from 0 to {top}"
    if value != int(value):
        return "is a fraction, not a whole number"
    if text == "1.000" and order > 1000:
        return "could be one or a thousand; write it without the point"
    return int(value)
