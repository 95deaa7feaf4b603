"""The decoder.

s_axis ─▶ intake ─┬─▶ syndromes ─▶ dispatch ─▶ engines, each: locator ─▶ finisher ─┐
                  └─▶ word buffer ────────────────────────────────────────────────▶(+)─▶ m_axis
"""

from typing import Any

from hermitian_hdl.blocks.stream import Ports, outlet
from hermitian_hdl.circuit import Pipe, Wire, constant, literal, module
from hermitian_hdl.cores.core import Core
from hermitian_hdl.cores.steps import Array, Steps
from hermitian_hdl.decoder.bays import word_buffer
from hermitian_hdl.decoder.channels import deinterleaver, interleaver
from hermitian_hdl.decoder.dispatch import Delivery, Erasures, dispatch
from hermitian_hdl.decoder.fields import connect
from hermitian_hdl.decoder.finisher import Request, Verdict, finisher
from hermitian_hdl.decoder.intake import receive
from hermitian_hdl.decoder.locator import Room, locator
from hermitian_hdl.decoder.sender import reader, sender
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import syndromes
from hermitian_hdl.decoder.timing.bounds import of_frames
from hermitian_hdl.decoder.timing.depth import planned
from hermitian_hdl.decoder.triage import Activity
from hermitian_hdl.decoder.twin.departure import first_departure


@module("engine", numbered=True)
def _engine(
    pipe: Pipe,
    delivery: Delivery,
    erasures: Erasures | None,
    is_own: Wire,
    request: Request,
    sizes: Sizes,
) -> tuple[Verdict, Activity, Wire]:
    """It decodes the words that are delivered to it. Its locator can take up a word while its
    finisher still has the one before."""
    own = delivery._replace(
        delivering=delivery.delivering & is_own, arrives=delivery.arrives & is_own
    )
    erasures = erasures and erasures._replace(listing=erasures.listing & is_own)
    room = Room(literal(1, 1) if sizes.overlaps else pipe.wire(), pipe.wire())
    handover, copy, feed, activity = locator(pipe, own, erasures, room, sizes)
    listed = erasures and (erasures, delivery.delivered_slot)
    verdict, correction, offered = finisher(pipe, handover, copy, feed, request, listed, sizes)
    connect(pipe, room, offered)
    return verdict, activity, correction


def decoder(pipe: Pipe, ports: Ports, sizes: Sizes) -> Wire:
    """A decoder that corrects up to t errors in a word, and flags a word that it cannot correct.
    Its engines work on different words."""
    is_interleaved = sizes.channels > 1
    source = deinterleaver(pipe, ports, sizes) if is_interleaved else ports
    columns, ending = receive(pipe, source, sizes)
    ready, engines = pipe.wire(), range(sizes.engines)
    is_urgent = pipe.wire() if sizes.never_stall else literal(1, 0)
    with pipe.under(constant(1, 1, "every_clock")) as free:
        verdicts = [Verdict(*map(free.wire, (1, 1, sizes.count_width))) for _ in engines]
        activities = [Activity(free.wire(), free.wire()) for _ in engines]
        rows, checked, report = syndromes(free, columns, ending, sizes)
        issued, ticket, delivery, erasures = dispatch(
            free, columns, rows, checked, report, activities, sizes
        )
        turn, reading, requests = reader(free, (issued, ticket), verdicts, is_urgent, ready, sizes)
        is_for_engine, errors = [delivery.engine == number for number in engines], []
        for number in engines:
            verdict, activity, error = _engine(
                free, delivery, erasures, is_for_engine[number], requests[number], sizes
            )
            connect(free, (*verdicts[number], *activities[number]), (*verdict, *activity))
            errors.append(error)
        symbol, is_full = word_buffer(free, columns, ending, pipe.enable, reading, sizes)
        connect(free, [is_urgent], [is_full])
    sending = pipe.under(ready)
    beat = sender(sending, turn, reading, symbol, errors, sizes)
    if is_interleaved:
        sending = pipe.under(pipe.wire())
        beat = interleaver(sending, beat, ready, sizes)
    message, valid, last, user = beat
    return outlet(sending, message, ports, valid=valid, last=last, user=user).timed(None)


def _steps(word: Steps) -> dict[str, Array]:
    return {"column": word.array}


def _facts(sizes: Sizes) -> dict[str, Any]:
    bounds = of_frames(sizes)
    return {
        "clocks_per_word": sizes.channels * sizes.code.n if sizes.never_stall else bounds.per_word,
        "latency": bounds.latency,
        "empty_latency": bounds.empty_latency,
        **({"deadline": bounds.deadline} if sizes.never_stall else {}),
        "buffer_words": bounds.words,
    }


_LOCATOR, _FINISHER = "u_engine_0.u_locator", "u_engine_0.u_finisher"
_PHASES = {
    "delivering": "u_dispatch.delivering",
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
        "words_held": "u_word_buffer.words",
        "step_m": f"{_LOCATOR}.checked_step",
        "errors_found": f"{_LOCATOR}.found",
        "position": f"{_FINISHER}.position",
    },
    "Phase": _PHASES,
    "Locator": {
        "measured": f"{_LOCATOR}.done",
        "mu": f"{_LOCATOR}.u_sweeper.discrepancy",
        "too_many": f"{_LOCATOR}.too_many",
    },
    "Errors": {"error": f"{_FINISHER}.error"},
}
_OPTION_PROBES = {
    "with_erasures": {
        "Position": {"distance_left": f"{_LOCATOR}.u_eraser.spare"},
        "Phase": {"erasing": f"{_LOCATOR}.u_eraser.erasing"},
    },
    "never_stall": {
        "Position": {
            "words_waiting": "u_dispatch.u_triage.waiting",
            "longest_queue": "u_dispatch.u_triage.longest",
        },
        "Giving up": {
            "cut": "u_ending.is_cut",
            "overdue": "u_dispatch.u_triage.is_overdue",
            "urgent": "u_word_buffer.is_urgent",
        },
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
    planned=planned,
    facts=_facts,
    option_probes=_OPTION_PROBES,
    twins=first_departure,
)
