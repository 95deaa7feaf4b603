"""How area, clock rate and time grow with q: a table and a plot."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from benchmarks import designs, series, tables
from hermitian import HermitianCode
from hermitian_flow.synth.result import Result

PLOT_FILE = "growth.svg"
LARGEST_MATRIX_Q = 8  # beyond this, a rival's synthesis and check take longer than all the rest
# The order of the area in symbols, for the two series.
_ORDERS = {
    "serial": ("q³", "q²"),
    "compact": ("q³", "q²"),
    "parallel": ("q³", "q²"),
    designs.GROEBNER: ("q⁴", "q³"),
    designs.GENERATOR_MATRIX: ("q⁶", "q⁵"),
}
_SERIES = (series.FIXED_RATE, series.FEW_CHECKS)
Curve = Mapping[int, tuple[designs.Entry, Result]]  # by q


def _codes(name: str, design: str, largest: int) -> list[HermitianCode]:
    is_matrix = design in (designs.GENERATOR_MATRIX, designs.GROEBNER)
    return series.codes(name, min(largest, LARGEST_MATRIX_Q) if is_matrix else largest)


def _columns(entry: designs.Entry, found: Result) -> dict[str, float]:
    return {
        "LUTs": found.area["luts"],
        "Flip-flops": found.area["flip_flops"],
        "MHz, cells only": found.clock_mhz or 0,
        "Clocks a word": entry.clocks_per_word,
    }


def _orders(curves: Mapping[tuple[str, str], Curve]) -> str:
    rows, columns = [], ("LUTs", "Flip-flops")
    for (name, design), curve in curves.items():
        points = [_columns(*point) for point in curve.values()]
        fitted = (tables.order([each[column] for each in points]) for column in columns)
        rows.append([name, design, _ORDERS[design][_SERIES.index(name)], *fitted])
    return tables.table(["Series", "Design", "Expected area", *columns], rows)


def _plot(curves: Mapping[tuple[str, str], Curve], baseline: dict[str, float], path: Path) -> None:
    """Each series has its own row. Designs are set a little apart, since some have equal values."""
    figure = Figure(figsize=(11, 6), layout="constrained")
    columns = ("LUTs", "Flip-flops", "MHz, cells only", "Clocks a word")
    sizes = sorted({q for curve in curves.values() for q in curve})
    rows = figure.subplots(len(_SERIES), len(columns), sharex=True, sharey="col")
    for (name, panels), column in product(zip(_SERIES, rows, strict=True), columns):
        axes = panels[columns.index(column)]
        for at, design in enumerate(_ORDERS):
            curve, nudge = curves[name, design], 1.06 ** (at - 2)
            values = [_columns(*point)[column] for point in curve.values()]
            axes.plot(
                [q * nudge for q in curve], values, marker="os^vD"[at], ms=4, lw=1, label=design
            )
        axes.axhline(baseline[column], color="grey", linestyle=":", label="Reed-Solomon (255, 223)")
        axes.set(
            title=f"{column}\n{name}", xscale="log", yscale="linear" if "MHz" in column else "log"
        )
        axes.set_xticks(sizes, [f"q = {q}" if q == 2 else str(q) for q in sizes])
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    legend = rows[0][0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=len(_ORDERS) + 1, frameon=False)
    with matplotlib.rc_context({"svg.hashsalt": "growth", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def report(folder: Path, jobs: int, largest: int) -> str:
    codes = {(name, each): _codes(name, each, largest) for name in _SERIES for each in _ORDERS}
    wanted = dict.fromkeys(
        (design, code) for (_, design), listed in codes.items() for code in listed
    )
    entries = (designs.hermitian(*each) for each in wanted)
    found = dict(zip(wanted, designs.measure(entries, "xc7", folder, jobs), strict=True))
    curves = {key: {code.q: found[key[1], code] for code in codes[key]} for key in codes}
    (baseline,) = designs.measure([designs.of_reed_solomon()], "xc7", folder, jobs)
    _plot(curves, _columns(*baseline), folder / PLOT_FILE)
    plot = f"![Area, clock rate and time against q]({PLOT_FILE})"
    return f"## Growth with q\n\n{plot}\n\n{_orders(curves)}"
