"""From the text of a file's data to symbols and their line numbers, a passage at a time."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hermitian_cli.files import tokens
from hermitian_cli.files.formats import BadInput, Integers, Pieces
from hermitian_cli.files.memory import address_mark
from hermitian_cli.files.text import Passage
from hermitian_cli.printing import shown

_TOKEN = re.compile(rf'("[^"\n]{{1,{tokens.MAX_TOKEN_LENGTH}}}"(?![^\s,;])|[^\s,;]+)')
_EMPTY_QUOTES = re.compile(r'(?<![^\s,;])""(?![^\s,;])')
_NOT_A_SYMBOL = -1


def _mapped(items: Sequence[str], meaning: Callable[[str], int]) -> Integers:
    known = {item: meaning(item) for item in set(items)}
    return np.fromiter(map(known.__getitem__, items), np.int64, len(items))


def _has_empty_cell(gap: str, form: str) -> bool:
    """For the gap before a token. In hex, as for `$readmemh`, tabs are only white space."""
    _, line_end, tail = gap.rpartition("\n")
    marks = tail.count(",") + tail.count(";")
    if line_end:
        return marks > 0
    return marks > 1 or (form == "dec" and not marks and tail.count("\t") > 1)


def _check_gaps(gaps: list[str], cells: list[str], lines: Integers, form: str) -> None:
    """Refuse an empty cell, and a comma that may be a decimal comma, as in `1;2,5`."""
    kinds = set(gaps)
    if empty := [gaps.index(gap) for gap in kinds if _has_empty_cell(gap, form)]:
        at = min(empty)
        raise BadInput(lines[at], f"there is an empty cell before {shown(cells[at])}")
    others = {gap for gap in kinds if re.fullmatch(r"[^\n]*;[^\n]*| *\t *", gap)}
    if form == "dec" and "," in kinds and others:
        other_lines = {line for line, gap in zip(lines, gaps, strict=True) if gap in others}
        for at, gap in enumerate(gaps[1:], 1):
            if gap == "," and lines[at] in other_lines:
                pair = shown(f"{cells[at - 1]},{cells[at]}")
                cause = f"{pair} could be a fraction or two symbols; use one separator"
                raise BadInput(lines[at], cause)


def symbols(passages: Iterator[Passage], form: str, order: int) -> Pieces:
    """An address comes out among the symbols, as its `address_mark`."""

    def value(token: str) -> int:
        if (address := tokens.address(token)) is not None:
            return address_mark(address)
        found = tokens.symbol(token, form, order)
        return _NOT_A_SYMBOL if isinstance(found, str) else found

    is_first = True
    for line, text in passages:
        text = text.replace("@", " @")
        parts = _TOKEN.split(_EMPTY_QUOTES.sub(",,", text) if '"' in text else text)
        gaps, cells = parts[:-1:2], parts[1::2]
        if not cells:
            continue
        lines = line + _mapped(gaps, lambda gap: gap.count("\n")).cumsum()
        values = _mapped(cells, value)
        for at in np.flatnonzero(values == _NOT_A_SYMBOL)[:1]:
            cause = f"{shown(cells[at])} {tokens.symbol(cells[at], form, order)}"
            if is_first and at == 0 and tokens.is_word(cells[at], form):
                cause += "; if this line is a heading, put # before it or give --header"
            raise BadInput(lines[at], cause)
        _check_gaps(gaps, cells, lines, form)
        is_first = False
        yield values, lines
