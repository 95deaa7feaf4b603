"""The export folder: a core with everything that a chip flow needs around it."""

import json
from pathlib import Path

from hermitian.staircase import picture
from hermitian_flow.vectors import memory_file, vectors
from hermitian_hdl import CORES, Design
from hermitian_interface.ports import RULES, port_list
from hermitian_tools import folders
from hermitian_tools.rendering import render


def export(design: Design, folder: Path) -> list[Path]:
    """Write the folder, and return its files. None of the user's own is overwritten."""
    name, manifest = design.module, design.manifest
    layout = design.layout
    beats_in, beats_out, short_frames, errors, fails = vectors(design)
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
        "errors": errors,
        "fails": fails,
        "words": len(beats_out) // layout.beats_out,
    }
    files = {
        f"{name}.v": design.verilog,
        f"{name}.json": json.dumps(manifest, indent=2) + "\n",
        f"{name}_tb.v": render("hermitian_flow", "bench.v", **values),
        f"{name}_in.hex": memory_file(beats_in, data_width, "tlast _ tdata"),
        f"{name}_out.hex": memory_file(beats_out, data_width, "tuser, a digit for tlast _ tdata"),
        f"{name}.sdc": render("hermitian_flow", "constraints.sdc", **values),
        f"{name}.f": f"{name}.v\n",
        f"{name}.core": render("hermitian_flow", "fusesoc.core", **values),
        "README.md": render("hermitian_flow", "datasheet.md", **values),
    }
    return folders.publish(files, folder)
