"""The key-equation solver: Kötter's algorithm, which finds the locators of one word at a time.

    controller ─▶ issue ─▶ datapath ─┬─▶ discrepancies, back to the issue pipeline
                    │       ▲  ▲     └─▶ evaluator ─▶ Chien search
                    ▼       │  └─────────────┘
    delivery ─▶   vote ─▶ table

In a word with erasures, the rounds of the eraser come before the controller's.
"""

from functools import partial
from typing import NamedTuple

from hermitian_hdl.blocks.arbiter import with_priority
from hermitian_hdl.blocks.counters import step_count
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.column_scan import Points
from hermitian_hdl.decoder.dispatch import Delivery
from hermitian_hdl.decoder.key_equation.controller import Given, controller
from hermitian_hdl.decoder.key_equation.datapath import datapath
from hermitian_hdl.decoder.key_equation.erasures import eraser, never_erasing
from hermitian_hdl.decoder.key_equation.evaluator import Call, Solution, Supply, evaluator
from hermitian_hdl.decoder.key_equation.issue import issue
from hermitian_hdl.decoder.key_equation.records import Job, Result, Status, Terms
from hermitian_hdl.decoder.key_equation.table import feed
from hermitian_hdl.decoder.key_equation.tracks import Word
from hermitian_hdl.decoder.sizes import Sizes

__all__ = ["Call", "Solver", "Supply", "solve_key_equation"]


class Solver(NamedTuple):
    """It `is_working` on a word until it has the locators, and `finishes` as it passes them to its
    evaluator. That `is_offering` them until a Chien search is granted the word."""

    is_free: Wire
    is_working: Wire
    finishes: Wire
    is_offering: Wire
    supply: Supply


@module("key_equation", numbered=True)
def solve_key_equation(
    pipe: Pipe, delivery: Delivery, erasures: Points, is_own: Wire, call: Call, sizes: Sizes
) -> Solver:
    """The key-equation solver. It finds a word's locators, and the syndromes that the code does not
    check. It then supplies those locators and their error evaluators to a Chien search, even while
    it solves the next word."""
    own = delivery.replace(valid=delivery.valid & is_own, begins=delivery.begins & is_own)
    held, erases, is_sweeping = own.map(pipe.on(own.begins).keep), pipe.wire(), pipe.wire()
    fed, finishes = pipe.wire(sizes.order_bits), pipe.wire()
    status, result, copy = Status.loop(), Result.loop(), Terms.loop()
    erasing = never_erasing(pipe, held, sizes)
    if sizes.with_erasures:
        listed = erasures.replace(valid=erasures.valid & is_own)
        erasing = eraser(pipe, held, listed, own.begins, erases, status, result, sizes)
    word = Word(start=own.begins, steps_start=own.begins | erasing.ends, radius=erasing.radius)

    given = Given(delivery=own, word=held, is_erased=erasing.ends, fed=fed, is_taken=finishes)
    schedule = controller(pipe, given, status, result, sizes)
    entry, filled = feed(pipe, own, schedule.learned, word.steps_start, sizes)
    opening = schedule.opening
    if erasing.opening and erasing.entry:
        opening = erasing.opening.map(partial(pipe.select, erasing.is_busy), opening)
        entry = erasing.entry.map(partial(pipe.select, erasing.is_busy), entry)
    plans, known, shapes = issue(pipe, opening, result, word, is_sweeping, sizes)

    context = step_count(pipe, finishes, sizes.contexts)
    solution = Solution.of(status, held, shapes=shapes, context=context)
    solutions = Stream(valid=schedule.is_finished, ready=pipe.wire(), payload=solution)
    sweeps, supply, is_offering = evaluator(pipe, solutions, call, result, copy, sizes)
    job = Job.of(plans.payload, context=context)
    jobs = Stream(valid=plans.valid, ready=plans.ready, payload=job)
    swept = datapath(pipe, with_priority(pipe, sweeps, jobs), entry, context, sizes)

    pipe.drive(fed, filled)
    pipe.drive(finishes, solutions.transfers)
    status.close(known)
    result.close(swept.result)
    copy.close(swept.copy)
    pipe.drive(is_sweeping, swept.is_sweeping)
    pipe.drive(erases, schedule.erases)
    is_working = ~(schedule.is_idle | schedule.is_finished)
    return Solver(
        is_free=schedule.is_idle if sizes.overlaps else schedule.is_idle & solutions.ready,
        is_working=is_working,
        finishes=finishes,
        is_offering=is_offering,
        supply=supply,
    )
