"""The way back from a design to the command line that chooses it."""

from collections.abc import Sequence

from hermitian import HermitianCode
from hermitian_hdl.design import Design


def code_arguments(code: HermitianCode) -> list[str]:
    """The command-line arguments that choose this code."""
    listed = ",".join(map(str, code.row_checks))
    checks = ["--row-checks", listed] if code.m is None else ["--m", str(code.m)]
    usual = code.field is HermitianCode(code.q, k=1).field
    poly = [] if usual else ["--poly", str(int(code.field.irreducible_poly))]
    length = ["--n", str(code.n)] if code.dropped_columns else []
    return ["--q", str(code.q), *length, *checks, *poly]


def design_arguments(design: Design, verilog: Sequence[str] = ()) -> list[str]:
    """The command-line arguments that choose this design, or the files that stand in for it."""
    words = [*code_arguments(design.code), "--core", design.core, *design.option_arguments]
    words += ["--name", design.name] if design.name else []
    return words + [word for path in verilog for word in ("--verilog", path)]
