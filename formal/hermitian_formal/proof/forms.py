"""What a wire can hold in the symbolic simulation.

An `int` is an affine form over GF(2): bit 0 is its constant, and each other bit a message bit that
it includes. So 0 and 1 are themselves, and XOR is `^`. Whatever else arises is a `Nonlinear`, which
keeps just enough to serve two needs. Synthesis may spell an XOR in AND gates, so a function of a
few forms is kept as a truth table until it turns out affine. And the syndrome cores' flag is an OR
of many forms.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

_MOST_TABLE_INPUTS = 8


@dataclass(frozen=True, eq=False)
class Nonlinear:
    """A function that is not known to be affine. It may have either description, both or neither.

    Bit r of `table` is its value when each inputs[i] equals bit i of r. And it is the AND of the
    forms in `all_of`, or the complement of that if `inverted`.
    """

    inputs: tuple[int, ...] = ()
    table: int = 0
    all_of: frozenset[int] = frozenset()
    inverted: bool = False

    def __xor__(self, other: "Value") -> "Value":
        if other == 0 or self is UNKNOWN:
            return self
        if other == 1:
            table = self.table ^ _ones(len(self.inputs))
            return Nonlinear(self.inputs, table, self.all_of, not self.inverted)
        return _combine(lambda a, b: a ^ b, self, other)

    __rxor__ = __xor__


Value: TypeAlias = int | Nonlinear
UNKNOWN = Nonlinear()  # a register's first contents, or an input that must be ignored


def _ones(count: int) -> int:
    return (1 << (1 << count)) - 1


@cache
def _variables(count: int) -> tuple[int, ...]:
    return tuple(sum((row >> at & 1) << row for row in range(1 << count)) for at in range(count))


def basis_of(forms: Sequence[int]) -> dict[int, int]:
    """Independent forms with the same span, by their highest bit."""
    basis: dict[int, int] = {}
    for form in forms:
        while form and form.bit_length() in basis:
            form ^= basis[form.bit_length()]
        if form:
            basis[form.bit_length()] = form
    return basis


def _evaluate(table: int, columns: Sequence[int], ones: int) -> int:
    if not columns or not table:
        return ones * table
    half = 1 << (len(columns) - 1)
    low = _evaluate(table & ((1 << half) - 1), columns[:-1], ones)
    return low ^ (columns[-1] & (low ^ _evaluate(table >> half, columns[:-1], ones)))


def _simplest(inputs: Sequence[int], table: int) -> Value:
    variables, ones = _variables(len(inputs)), _ones(len(inputs))
    form, linear = table & 1, ones * (table & 1)
    for at, each in enumerate(inputs):
        if (table >> (1 << at) ^ table) & 1:
            form, linear = form ^ each, linear ^ variables[at]
    if linear == table:
        return form
    used = [at for at, mask in enumerate(variables) if (table ^ table << (1 << at)) & mask]
    kept = dict(zip(used, _variables(len(used)), strict=True))
    columns = [kept.get(at, 0) for at in range(len(inputs))]
    return Nonlinear(tuple(inputs[at] for at in used), _evaluate(table, columns, _ones(len(used))))


def _combine(operation: Callable[..., int], *operands: Value) -> Value:
    """Apply a bitwise operation to the operands' truth tables over a common basis."""
    if any(operand is UNKNOWN for operand in operands):
        return UNKNOWN
    functions = [((x,), 0b10) if isinstance(x, int) else (x.inputs, x.table) for x in operands]
    basis = basis_of([form & ~1 for inputs, _ in functions for form in inputs])
    if len(basis) > _MOST_TABLE_INPUTS or not all(inputs for inputs, _ in functions):
        return Nonlinear()
    variable, ones = dict(zip(basis, _variables(len(basis)), strict=True)), _ones(len(basis))

    def column(form: int) -> int:
        total = ones * (form & 1)
        while form > 1:
            total ^= variable[form.bit_length()]
            form ^= basis[form.bit_length()]
        return total

    tables = [_evaluate(table, [*map(column, inputs)], ones) for inputs, table in functions]
    return _simplest([*basis.values()], operation(*tables) & ones)


def shifted(value: Value, count: int) -> Value:
    """The value with its variables renumbered from `count` to 0. It is unknown if one drops out."""
    if isinstance(value, int):
        return UNKNOWN if value & (2 << count) - 2 else value >> count & ~1 | value & 1
    moved = {form: shifted(form, count) for form in (*value.inputs, *value.all_of)}
    kept = {form: new for form, new in moved.items() if isinstance(new, int)}
    if not kept or len(kept) < len(moved):
        return UNKNOWN
    inputs, all_of = (map(kept.__getitem__, each) for each in (value.inputs, value.all_of))
    return Nonlinear(tuple(inputs), value.table, frozenset(all_of), value.inverted)


def factors(value: Value) -> frozenset[int]:
    """Forms whose AND is the value, or none if it has no such description."""
    if isinstance(value, int):
        return frozenset([value])
    return frozenset() if value.inverted else value.all_of


def and_(a: Value, b: Value) -> Value:
    if a == 0 or b == 0:
        return 0
    if a == 1 or b == 1:
        return b if a == 1 else a
    result = _combine(lambda x, y: x & y, a, b)
    if isinstance(result, Nonlinear) and factors(a) and factors(b):
        return Nonlinear(result.inputs, result.table, factors(a) | factors(b))
    return result


def mux(select: Value, if_zero: Value, if_one: Value) -> Value:
    """A multiplexer whose select is not constant."""
    if isinstance(if_zero, int) and isinstance(if_one, int) and if_zero ^ if_one <= 1:
        return if_zero if if_zero == if_one else select ^ if_zero
    if if_one == 1:
        return and_(select ^ 1, if_zero ^ 1) ^ 1
    return _combine(lambda s, a, b: a ^ (s & (a ^ b)), select, if_zero, if_one)
