"""The decoder, for errors only.

s_axis ─▶ column ─┬─▶ syndromes ─▶ engines, each: locator ─▶ finisher ─┐
                  └─▶ word buffer ────────────────────────────────────▶(+)─▶ m_axis
"""

from typing import Any

from hermitian_hdl.blocks.columns import collect_columns
from hermitian_hdl.blocks.stream import Ports, outlet
from hermitian_hdl.circuit import Pipe, Wire, constant, literal, module
from hermitian_hdl.cores.core import Core
from hermitian_hdl.cores.steps import Array, Steps
from hermitian_hdl.decoder.bays import word_buffer
from hermitian_hdl.decoder.fields import connect
from hermitian_hdl.decoder.finisher import Request, Verdict, finisher
from hermitian_hdl.decoder.locator import Room, locator
from hermitian_hdl.decoder.sender import reader, sender
from hermitian_hdl.decoder.sizes import UNROLLS, Sizes
from hermitian_hdl.decoder.syndromes import Delivery, syndromes
from hermitian_hdl.decoder.timing.bounds import Bounds
from hermitian_hdl.decoder.timing.load import unroll_for
from hermitian_hdl.decoder.twin.departure import first_departure


@module("engine", numbered=True)
def _engine(
    pipe: Pipe, delivery: Delivery, is_own: Wire, request: Request, used: Wire, sizes: Sizes
) -> tuple[Verdict, Wire]:
    """It decodes the words that are delivered to it. Its locator can take up a word while its
    finisher still has the one before."""
    own = delivery._replace(
        delivering=delivery.delivering & is_own, arrives=delivery.arrives & is_own
    )
    room = Room(literal(1, 1) if sizes.overlaps else pipe.wire(), pipe.wire())
    handover, copy, feed = locator(pipe, own, room, sizes)
    verdict, correction, offered = finisher(pipe, handover, copy, feed, request, used, sizes)
    connect(pipe, room, offered)
    return verdict, correction


def decoder(pipe: Pipe, ports: Ports, sizes: Sizes) -> Wire:
    """A decoder that corrects up to t errors in a word, and flags a word that it cannot correct.
    Its engines take the damaged words in turn."""
    r, load = collect_columns(pipe, ports, (0,) * sizes.columns)
    storing, ready = (pipe.enable & load), pipe.wire()
    storing.net.timed_by = None
    with pipe.under(constant(1, 1, "every_clock")) as free:
        delivery, inbox = syndromes(free, r, storing, sizes)
        verdicts = [
            Verdict(free.wire(), free.wire(sizes.count_width)) for _ in range(sizes.engines)
        ]
        turn, reading, request, used = reader(free, inbox, verdicts, ready, sizes)
        is_for_engine, errors = [delivery.engine == n for n in range(sizes.engines)], []
        for verdict, is_own, is_used in zip(verdicts, is_for_engine, used, strict=True):
            judged, error = _engine(free, delivery, is_own, request, is_used, sizes)
            connect(free, verdict, judged)
            errors.append(error)
        symbol = word_buffer(free, r, storing.timed(None), pipe.enable, reading, sizes)
    sending = pipe.under(ready)
    message, valid, last, user = sender(sending, turn, reading, symbol, errors, sizes)
    return outlet(sending, message, ports, valid=valid, last=last, user=user).timed(None)


def _steps(word: Steps) -> dict[str, Array]:
    return {"r": word.array}


def _facts(sizes: Sizes) -> dict[str, Any]:
    bounds = Bounds(sizes)
    latencies = {"latency": bounds.latency, "empty_latency": bounds.empty_latency}
    return {"clocks_per_word": bounds.per_word, **latencies}


_LOCATOR, _FINISHER = "u_engine_0.u_locator", "u_engine_0.u_finisher"
_PHASES = {
    "delivering": "u_syndromes.delivering",
    "locating": f"{_LOCATOR}.running",
    "sweeping": f"{_LOCATOR}.sweeping",
    "voting": f"{_LOCATOR}.u_vote.cast",
    "copying": f"{_LOCATOR}.copying",
    "evaluating": f"{_FINISHER}.evaluating",
    "searching": f"{_FINISHER}.searching",
    "valuing": f"{_FINISHER}.valued",
    "correcting": "u_sender.is_corrected",
}
_PROBES = {
    "Position": {
        "column_j": "u_syndromes.u_sweep.column",
        "words_in": "received",
        "words_out": "sent",
        "step_m": f"{_LOCATOR}.checked_step",
        "errors_found": f"{_LOCATOR}.found",
        "position": f"{_FINISHER}.position",
    },
    "Phase": _PHASES,
    "Locator": {
        "measured": f"{_LOCATOR}.done",
        "mu": f"{_LOCATOR}.discrepancy",
        "too_many": f"{_LOCATOR}.too_many",
    },
    "Errors": {"error": f"{_FINISHER}.error"},
}
_SUMMARY = "it corrects up to t errors, and passes a clean word at a symbol a clock"
CORE = Core(
    "decoder",
    False,
    _SUMMARY,
    decoder,
    _PROBES,
    _steps,
    choices={"unroll": lambda code: UNROLLS},
    chooses={"ser": unroll_for},
    planned=lambda code, unroll: Sizes(code, unroll),
    facts=_facts,
    phases=_PHASES,
    twins=first_departure,
)
