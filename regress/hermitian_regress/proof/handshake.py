"""The port rules for every pattern of stalls, frames and resets, by model checking.

Yosys's `sat` searches every trace of the first clocks. The `pdr` engine of its ABC then finds an
inductive invariant, which extends the result to traces of any length.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from hermitian_regress import tools
from hermitian_regress.proof.netlist import NotProved, reading
from hermitian_regress.rendering import render
from hermitian_testbench.layout import Layout

LARGEST_Q = 4
SAT_CLOCKS = 24
TRACE_FILE = "handshake.vcd"
_PDR_SECONDS = 240
_TOP = "hermitian_rules$"
RULES = {
    "unsteady": "rule 1: an offered beat changes or is withdrawn",
    "unowed": "rule 1: a beat comes when no word is due",
    "misplaced": "rule 1: tlast or tuser is out of step, so a beat was lost or repeated",
    "starved": "rules 2 and 3: a whole frame is in, but no beat is offered",
    "refused": "rule 1: the core takes no input, though it has nothing to send",
    "miscounted": "rule 4: event_short_frame does not match the early tlasts",
    "remembered": "rule 5: a beat is on offer after a reset",
}


class RuleBroken(Exception):
    """`TRACE_FILE` shows how."""


def _search(folder: Path, clocks: int, signal: str) -> str | None:
    """The model of a trace on which `signal` rises within so many clocks, if there is one."""
    command = f"sat -seq {clocks} -prove {signal} 0 -show-ports -dump_vcd {TRACE_FILE}"
    log = tools.yosys(["read_rtlil rules.il", command], folder, "sat")
    if "SAT proof finished - no model found: SUCCESS" in log:
        return None
    return log


def _first_broken(model: str) -> str:
    rises = re.findall(rf"^\s+(\d+) \\({'|'.join(RULES)})\s+1\s", model, re.MULTILINE)
    return f"{RULES[rises[0][1]]}, at clock {rises[0][0]}"


def prove_handshake(sources: Sequence[str], top: str, layout: Layout, folder: Path) -> None:
    """Raise `RuleBroken` or `NotProved` unless the rules hold for all time."""
    users = [beat.user for beat in layout.output_beats([0] * layout.n)]
    monitor = render("rules.v", top=_TOP, core=top, layout=layout, users=users, rules=RULES)
    (folder / "rules$.v").write_text(monitor)
    script = [*reading([*sources, "rules$.v"], _TOP), "proc", "memory_collect", "memory_map"]
    script += [f"setattr -unset init * {_TOP} %d", "flatten", "async2sync", "dffunmap"]
    script += ["setundef -undriven -anyseq", "opt_expr -keepdc", "techmap", "opt_expr -keepdc"]
    script += ["opt_merge -keepdc", "opt_clean", "write_rtlil rules.il"]
    script += [
        "delete -output o:* o:broken %d",
        "aigmap",
        "opt_clean",
        "write_aiger -zinit rules.aig",
    ]
    tools.yosys(script, folder, "rules")

    model = _search(folder, SAT_CLOCKS, "broken")
    if model is None:
        engine = f"read_aiger rules.aig; strash; scorr; pdr -T {_PDR_SECONDS}"
        log = tools.check(["yosys-abc", "-c", engine], folder, "pdr.log")
        if "Property proved" in log:
            return
        depth = re.search(r"was asserted in frame (\d+)", log)
        model = _search(folder, int(depth[1]) + 1, "broken") if depth else None
    if model is None:
        raise NotProved(f"the handshake rules hold for {SAT_CLOCKS} clocks, but induction gave up")
    raise RuleBroken(_first_broken(model))
