"""Functional coverage: which disturbances were seen in which kind of column."""

from collections.abc import Callable
from functools import cache

from cocotb_coverage.coverage import CoverCross, CoverPoint, coverage_db

from hermitian_testbench.layout import Layout

INPUT_EVENTS = ("source idle", "short frame", "reset of input")
OUTPUT_EVENTS = ("sink stall", "reset of output")
PARITY_COUNTS = ("no parity", "one parity", "some parity", "one message", "all parity", "syndromes")
PLACES = ("first column", "inner column", "last column")

Cell = tuple[str, str]


def _place(column: int, count: int) -> str:
    return PLACES[2] if column == count - 1 else PLACES[min(column, 1)]


def _cell(layout: Layout, column: int) -> Cell:
    count = layout.parity_counts[column]
    names = {layout.q - 1: 3, 1: 1, 0: 0, layout.q: 4}
    return PARITY_COUNTS[names.get(count, 2)], _place(column, layout.q**2)


@cache
def input_cells(layout: Layout) -> list[Cell]:
    """The kind of column in which each input beat starts."""
    return [_cell(layout, at // layout.q) for at in layout.input_positions[:: layout.lanes]]


@cache
def output_cells(layout: Layout) -> list[Cell]:
    """The kind of column of each output beat. A syndrome's column is its a."""
    columns = [column for _, column in layout.output_cells[:: layout.lanes]]
    if layout.kind == "encoder":
        return [_cell(layout, column) for column in columns]
    return [(PARITY_COUNTS[5], _place(column, layout.row_checks[0])) for column in columns]


def reachable(layout: Layout) -> set[str]:
    """The bins that this device can hit. A message's final beat cannot end it early."""
    cells = dict.fromkeys(INPUT_EVENTS, input_cells(layout))
    cells |= dict.fromkeys(OUTPUT_EVENTS, output_cells(layout))
    cells["short frame"] = input_cells(layout)[:-1]
    return {" / ".join((event, *cell)) for event in cells for cell in cells[event]}


class Coverage:
    """The cross of event, parity count and place, for one test."""

    def __init__(self, name: str) -> None:
        points = {"event": INPUT_EVENTS + OUTPUT_EVENTS, "parity": PARITY_COUNTS, "place": PLACES}
        self._cross = f"{name}.cross"

        def sample(event: str, parity: str, place: str) -> None:
            """The decorators below do the counting."""

        counted: Callable[[str, str, str], None] = sample
        declared = [
            CoverPoint(f"{name}.{point}", xf=lambda *values, at=at: values[at], bins=list(bins))
            for at, (point, bins) in enumerate(points.items())
        ]
        cross = CoverCross(self._cross, items=[f"{name}.{point}" for point in points])
        for decorator in (cross, *declared):
            counted = decorator(counted)
        self.sample = counted

    def hits(self) -> dict[str, int]:
        counts = coverage_db[self._cross].detailed_coverage
        return {" / ".join(key): count for key, count in counts.items() if count}
