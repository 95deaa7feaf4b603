"""Liberty's Boolean expressions, evaluated on many cases at once: one in each bit of an integer."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache

Function = Callable[[Mapping[str, int]], int]

# From the loosest to the tightest. Two operands side by side are an AND too.
_LEVELS = ((("|", "+"), operator.or_), (("&", "*"), operator.and_), (("^",), operator.xor))
_MOST_TOKENS = 200


def _apply(operation: Callable[..., int], *operands: Function) -> Function:
    return lambda pins: operation(*[operand(pins) for operand in operands])


def _operand(tokens: list[str]) -> Function:
    token = tokens.pop()
    if token == "!":
        return _apply(operator.invert, _operand(tokens))
    if token == "(":
        function = _expression(tokens)
        if tokens.pop() != ")":
            raise ValueError
    elif token in ("0", "1"):
        function = _apply(lambda: -int(token))
    elif token.isidentifier():
        function = operator.itemgetter(token)
    else:
        raise ValueError
    while tokens[-1] == "'":
        tokens.pop()
        function = _apply(operator.invert, function)
    return function


def _expression(tokens: list[str], level: int = 0) -> Function:
    if level == len(_LEVELS):
        return _operand(tokens)
    signs, operation = _LEVELS[level]
    function = _expression(tokens, level + 1)
    while tokens[-1] in signs or ("&" in signs and re.match(r"[\w(!]", tokens[-1])):
        if tokens[-1] in signs:
            tokens.pop()
        function = _apply(operation, function, _expression(tokens, level + 1))
    return function


@cache
def parse(text: str) -> Function:
    """Raises ValueError if the text is no expression."""
    tokens = ["", *reversed(re.findall(r"\w+|\S", text))]
    if len(tokens) > _MOST_TOKENS:
        raise ValueError
    function = _expression(tokens)
    if tokens != [""]:
        raise ValueError
    return function


def truth_table(text: str, inputs: Sequence[str]) -> int:
    """Bit i is the output when input j has bit j of i. Raises KeyError for any other name."""
    cases = range(1 << len(inputs))
    pins = {name: sum((i >> j & 1) << i for i in cases) for j, name in enumerate(inputs)}
    return parse(text)(pins) % (1 << len(cases))
