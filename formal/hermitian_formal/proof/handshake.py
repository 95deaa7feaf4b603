"""The port rules for every pattern of stalls, frames and resets, by model checking.

This is the second opinion, for a small core that the search in `stalls` could not settle.

Yosys's `sat` tries each rule by temporal induction. That settles the local rules, and checks the
others on every trace of the first clocks. Those others depend on counts that a stall can hold for
ever, so Yosys's ABC finishes them: it finds an invariant, or else visits every reachable state.
"""

from collections.abc import Sequence
from pathlib import Path

from hermitian_formal.proof import reachability
from hermitian_formal.proof.netlist import reading
from hermitian_interface.layout import Layout
from hermitian_tools import tools
from hermitian_tools.rendering import render

LARGEST_Q = 4
_SAT_CLOCKS = 14
_LONGEST_TRACE = 128  # clocks. Yosys needs gigabytes to rebuild a much longer one.
_ENGINES = (
    ("pdr -C 10000 -F 12", 30.0),
    (f"bmc3 -F {_LONGEST_TRACE}", 1.0),
    (reachability.VISIT_ALL_STATES, 30.0),
)
_TOP = "hermitian_rules$"
RULES = {
    "unsteady": "rule 1: an offered beat changes or is withdrawn",
    "unowed": "rule 1: a beat comes when no word is due",
    "hoarded": "rule 1: 15 frames have gone in and not come out",
    "misplaced": "rule 1: tlast is out of step, so a beat was lost or repeated",
    "mislabelled": "m_axis_tuser is set or clear in the wrong place",
    "starved": "rules 2 and 3: a whole frame is in, but no beat is offered",
    "refused": "rule 1: the core takes no input, though it has nothing to send",
    "miscounted": "rule 4: event_short_frame does not match the early tlasts",
    "remembered": "rule 5: a beat is on offer after a reset",
}


class RuleBroken(Exception):
    """`waveform` is a VCD of how, if that is short enough."""

    def __init__(self, rule: str, waveform: str | None) -> None:
        super().__init__(rule)
        self.waveform = waveform


def _prove_rule(rule: str, parent: Path) -> bool:
    folder = parent / rule
    folder.mkdir(exist_ok=True)
    cone = ["read_rtlil ../rules.il", f"delete -output o:* o:{rule} %d", "opt_clean"]
    induction = f"sat -tempinduct -maxsteps {_SAT_CLOCKS} -prove {rule} 0"
    log = tools.yosys([*cone, induction, "aigmap", "write_aiger -zinit rule.aig"], folder, "sat")
    if "Induction step proven: SUCCESS" in log:
        return True
    answer = reachability.can_rise(folder, "rule.aig", _ENGINES)
    if answer.rises:
        cause = f"{RULES[rule]}, {answer.clocks - 1} clocks after the reset"
        if answer.clocks > _LONGEST_TRACE:
            raise RuleBroken(cause, None)
        search = f"sat -seq {answer.clocks} -prove-skip {answer.clocks - 1} -prove {rule} 0"
        tools.yosys([cone[0], f"{search} -show-ports -dump_vcd trace.vcd"], folder, "trace")
        raise RuleBroken(cause, (folder / "trace.vcd").read_text())
    return answer.rises is not None


def holds(sources: Sequence[str], top: str, layout: Layout, folder: Path) -> bool:
    """Whether the rules were proved for all time. Raises `RuleBroken` if one is broken."""
    users = [beat.user for beat in layout.output_beats([0] * layout.n)]
    monitor = render(
        "hermitian_formal", "rules.v", top=_TOP, core=top, layout=layout, users=users, rules=RULES
    )
    (folder / "rules$.v").write_text(monitor)
    script = [*reading([*sources, "rules$.v"], _TOP), "proc", "memory_collect", "memory_map"]
    script += [f"setattr -unset init * {_TOP} %d", "flatten", "async2sync", "dffunmap"]
    script += [
        "opt_expr -keepdc",
        "techmap",
        "opt_expr -keepdc",
        "opt_clean",
        "setundef -undriven -anyseq",
    ]
    script += ["opt_merge -keepdc", "opt_clean", "write_rtlil rules.il"]
    tools.yosys(script, folder, "rules")
    proved = tools.in_parallel(lambda rule: _prove_rule(rule, folder), RULES, tools.processors())
    return all([*proved])
