"""Delay lines: shift registers, or else memories, which every family of FPGA has in some form."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile

from myhdl import concat

from hermitian_hdl.circuit.memory import ram
from hermitian_hdl.circuit.netlist import Scope, Tap
from hermitian_hdl.circuit.pipeline import Pipe
from hermitian_hdl.circuit.wires import Net, Wire, constant, hull, whole

_LEAST_DEPTH, _LEAST_BITS = 12, 100  # of a memory


def _ring(pipe: Pipe, x: Wire, depth: int, pointer: Wire) -> Wire:
    """The memory's output register is the last stage."""
    newest = pointer.bits(0, (depth - 1).bit_length())
    oldest = whole(Net(newest.width, counts=True, derived=(pointer, f"less{depth - 1}")))
    lag = constant(newest.width, depth - 1, f"lag{depth - 1}")
    pipe.formula(oldest, "{1} - {0}", lag, newest)
    return ram(pipe, x, newest, oldest, write=pipe.enable)


def _section(pipe: Pipe, x: Wire, depth: int, tap: Tap) -> Wire:
    reset = tap.reset
    is_large = depth >= _LEAST_DEPTH and depth * x.width >= _LEAST_BITS
    if tap.pointer is not None and is_large and not reset:
        return _ring(pipe, x, depth, tap.pointer.resolved)
    y, enable, width = whole(Net(x.width)), pipe.enable, x.width
    total = (depth - 1) * width
    line = whole(Net(total, derived=(y, "line")))

    def two() -> None:
        if enable:
            line.next = x
            y.next = line

    def more() -> None:
        if enable:
            line.next = concat(x, line[total:width])
            y.next = line[width:0]

    if depth == 1:
        pipe.load(y, x, reset=reset)
    else:
        pipe.clocked(reset=reset)(two if depth == 2 else more)
    return y


def _innermost_around(scopes: Iterable[Scope]) -> Scope:
    levels = zip(*(scope.path for scope in scopes), strict=False)
    return [*takewhile(lambda level: len(set(level)) == 1, levels)][-1][0]


def build_lines(pipe: Pipe) -> None:
    """Replace the circuit's taps by one line for each net and enable.

    A line carries only the bits that a later tap still wants. Each section goes into the innermost
    module around all that it serves.
    """
    taps, pipe.circuit.taps = pipe.circuit.taps, {}
    lines: dict[object, list[tuple[Net, Tap]]] = defaultdict(list)
    for net, tap in taps.items():
        tap = tap._replace(source=tap.source.resolved, enable=tap.enable.resolved)
        lines[tap.source.net, tap.enable.key, tap.reset].append((net, tap))
    for line in lines.values():
        first = line[0][1]
        head, low, reached = whole(first.source.net), 0, 0
        for depth in sorted({tap.depth for _, tap in line}):
            served = [tap for _, tap in line if tap.depth >= depth]
            wanted = hull([tap.source for tap in served])
            here = [(net, tap) for net, tap in line if tap.depth == depth]
            holders = [tap for _, tap in here if tap.scope.holds_delays]
            with pipe.circuit.inside(_innermost_around(tap.scope for tap in holders or served)):
                x = head.bits(wanted.low - low, wanted.width)
                head = _section(pipe.on(first.enable), x, depth - reached, first)
            head.net.derived, low, reached = (wanted, f"d{depth}"), wanted.low, depth
            for net, tap in here:
                net.same_as = head.bits(tap.source.low - low, tap.source.width)
                head.net.name = head.net.name or net.name
