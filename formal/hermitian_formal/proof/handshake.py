"""The port rules for every pattern of stalls, frames and resets, by model checking.

This is the second opinion, for a small core that the search in `stalls` could not settle.

Yosys's `sat` tries each rule by temporal induction. That settles the local rules, and checks the
others on every trace of the first clocks. Those others depend on counts that a stall can hold for
ever, so Yosys's ABC finishes them: it finds an invariant, or else visits every reachable state.

A decoder has too many states for that. So what it computes is replaced by free inputs, which allows
more than the real circuit does, and its waits are counted only while a verdict is there.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from hermitian_formal.proof import reachability
from hermitian_formal.proof.netlist import reading
from hermitian_hdl import Design
from hermitian_tools import tools
from hermitian_tools.rendering import render

LARGEST_Q = 4
_SAT_CLOCKS = 14
_LONGEST_TRACE = 128  # clocks. Yosys needs gigabytes to rebuild a much longer one.
_ENGINES = (
    ("pdr -C 10000 -F 12", 30.0),
    (f"bmc3 -F {_LONGEST_TRACE}", 1.0),
    (reachability.VISIT_ALL_STATES, 60.0),
)
_CONFIRM = ((f"bmc3 -F {_LONGEST_TRACE}", 60.0),)
_TOP = "hermitian_rules$"
_COMPUTED = (
    *("verdict/w:judged", "verdict/w:corrected", "damage/w:damaged"),
    *("corrections/w:correction", "word_buffer/w:symbol"),
)
RULES = {
    "unsteady": "rule 1: an offered beat changes or is withdrawn",
    "unowed": "rule 1: a beat comes when no word is due",
    "hoarded": "rule 1: more and more frames go in and do not come out",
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


def _prove_rule(rule: str, parent: Path, *, only_refute: bool = False) -> bool:
    folder = parent / rule
    folder.mkdir(exist_ok=True)
    cone = ["read_rtlil ../rules.il", f"delete -output o:* o:{rule} %d", "opt_clean"]
    induction = "" if only_refute else f"sat -tempinduct -maxsteps {_SAT_CLOCKS} -prove {rule} 0"
    log = tools.yosys([*cone, induction, "aigmap", "write_aiger -zinit rule.aig"], folder, "sat")
    if "Induction step proven: SUCCESS" in log:
        return True
    answer = reachability.can_rise(folder, "rule.aig", _CONFIRM if only_refute else _ENGINES)
    if answer.rises:
        cause = f"{RULES[rule]}, {answer.clocks - 1} clocks after the reset"
        if answer.clocks > _LONGEST_TRACE:
            raise RuleBroken(cause, None)
        search = f"sat -seq {answer.clocks} -prove-skip {answer.clocks - 1} -prove {rule} 0"
        tools.yosys([cone[0], f"{search} -show-ports -dump_vcd trace.vcd"], folder, "trace")
        raise RuleBroken(cause, (folder / "trace.vcd").read_text())
    return answer.rises is not None


def _monitored(sources: Sequence[str], design: Design, folder: Path, *, cut: bool) -> Path:
    """A folder with the core under its monitor, as gates."""
    interface = design.interface
    monitor = render(
        "hermitian_formal",
        "rules.v",
        top=_TOP,
        core=design.module,
        interface=interface,
        users=[beat.user for beat in interface.output_beats([0] * interface.n)],
        rules=RULES,
        thinking_time=0 if cut else design.manifest.get("empty_latency", 0),
        cut=cut,
    )
    (folder / "rules$.v").write_text(monitor)
    script = [*reading([*sources, "rules$.v"], _TOP), "proc"]
    script += [f"cutpoint *_{wire}" for wire in _COMPUTED if cut]
    script += ["memory_collect", "memory_map"]
    script += [f"setattr -unset init * {_TOP} %d", "flatten", "async2sync", "dffunmap"]
    script += [
        "opt_expr -keepdc",
        "techmap",
        "opt_expr -keepdc",
        "opt_clean",
        "setundef -undriven -anyseq",
    ]
    (place := folder / ("cut" if cut else "whole")).mkdir(exist_ok=True)
    script += ["opt_merge -keepdc", "opt_clean", f"write_rtlil {place.name}/rules.il"]
    tools.yosys(script, folder, "rules")
    return place


def unsettled(sources: Sequence[str], design: Design, folder: Path) -> list[str]:
    """The `RULES` that could not be proved for all time. Raises `RuleBroken` if one is broken."""
    whole = _monitored(sources, design, folder, cut=False)
    cut = _monitored(sources, design, folder, cut=True) if design.interface.corrects else None

    def holds(rule: str) -> bool:
        if cut:
            with suppress(RuleBroken):  # only the whole circuit can show that
                return _prove_rule(rule, cut)
        return _prove_rule(rule, whole, only_refute=bool(cut))

    proved = tools.in_parallel(holds, RULES, tools.processors())
    return [rule for rule, is_proved in zip(RULES, proved, strict=True) if not is_proved]
