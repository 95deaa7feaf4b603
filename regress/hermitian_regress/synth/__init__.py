"""Area and clock rate from open synthesis tools."""

from pathlib import Path

from hermitian_regress.synth import asic, lattice, xc7
from hermitian_regress.synth.result import SOURCE_FILE, Result

TARGETS = ("xc7", "ice40", "ecp5", "asic")


def synthesize(
    verilog: str,
    top: str,
    target: str,
    folder: Path,
    *,
    liberty: Path | None = None,
    seeds: int = 1,
    length: int = 0,
) -> Result:
    """Run a target's flow in `folder`. Place and route keeps the best of `seeds` tries.

    `length` is the code's. Past 4,096 symbols the xc7 flow leaves out its slowest passes.
    """
    if target not in TARGETS:
        raise ValueError(f"target must be one of {', '.join(TARGETS)}, not {target!r}")
    if liberty and target != "asic":
        raise ValueError(f"a Liberty file is for the asic target, not for {target}")
    (folder / SOURCE_FILE).write_text(verilog, "utf-8")
    if target == "xc7":
        return xc7.run(top, folder, huge=length > 4096)
    if target == "asic":
        return asic.run(top, folder, liberty)
    return lattice.run(top, folder, lattice.FAMILIES[target], seeds)
