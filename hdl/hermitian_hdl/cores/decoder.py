"""The decoder.

                                                    ┌─ engines, each with ─────────────────┐
s_axis ─▶ input stage ─┬─▶ syndromes ─▶ dispatch ─▶ │ key equation ─▶ Chien search, Forney │─┐
                       │                            └──────────────────────────────────────┘ ▼
                       └─▶ word buffer ──────────────────────────────────────────────▶ corrector ─▶
"""

from typing import Any

from hermitian_hdl.blocks.axis import Ports, output_stage
from hermitian_hdl.circuit import Pipe, Wire, constant, literal, module
from hermitian_hdl.cores.core import Core
from hermitian_hdl.cores.steps import Array, Steps
from hermitian_hdl.decoder.admission import Activity
from hermitian_hdl.decoder.channels import deinterleaver, interleaver
from hermitian_hdl.decoder.chien_forney import Request, Verdict, chien_forney
from hermitian_hdl.decoder.corrector import corrector, reader
from hermitian_hdl.decoder.dispatch import Delivery, Erasures, dispatch
from hermitian_hdl.decoder.fields import connect
from hermitian_hdl.decoder.input_stage import receive
from hermitian_hdl.decoder.key_equation import Room, solve_key_equation
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import syndromes
from hermitian_hdl.decoder.timing.bounds import of_frames
from hermitian_hdl.decoder.timing.depth import sizes_for
from hermitian_hdl.decoder.twin.mismatch import first_mismatch
from hermitian_hdl.decoder.word_buffer import word_buffer


@module("engine", numbered=True)
def _engine(
    pipe: Pipe,
    delivery: Delivery,
    erasures: Erasures | None,
    is_own: Wire,
    request: Request,
    sizes: Sizes,
) -> tuple[Verdict, Activity, Wire]:
    """It decodes the words that are delivered to it. Its key-equation solver can take up a word
    while its Chien search still has the one before."""
    own = delivery._replace(
        delivering=delivery.delivering & is_own, arrives=delivery.arrives & is_own
    )
    erasures = erasures and erasures._replace(listing=erasures.listing & is_own)
    room = Room(literal(1, 1) if sizes.overlaps else pipe.wire(), pipe.wire())
    handover, copy, feed, activity = solve_key_equation(pipe, own, erasures, room, sizes)
    listed = erasures and (erasures, delivery.delivered_slot)
    verdict, correction, offered = chien_forney(pipe, handover, copy, feed, request, listed, sizes)
    connect(pipe, room, offered)
    return verdict, activity, correction


def decoder(pipe: Pipe, ports: Ports, sizes: Sizes) -> Wire:
    """A decoder that corrects up to t errors in a word, and flags a word that it cannot correct.
    Its engines work on different words."""
    is_interleaved = sizes.channels > 1
    source = deinterleaver(pipe, ports, sizes) if is_interleaved else ports
    columns, ending = receive(pipe, source, sizes)
    ready, engines = pipe.wire(), range(sizes.engines)
    is_almost_full = pipe.wire() if sizes.never_stall else literal(1, 0)
    with pipe.under(constant(1, 1, "every_clock")) as free:
        verdicts = [Verdict(*map(free.wire, (1, 1, sizes.count_width))) for _ in engines]
        activities = [Activity(free.wire(), free.wire()) for _ in engines]
        checked = syndromes(free, columns, ending, sizes)
        descriptors, delivery, erasures = dispatch(free, columns, checked, activities, sizes)
        turn, reading, requests = reader(free, descriptors, verdicts, is_almost_full, ready, sizes)
        is_for_engine, errors = [delivery.engine == number for number in engines], []
        for number in engines:
            verdict, activity, error = _engine(
                free, delivery, erasures, is_for_engine[number], requests[number], sizes
            )
            connect(free, (*verdicts[number], *activities[number]), (*verdict, *activity))
            errors.append(error)
        symbol, is_full = word_buffer(free, columns, ending, pipe.enable, reading, sizes)
        connect(free, [is_almost_full], [is_full])
    sending = pipe.under(ready)
    beat = corrector(sending, turn, reading, symbol, errors, sizes)
    if is_interleaved:
        sending = pipe.under(pipe.wire())
        beat = interleaver(sending, beat, ready, sizes)
    message, valid, last, user = beat
    return output_stage(sending, message, ports, valid=valid, last=last, user=user).timed(None)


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


_SOLVER, _CHIEN_FORNEY = "u_engine_0.u_key_equation", "u_engine_0.u_chien_forney"
_PHASES = {
    "delivering": "u_dispatch.delivering",
    "locating": f"{_SOLVER}.running",
    "sweeping": f"{_SOLVER}.sweeping",
    "voting": f"{_SOLVER}.u_vote.cast",
    "copying": f"{_SOLVER}.copying",
    "evaluating": f"{_CHIEN_FORNEY}.evaluating",
    "searching": f"{_CHIEN_FORNEY}.searching",
    "valuing": f"{_CHIEN_FORNEY}.valued",
    "correcting": "u_corrector.is_corrected",
}
_PROBES = {
    "Position": {
        "column_j": "u_syndromes.u_sweep.column",
        "words_held": "u_word_buffer.words",
        "step_m": f"{_SOLVER}.checked_step",
        "errors_found": f"{_SOLVER}.found",
        "position": f"{_CHIEN_FORNEY}.position",
    },
    "Phase": _PHASES,
    "Key equation": {
        "measured": f"{_SOLVER}.done",
        "mu": f"{_SOLVER}.u_datapath.discrepancy",
        "too_many": f"{_SOLVER}.too_many",
    },
    "Errors": {"error": f"{_CHIEN_FORNEY}.error"},
}
_OPTION_PROBES = {
    "with_erasures": {
        "Position": {"distance_left": f"{_SOLVER}.u_eraser.spare"},
        "Phase": {"erasing": f"{_SOLVER}.u_eraser.erasing"},
    },
    "never_stall": {
        "Position": {
            "words_waiting": "u_dispatch.u_admission.waiting",
            "longest_queue": "u_dispatch.u_admission.longest",
        },
        "Late words": {
            "cut": "u_ending.is_cut",
            "too_late": "u_dispatch.u_admission.is_too_late",
            "almost_full": "u_word_buffer.is_almost_full",
        },
    },
}
CORE = Core(
    kind="decoder",
    summary="it corrects up to t errors, and passes a clean word at a symbol a clock",
    build=decoder,
    probes=_PROBES,
    steps=_steps,
    parameters=sizes_for,
    facts=_facts,
    option_probes=_OPTION_PROBES,
    first_wrong_stage=first_mismatch,
)
