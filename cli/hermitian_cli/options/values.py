"""From an option's text to its value, or to a refusal that says what is allowed."""

import argparse
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from hermitian_cli.printing import shown

MAX_CODEWORDS = 10_000_000
MAX_DIGITS = 100


def refusal(allowed: str, text: str) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(f"must be {allowed}, not {shown(text)}")


def count(limit: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,30}", text) or not 1 <= int(text) <= limit:
            raise refusal(f"a whole number from 1 to {limit:,}", text)
        return int(text)

    return convert


def integer(text: str) -> int:
    with suppress(ValueError):
        if abs(int(text)) < 10**MAX_DIGITS:
            return int(text)
    raise refusal(f"an integer of at most {MAX_DIGITS} digits", text)


def items(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip("[]() ,"))


def integers(text: str) -> list[int]:
    try:
        return [int(item) for item in items(text)]
    except ValueError:
        raise refusal("a list like 6,5,4,3", text) from None


def fraction(text: str) -> float:
    """A number such as 0.005 or 0.5%. Any other text raises `ValueError`."""
    return float(f"{float(text[:-1]) / 100:.15g}" if text.endswith("%") else text)


def chance(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (value := float(f"{fraction(text):.12g}")) < 1:
            return value
    raise refusal("a chance of at least 0 and below 1 to 12 digits, such as 0.005 or 0.5%", text)


def path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("must not be empty")
    return Path(text)
