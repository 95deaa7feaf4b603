"""Multipliers and registers, counted in the MyHDL design before any synthesis."""

from typing import Any, NamedTuple

import numpy as np

from benchmarks import series, tables
from hermitian_hdl import CORES, Design
from hermitian_hdl.blocks import linear, row_scaling


class Census(NamedTuple):
    """A multiplier is a general one, or a product by a constant other than 0 and 1."""

    multipliers: int
    register_bits: int


def _count(instance: Any) -> Census:
    if not hasattr(instance, "subs"):
        return Census(0, sum(map(len, getattr(instance, "sigregs", ()))))
    if instance.func is linear.multiply.func:
        return Census(int(np.count_nonzero(np.asarray(instance.args[2]) > 1)), 0)
    if instance.func in (row_scaling.scale.func, row_scaling.by_constant.func):
        return Census(1, 0)
    return Census(*map(sum, zip(Census(0, 0), *map(_count, instance.subs), strict=True)))


def census(design: Design) -> Census:
    return _count(design.elaborate())


def report(largest: int) -> str:
    rows = []
    for name in (series.FEW_CHECKS, series.FIXED_RATE):
        codes = series.codes(name, largest)
        for core in CORES:
            counts = {code.q: census(Design(code, core)) for code in codes}
            multipliers = {q: each.multipliers for q, each in counts.items()}
            symbols = {c.q: counts[c.q].register_bits // c.field.degree for c in codes}
            for label, found in (("multipliers", multipliers), ("symbol registers", symbols)):
                growth = tables.order([*found.values()])
                rows.append([name, f"`{core}`", label, *map(found.get, series.SIZES), growth])
    heading = ["Series", "Core", "Count", *(f"q = {q}" for q in series.SIZES), "Growth"]
    return tables.markdown("Multipliers and registers", heading, rows)
