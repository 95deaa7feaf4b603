"""One run through qflow, from a netlist to a checked layout."""

from typing import NamedTuple

from hermitian_flow.layout import reports
from hermitian_flow.layout.geometry import Geometry
from hermitian_flow.layout.netlists import Routed
from hermitian_flow.layout.qflow import TECHNOLOGY, Project
from hermitian_flow.synth.netlist import Netlist
from hermitian_flow.synth.owners import Owners
from hermitian_flow.synth.result import LayoutFigures
from hermitian_tools.gates.circuit import Bit


def _unused_inputs(netlist: Netlist) -> int:
    sides = {"input": set[Bit](), "output": set[Bit]()}
    for port in netlist.ports.values():
        sides[port["direction"]].update(port["bits"])
    read = {bit for cell in netlist.cells for bit in netlist.pins(cell, "input").values()}
    return len(sides["input"] - read - sides["output"])


class Defects(NamedTuple):
    """What another placement may cure. Only LVS finds a net that the router wrongly thinks done."""

    failed_routes: int
    lvs_errors: int
    misses_hold: bool


class Attempt:
    """`timing` is vesta's log, or empty if some net has no wire to time."""

    def __init__(self, project: Project, owners: Owners) -> None:
        self.project = project
        project.run("synthesize")  # adds the clock tree
        project.run("place")
        failed = reports.failed_routes(project.route())
        self.routed = Routed(project.netlist, owners)
        cell_shapes = (TECHNOLOGY / "osu018_stdcells.lef").read_text("utf-8")
        self.geometry = Geometry(project.layout, cell_shapes)
        self.timing = "" if failed else project.run("backanno")
        project.run("migrate", may_fail=True)  # extracts the circuit for LVS
        width, height = self.geometry.size
        self.figures: LayoutFigures = {
            "die_um": [width, height],
            "die_area_um2": round(width * height, 2),
            "cells": len(self.routed.cells),
            "nets": self.geometry.nets,
            "failed_routes": failed,
            "hold_met": reports.hold_met(self.timing),
            "unused_inputs": _unused_inputs(owners.netlist),
            "drc_errors": reports.drc_errors(project.run("drc", may_fail=True)),
            "lvs_errors": reports.lvs_errors(project.run("lvs", may_fail=True)),
        }
        misses_hold = self.figures["hold_met"] is False
        self.defects = Defects(failed, self.figures["lvs_errors"] or 0, misses_hold)
