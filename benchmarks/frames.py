"""What `--distances` and `--channels` cost in area, and what a frame's shape costs in clocks."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import designs, tables
from benchmarks.decoder_area import block_rams
from benchmarks.decoder_clocks import Damage
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_interface.controls import Control
from hermitian_regress import plain_bench
from hermitian_regress.plain_scoring import Scored
from hermitian_testbench.reference import code_of
from hermitian_tools import folders, tools

_DISTANCES = (21, 65, 129, 257)
_OPTIONS: list[dict[str, Any]] = [{}, {"distances": _DISTANCES}, {"channels": 4}, {"channels": 16}]
_FRAMES = [
    *((Control(368, 1), Damage(errors)) for errors in (0, 1, 3, 10)),
    (Control(1024, 2), Damage(8)),
    *((Control(4096), Damage(errors)) for errors in (3, 196)),
]
_WORDS = 8

Case = tuple[Control | None, Damage]


def _area(code: HermitianCode, folder: Path, jobs: int) -> str:
    cores = [
        Design(code, x, **each) for x in ("compact", "syndrome", "decoder") for each in _OPTIONS
    ]
    cores += [Design(code, "decoder", unroll=2, **each) for each in _OPTIONS[:2]]
    measured = designs.measure(map(designs.of_design, cores), "xc7", folder, jobs)
    rows, plain = [], 0.0
    for design, (_, found) in zip(cores, measured, strict=True):
        flags = [
            f"`{x.flag} {x.text(y)}`" for x, y in design.changed_options.items() if y is not True
        ]
        luts = found.area["luts"]
        plain = plain if design.interface.is_reshaped else luts
        more = f"{luts / plain - 1:.0%}" if design.interface.is_reshaped else ""
        row = luts, more, found.area["flip_flops"], block_rams(found), found.clock_mhz
        rows.append([f"`{design.core}`", ", ".join(flags[::-1]), *row])
    heading = ["Core", "Options", "LUTs", "More than without", "Flip-flops"]
    return tables.table([*heading, "Block RAMs of 18 kbit", "MHz, cells only"], rows)


def _frames(design: Design, control: Control | None, damage: Damage) -> list[plain_bench.Frame]:
    """Each word of a frame has the damage."""
    beat = control and control.tdata
    code = code_of(design.interface.framed(beat))
    errors = damage.patterns(code, _WORDS * design.channels)
    words = np.asarray(code.encode(code.field.Random((len(errors), code.k), seed=1))) ^ errors
    frames = words.reshape(_WORDS, design.channels, -1).swapaxes(1, 2).reshape(_WORDS, -1)
    return [plain_bench.Frame(each, is_awaited=True, control=beat) for each in frames.tolist()]


def latencies(design: Design, cases: Sequence[Case], simulator: str = "verilator") -> list[float]:
    """For each case, the mean clocks from a lone frame's first beat in to its first beat out.
    Raises `ToolError` unless every answer is the model's."""
    frames = [frame for case in cases for frame in _frames(design, *case)]
    with folders.scratch() as folder:
        (folder / "core.v").write_text(design.verilog, "utf-8")
        command = plain_bench.build(design, folder, ["core.v"], simulator)
        if failure := Scored("frames", design, frames).play(folder, command).outcome.failure:
            raise tools.ToolError(f"{design.module}: {failure}")
        record = plain_bench.play(design, folder, command, plain_bench.script(design, frames))
    assert not isinstance(record, str)
    return (record.starts - record.entries).reshape(len(cases), -1).mean(axis=1).tolist()


def report(folder: Path, jobs: int) -> str:
    code = HermitianCode(16, k=3584)
    framed = Design(code, "decoder", distances=_DISTANCES)
    by_shape = [
        [control.n, framed.interface.framed(control.tdata).distance, damage, clocks]
        for (control, damage), clocks in zip(_FRAMES, latencies(framed, _FRAMES), strict=True)
    ]
    by_channels = [
        [
            channels,
            channels * code.t,
            Design(code, "compact", channels=channels).outline["latency"],
            *latencies(Design(code, "decoder", channels=channels), [(None, Damage())]),
        ]
        for channels in (1, 4, 16)
    ]
    heading = ["`--channels`", "Longest burst", "Latency of `compact`", "Of the decoder"]
    return (
        f"## Frames and channels\n\n{_area(code, folder, jobs)}\n"
        f"{tables.table(['n', 'd', 'Errors', 'Latency'], by_shape)}\n"
        f"{tables.table(heading, by_channels)}"
    )
