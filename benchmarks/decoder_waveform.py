"""The annotated waveform of docs/decoder.md, drawn from a simulation."""

from bisect import bisect
from collections.abc import Callable
from functools import partial
from itertools import groupby
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hermitian import HermitianCode
from hermitian_hdl import CORES, Design
from hermitian_regress.dump import Dump
from hermitian_regress.waves import waves
from hermitian_tools import folders, tools

PLOT_FILE = "decoder.svg"
# By position, in words of zeros
_ERRORS: list[dict[int, int]] = [{5: 7, 22: 1, 43: 12}, {30: 2}, {9: 3}, {}]
_SOLVER = ("locating", "sweeping", "voting", "copying")
_CHIEN_FORNEY = ("evaluating", "searching", "valuing")
_COLOURS = ("#1f6fb2", "#d9731a", "#8a4fb0", "#3b8f4a")  # by word
_NOTES_AFTER = {
    "s_axis_tvalid": "Four words come in: with three errors, two with one, and a clean one.",
    "delivering": "The orange word goes to the other engine, and the clean one to none.",
}
_NOTES_BEFORE = {
    "voting": "The code does not check S₂₄ and S₂₅.",
    "copying": "The locators go to the Chien search, and the next word begins.",
    "evaluating": "Ω for one locator, and then for the next",
    "searching": "One scan finds the roots, and a second their values.",
    "valuing": "Five columns have a root.",
    "m_axis_tvalid": "The messages leave in order, so the clean word has to wait.",
}


def _simulated() -> dict[str, list[int]]:
    design = Design(HermitianCode(4, m=23), "decoder", "decoder", unroll=4)
    frames = [[errors.get(at, 0) for at in range(design.code.n)] for errors in _ERRORS]
    probes = CORES["decoder"].probes
    paths = {name: name for name in ("s_axis_tvalid", "m_axis_tvalid", "m_axis_tlast")}
    with folders.scratch() as folder:
        if failed := waves(design, folder, frames=frames)[0]:
            raise tools.ToolError(failed.failure)
        dump = Dump(folder / "decoder.vcd", "decoder")
        every = paths | probes["Phase"] | probes["Position"]
        found = {name: [x or 0 for x in dump.sampled(path)] for name, path in every.items()}
    first = found["s_axis_tvalid"].index(1)
    return {name: values[first:] for name, values in found.items()}


def _stretches(values: list[int]) -> list[tuple[int, int, int]]:
    """The first clock, the length and the value of each run of one value."""
    runs = ([*run] for _, run in groupby(range(len(values)), values.__getitem__))
    return [(run[0], len(run), values[run[0]]) for run in runs]


def _word_of(name: str, signals: dict[str, list[int]]) -> Callable[[int], int]:
    """The word that a signal belongs to on each clock. The first engine gets every other one."""
    if name == "s_axis_tvalid":
        beats = [clock for clock, valid in enumerate(signals[name]) if valid]
        return partial(bisect, beats[:: len(beats) // len(_ERRORS)][1 : len(_ERRORS)])
    lead = {"m_axis_tvalid": "m_axis_tlast", "delivering": name}.get(name, "locating")
    ends = [start + length for start, length, high in _stretches(signals[lead]) if high]
    changes = ends[1:] if name in _CHIEN_FORNEY else ends
    return lambda clock: bisect(changes, clock) * (2 if lead == "locating" else 1)


def _draw_flag(axes: Axes, row: int, values: list[int], word_of: Callable[[int], int]) -> None:
    words = [word_of(clock) if high else -1 for clock, high in enumerate(values)]
    for start, length, word in _stretches(words):
        if word >= 0:
            axes.broken_barh([(start, length)], (row - 0.3, 0.6), color=_COLOURS[word], lw=0)


def draw(folder: Path) -> str:
    signals = _simulated()
    rows = ["s_axis_tvalid", "delivering", *_SOLVER, *_CHIEN_FORNEY, "m_axis_tvalid"]
    figure = Figure(figsize=(9, 5), layout="constrained")
    flags, counts = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    for row, name in enumerate(rows):
        _draw_flag(flags, row, signals[name], _word_of(name, signals))
        high = [clock for clock, value in enumerate(signals[name]) if value]
        flags.text(high[-1] + 10, row, _NOTES_AFTER.get(name, ""), va="center", size=9)
        flags.text(high[0] - 10, row, _NOTES_BEFORE.get(name, ""), va="center", ha="right", size=9)
    flags.set_yticks(range(len(rows)), rows, family="monospace")
    flags.set_ylim(len(rows) - 0.4, -0.6)
    for name, label, style in (("step_m", "step m", "-"), ("errors_found", "errors found", "--")):
        counts.step(range(len(signals[name])), signals[name], style, c="#444", lw=1, label=label)
    counts.legend(loc="upper left", frameon=False, fontsize=9)
    counts.set(xlabel="clock", xlim=(0, len(signals["step_m"])))
    with matplotlib.rc_context({"svg.hashsalt": "decoder", "svg.fonttype": "none"}):
        figure.savefig(folder / PLOT_FILE, metadata={"Date": None, "Creator": None})
    return f"## The decoder's waveform\n\n![A decoder's phases over four words]({PLOT_FILE})\n"
