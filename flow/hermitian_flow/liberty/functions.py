"""Liberty's Boolean expressions, evaluated on many cases at once: one in each bit of an integer."""

import operator
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, reduce
from typing import NamedTuple

# From the loosest to the tightest. Two operands side by side are an AND too.
_LEVELS = (("+", "|"), ("*", "&"), ("^",))
_OPERATIONS = {"+": operator.or_, "*": operator.and_, "^": operator.xor}


class Expression(NamedTuple):
    """An operator and its operands, or a name or a constant and none."""

    sign: str
    operands: tuple["Expression", ...] = ()
    inverted: bool = False

    def __call__(self, pins: Mapping[str, int]) -> int:
        if self.operands:
            value = reduce(_OPERATIONS[self.sign], [each(pins) for each in self.operands])
        else:
            value = -int(self.sign) if self.sign in ("0", "1") else pins[self.sign]
        return ~value if self.inverted else value

    def __str__(self) -> str:
        """With brackets wherever tools could disagree on the precedence."""
        inner = f"({self.sign.join(map(str, self.operands))})" if self.operands else self.sign
        return f"!{inner}" if self.inverted else inner


def _operand(tokens: list[str]) -> Expression:
    inverted = False
    while (token := tokens.pop()) == "!":
        inverted = not inverted
    if token == "(":
        found = _expression(tokens)
        if tokens.pop() != ")":
            raise ValueError
    elif token in ("0", "1") or token.isidentifier():
        found = Expression(token)
    else:
        raise ValueError
    while tokens[-1] == "'":
        tokens.pop()
        inverted = not inverted
    return found._replace(inverted=found.inverted != inverted)


def _expression(tokens: list[str], level: int = 0) -> Expression:
    if level == len(_LEVELS):
        return _operand(tokens)
    signs, operands = _LEVELS[level], [_expression(tokens, level + 1)]
    while tokens[-1] in signs or ("&" in signs and re.match(r"[\w(!]", tokens[-1])):
        if tokens[-1] in signs:
            tokens.pop()
        operands.append(_expression(tokens, level + 1))
    return Expression(signs[0], (*operands,)) if operands[1:] else operands[0]


@cache
def parse(text: str) -> Expression:
    tokens = ["", *reversed(re.findall(r"\w+|\S", text))]
    with suppress(ValueError, RecursionError):
        found = _expression(tokens)
        if tokens == [""]:
            return found
    raise ValueError(f"{text[:40]!r} is no expression")


def truth_table(text: str, inputs: Sequence[str]) -> int:
    """Bit i is the output when input j has bit j of i. Raises KeyError for any other name."""
    cases = range(1 << len(inputs))
    pins = {name: sum((i >> j & 1) << i for i in cases) for j, name in enumerate(inputs)}
    return parse(text)(pins) % (1 << len(cases))
