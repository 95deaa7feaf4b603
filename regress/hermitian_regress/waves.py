"""A short run to look at: its VCD, a GTKWave layout, and a timing diagram."""

import io
from pathlib import Path

from vcd.gtkw import GTKWSave

from hermitian_hdl import CORES, Design
from hermitian_regress import device, launching, simulators
from hermitian_regress.dump import Dump
from hermitian_regress.timing_diagram import timing_diagram
from hermitian_testbench.records import Outcome, Settings
from hermitian_tools import folders


def gtkwave_layout(design: Design, vcd: Path, saved_as: Path) -> str:
    """A save file that groups the ports and the paper's modules, for `vcd` once it is `saved_as`.

    Someone else's Verilog may lack the inner signals, which are then left out.
    """
    ports = {name: name for name in design.manifest["ports"]}
    widths = Dump(vcd, design.module).widths
    text = io.StringIO()
    layout = GTKWSave(text)
    layout.dumpfile(str(saved_as.absolute()))
    layout.savefile(str(saved_as.absolute().with_suffix(".gtkw")))
    layout.size(1600, 1000)
    layout.zoom_markers(zoom=-16.0)
    layout.signals_width(300)
    for title, signals in {"Ports": ports, **CORES[design.core].probes}.items():
        with layout.group(title):
            for label, signal in signals.items():
                if signal in widths:
                    bits = f"[{widths[signal] - 1}:0]" if widths[signal] > 1 else ""
                    counts = bits and title == "Position"
                    name = f"{design.module}.{signal}{bits}"
                    layout.trace(name, alias=label, datafmt="dec" if counts else "hex")
    return text.getvalue()


def waves(design: Design, folder: Path, seed: int = 1) -> tuple[Outcome, list[Path]]:
    """Simulate under the scoreboard, and write NAME.vcd, NAME.gtkw and NAME.svg."""
    name = design.module
    simulators.require("icarus")
    with folders.scratch() as work:
        simulation = simulators.Simulation(work, device.write(device.converted(design), work), name)
        (outcome,) = simulation.run(Settings(design.manifest, ["showcase"], seed, 1), dump_from=0)
        vcd = work / launching.VCD_FILE
        if not outcome.clocks:
            return outcome, []
        files: dict[str, str | Path] = {
            f"{name}.vcd": vcd,
            f"{name}.gtkw": gtkwave_layout(design, vcd, folder / f"{name}.vcd"),
            f"{name}.svg": timing_diagram(Dump(vcd, name), design),
        }
        return outcome, folders.publish(files, folder)
