"""Area and clock rate from open synthesis tools."""

from pathlib import Path

from hermitian_flow.liberty.library import Library
from hermitian_flow.synth import asic, lattice, xc7
from hermitian_flow.synth.result import RAMS_FILE, SOURCE_FILE, Result

__all__ = ["TARGETS", "Result", "asic", "lattice", "synthesize"]

TARGETS = ("xc7", "ice40", "ecp5", "asic")


def synthesize(
    verilog: str,
    top: str,
    target: str,
    folder: Path,
    *,
    library: Library | None = None,
    seeds: int = 1,
    length: int = 0,
    rams: str = "",
) -> Result:
    """Run a target's flow in `folder`. Place and route keeps the best of `seeds` tries.

    `length` is the code's. Past 4,096 symbols the xc7 flow leaves out its slowest passes.
    The modules in `rams` stay black boxes, except in a flow that places and routes. Every netlist
    is checked, and one that differs from its Verilog raises `WrongNetlist`.
    """
    if target not in TARGETS:
        raise ValueError(f"target must be one of {', '.join(TARGETS)}, not {target!r}")
    if target in lattice.FAMILIES:
        verilog += rams
    elif rams:
        (folder / RAMS_FILE).write_text(rams, "utf-8")
    (folder / SOURCE_FILE).write_text(verilog, "utf-8")
    if target == "asic":
        return asic.run(top, folder, library or asic.library_of())
    if target == "xc7":
        return xc7.run(top, folder, huge=length > 4096)
    return lattice.run(top, folder, lattice.FAMILIES[target], seeds)
