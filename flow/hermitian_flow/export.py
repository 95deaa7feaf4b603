"""The export folder: a core with everything that a chip flow needs around it."""

import json
import random
from pathlib import Path

from hermitian.staircase import picture
from hermitian_hdl import CORES, Design
from hermitian_interface.layout import Beat, Layout
from hermitian_interface.ports import RULES, port_list
from hermitian_testbench.reference import Reference
from hermitian_tools import folders
from hermitian_tools.rendering import render


def _vectors(layout: Layout) -> tuple[list[Beat], list[Beat], int]:
    """The beats in and out, and the number of short frames among them.

    The words are a random one, a short frame, and a codeword without `tlast`.
    """
    rng, reference = random.Random(0), Reference(layout)

    def symbols(count: int) -> list[int]:
        return [rng.getrandbits(layout.width) for _ in range(count)]

    length = len(layout.input_positions)
    word = reference.codeword(symbols(layout.n - sum(layout.row_checks)))
    short = [symbols(layout.beats_in // 2 * layout.lanes)] if layout.beats_in > 1 else []
    frames = [symbols(length), *short, [word[at] for at in layout.input_positions]]
    beats_in, beats_out = [], []
    for index, frame in enumerate(frames):
        data = layout.pack(frame)
        marked = len(data) - 1 if index < len(frames) - 1 else None
        beats_in += [Beat(value, at == marked) for at, value in enumerate(data)]
        beats_out += layout.output_beats(reference.response(frame))
    return beats_in, beats_out, len(short)


def _memory_file(beats: list[Beat], data_width: int, heading: str) -> str:
    digits = data_width // 4
    lines = (f"{beat.user << 4 | beat.last:x}_{beat.data:0{digits}x}\n" for beat in beats)
    return f"// {heading}\n" + "".join(lines)


def export(design: Design, folder: Path) -> list[Path]:
    """Write the folder, and return its files. None of the user's own is overwritten."""
    name, manifest = design.module, design.manifest
    layout = design.layout
    beats_in, beats_out, short_frames = _vectors(layout)
    data_width = layout.ports["s_axis_tdata"][1]
    values = manifest | {
        "summary": CORES[design.core].summary,
        "staircase": picture(design.code.row_checks, columns=layout.columns),
        "layout": layout,
        "rules": RULES,
        "meanings": {port.name: port.meaning for port in port_list(layout.reset)} | layout.meanings,
        "reset_port": layout.reset_port,
        "data_width": data_width,
        "user_width": layout.ports["m_axis_tuser"][1],
        "vectors_in": len(beats_in),
        "vectors_out": len(beats_out),
        "short_frames": short_frames,
        "words": len(beats_out) // layout.beats_out,
    }
    files = {
        f"{name}.v": design.verilog,
        f"{name}.json": json.dumps(manifest, indent=2) + "\n",
        f"{name}_tb.v": render("hermitian_flow", "bench.v", **values),
        f"{name}_in.hex": _memory_file(beats_in, data_width, "tlast _ tdata"),
        f"{name}_out.hex": _memory_file(beats_out, data_width, "tuser, a digit for tlast _ tdata"),
        f"{name}.sdc": render("hermitian_flow", "constraints.sdc", **values),
        f"{name}.f": f"{name}.v\n",
        f"{name}.core": render("hermitian_flow", "fusesoc.core", **values),
        "README.md": render("hermitian_flow", "datasheet.md", **values),
    }
    return folders.publish(files, folder)
