"""The facts about a core that scripts and benches read from NAME.json."""

from collections.abc import Mapping
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from hermitian_interface.options import OPTIONS
from hermitian_interface.ports import MANIFEST_FORMAT

if TYPE_CHECKING:
    from hermitian_hdl.design import Design


def _frame_codes(design: "Design") -> list[dict[str, Any]]:
    """Each code that a control beat can choose, by its number."""
    return [
        {"d": code.d, "checks": code.n - code.k, "row_checks": [*code.row_checks]}
        | {"least_n": design.interface.lengths(number)[0]}
        for number, code in enumerate(design.plan.codes)
    ]


def outline(design: "Design", timing: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """`own` has the options that only some cores take."""
    code, interface, dropped = design.code, design.interface, design.code.dropped_columns
    exponent, end = (f"(column + {dropped})", "n / q") if dropped else ("column", "q^2")
    return {
        "format": MANIFEST_FORMAT,
        "generator": version("hermitian"),
        "name": design.module,
        "core": design.core,
        "kind": interface.kind,
        "code": {
            "q": code.q,
            "n": code.n,
            "k": code.k,
            "d": code.d,
            "m": code.m,
            "row_checks": list(code.row_checks),
        },
        "field": {
            "order": code.field.order,
            "poly": int(code.field.irreducible_poly),
            "polynomial": code.polynomial,
            "epsilon": int(code.curve.epsilon),
            "y0": int(code.curve.y0),
        },
        "symbol_order": {
            "position": "column * q + row",
            "columns": f"x = epsilon^{exponent}, and x = 0 in the last column",
            "rows": "beta = 0, then epsilon^((q + 1) * (row - 1))",
            "parity": f"row i of column j, where j >= {end} - row_checks[q - 1 - i]",
            "syndromes": "S(a,b) for a < row_checks[b], by a, then b",
            "lanes": "lane 0 is the low end of tdata and the earliest symbol",
        },
        "symbol_width": code.field.degree,
        "lane_width": interface.lane_width,
        "lanes": interface.lanes,
        "beats_in": interface.beats_in,
        "beats_out": interface.beats_out,
        **timing,
        **own,
        **({"distances": [*design.distances]} if "distances" in own else {}),
        **({"frame_codes": _frame_codes(design)} if design.per_frame else {}),
        **{each.name: value for each, value in design.changed_options.items() if each.replaces},
        **{each.name: getattr(design, each.name) for each in OPTIONS if each.choices},
        "ports": {
            name: {"direction": direction, "width": width}
            for name, (direction, width) in interface.ports.items()
        },
    }
