"""Multipliers and registers, counted in the MyHDL design before any synthesis."""

from typing import NamedTuple

from benchmarks import designs, series, tables
from hermitian_hdl import Design


class Census(NamedTuple):
    """A multiplier is a general one, or a product by a constant other than 0 and 1."""

    multipliers: int
    register_bits: int


def census(design: Design) -> Census:
    modules = [*design.describe().top.walk()]
    clocked = (p for each in modules for p in each.processes if p.clock is not None)
    registers = (wire for process in clocked for wire in process.writes)
    bits = sum(wire.width * (wire.net.words or 1) for wire in registers)
    return Census(sum(each.scope.multipliers for each in modules), bits)


def report(largest: int) -> str:
    rows, sizes = [], [q for q in series.SIZES if q <= largest]
    for name in (series.FEW_CHECKS, series.FIXED_RATE):
        codes = series.codes(name, largest)
        for core in designs.LINEAR_CORES:
            counts = {code.q: census(Design(code, core)) for code in codes}
            multipliers = {q: each.multipliers for q, each in counts.items()}
            symbols = {c.q: counts[c.q].register_bits // c.field.degree for c in codes}
            for label, found in (("multipliers", multipliers), ("symbol registers", symbols)):
                growth = tables.order([*found.values()])
                rows.append([name, f"`{core}`", label, *map(found.get, sizes), growth])
    heading = ["Series", "Core", "Count", *(f"q = {q}" for q in sizes), "Growth"]
    return tables.markdown("Multipliers and registers", heading, rows)
