"""What `--never-stall` and `--with-erasures` do for a link: late words, and clocks."""

from collections.abc import Sequence

import numpy as np

from benchmarks import tables
from benchmarks.decoder_clocks import Damage, measure, scored
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.decoder.timing import load
from hermitian_interface.kinds.decoder import LATE
from hermitian_regress.streaming import compiled
from hermitian_tools import tools

_WORDS, _STORM, _AFTER = 2000, 300, 100
_RANDOM = [Damage(erasures=count) for count in (1, 8, 20, 60, 196, 392)]
_RUNS = [Damage(erasures=count, is_burst=True) for count in (16, 196, 392)]
_DAMAGES = [*_RANDOM, Damage(98, erasures=196), *_RUNS]


def on_a_line(design: Design, storm: Damage, simulator: str = "verilator") -> list[object]:
    """A row of the table: the core at its own error rate, and then through a storm."""
    code, usual = design.code, Damage(rate=design.ser or 0)
    spells = [
        usual.patterns(code, _WORDS),
        storm.patterns(code, _STORM),
        usual.patterns(code, _AFTER),
    ]
    with compiled(design, simulator) as play:
        found = scored(play, code, np.concatenate(spells))
    if found.refusals:
        raise tools.ToolError(f"the input of {design.module} waited for {found.refusals} clocks")
    calm, stormy, after = np.split(found.counts == LATE, [_WORDS, _WORDS + _STORM])
    in_model = load.late_words(design.parameters, usual.rate)
    last = int(np.flatnonzero(after).max(initial=-1)) + 1
    facts = [
        f"[{code.n}, {code.k}]",
        f"{usual.rate:g}",
        design.unroll,
        design.parameters.buffer_slots,
    ]
    return [*facts, in_model, int(calm.sum()), storm, f"{1 - stormy.mean():.0%}", last]


def _clocks(design: Design) -> Sequence[float]:
    return measure(design, _DAMAGES, [])[0]


def report(jobs: int) -> str:
    code, g709 = HermitianCode(16, k=3584), HermitianCode(16, k=3824, n=4080)
    lines = [
        (Design(each, "decoder", ser=ser, never_stall=True), Damage(each.t))
        for each, ser in ((code, 0.028), (g709, 0.0067), (code, 0.005))
    ]
    erasing = [Design(code, "decoder", unroll=u, with_erasures=True) for u in (16, 2, 1)]
    assert all(design.verilog for design in (*dict(lines), *erasing))  # not in two threads
    rows = [*tools.in_parallel(lambda line: on_a_line(*line), lines, jobs)]
    periods = [*tools.in_parallel(_clocks, erasing, jobs)]

    heading = ["Code", "`--ser`", "`--unroll`", "Buffer, in words"]
    heading += [f"Late of {load.LINE_WORDS:,}, in the model", f"Of {_WORDS:,}, in Verilator"]
    heading += ["Storm", "Corrected in it", "Words until recovery"]
    by_erasures = tables.table(
        ["Damage to every word", *(f"`--unroll {each.unroll}`" for each in erasing[::-1])],
        zip(_DAMAGES, *periods[::-1], strict=True),
    )
    return f"## The decoder's options\n\n{tables.table(heading, rows[::-1])}\n{by_erasures}"
