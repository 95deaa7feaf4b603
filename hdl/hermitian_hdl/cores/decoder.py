"""The decoder, for errors only.

s_axis ─▶ column ─┬─▶ syndromes ─▶ locator ─▶ root search ─▶ values ─┐
                  └─▶ word buffer ──────────────────────────────────▶(+)─▶ m_axis
"""

from dataclasses import replace
from typing import Any

from hermitian_hdl.blocks.columns import collect_columns
from hermitian_hdl.blocks.stream import Ports, outlet
from hermitian_hdl.circuit import Pipe, Wire, constant
from hermitian_hdl.cores.core import Core
from hermitian_hdl.cores.steps import Array, Steps
from hermitian_hdl.decoder.bays import word_buffer
from hermitian_hdl.decoder.clocks import Clocks
from hermitian_hdl.decoder.locator import locator
from hermitian_hdl.decoder.search import root_search
from hermitian_hdl.decoder.sender import sender
from hermitian_hdl.decoder.sizes import Sizes, bits, unrolls
from hermitian_hdl.decoder.syndromes import Request, syndromes
from hermitian_hdl.decoder.values import values
from hermitian_hdl.decoder.verdict import verdict


def decoder(pipe: Pipe, ports: Ports, sizes: Sizes) -> Wire:
    """A decoder that corrects up to t errors in a word, and flags a word that it cannot correct.
    Its stages work on successive words at once."""
    timed = replace(pipe, enable=constant(1, 1, "every_clock"))
    free, ready, vacant, all_valued, used = timed.untimed, *(pipe.wire() for _ in range(4))
    widths = (bits(sizes.bays), bits(sizes.code.row_checks[0] - 1), pipe.basis.half)
    request, held_degree = Request(*map(pipe.wire, widths)), pipe.wire(sizes.degree_width)

    r, load = collect_columns(pipe, ports, (0,) * sizes.columns)
    checked, inbox = syndromes(free, pipe, r, load, request, sizes)
    wanted, handover, outcome, locators, evaluators = locator(free, checked, inbox, vacant, sizes)
    roots = root_search(timed, locators, handover.copied, held_degree, sizes)
    judgement, control = verdict(free, handover, outcome, roots, all_valued, used)
    errors = values(timed, evaluators, roots, control.start_values, held_degree, sizes)
    reading, beat, finished = sender(free, inbox, judgement, errors, ready, sizes)
    symbol = word_buffer(free, r, load, pipe.enable, reading, sizes)
    pipe.drive_all(request, wanted)
    pipe.drive_all((vacant, held_degree), (control.vacant, control.held_degree))
    pipe.drive_all((all_valued, used), (errors.all_valued, finished))
    message = free.add(symbol, beat.correction)
    flags = {"valid": beat.valid, "last": beat.last, "user": beat.user}
    return outlet(pipe.on(ready), message, ports, **flags)


def _steps(word: Steps) -> dict[str, Array]:
    return {"r": word.array}


def _facts(sizes: Sizes) -> dict[str, Any]:
    clocks = Clocks(sizes)
    latencies = {"latency": clocks.latency, "empty_latency": clocks.empty_latency}
    return {"clocks_per_word": clocks.per_word, **latencies}


_PHASES = {
    **{
        name: f"u_locator.u_phases.{name}"
        for name in ("stepping", "voting", "waiting", "copying", "evaluating")
    },
    "searching": "u_root_search.u_walk.running",
    "valuing": "u_values.running",
    "correcting": "u_verdict.judged",
}
_PROBES = {
    "Position": {
        "column_j": "u_syndromes.u_sweep.column",
        "words_in": "received",
        "words_out": "sent",
    },
    "Phase": _PHASES,
    "Locator": {"learn": "u_locator.learn", "S_m": "u_locator.syndrome", "too_many": "too_many"},
    "Errors": {
        "root_found": "found",
        "error_found": "valued",
        "error": "error",
    },
}
_SUMMARY = "it corrects up to t errors, and passes a clean word at a symbol a clock"
CORE = Core(
    "decoder",
    False,
    _SUMMARY,
    decoder,
    _PROBES,
    _steps,
    choices={"unroll": lambda code: unrolls(code.q)},
    planned=lambda code, unroll: Sizes(code, unroll),
    facts=_facts,
    phases=_PHASES,
)
