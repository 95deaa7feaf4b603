"""The control of the root search and the values, and the verdict on a damaged word."""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag, hold
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.locator import Outcome
from hermitian_hdl.decoder.schedule import Handover
from hermitian_hdl.decoder.search import Roots


class Verdict(NamedTuple):
    """While `judged` is high, how many symbols are `corrected`. None means a failure."""

    judged: Wire
    corrected: Wire


class Control(NamedTuple):
    vacant: Wire
    held_degree: Wire
    start_values: Wire


@module("verdict")
def verdict(
    pipe: Pipe, handover: Handover, outcome: Outcome, roots: Roots, all_valued: Wire, used: Wire
) -> tuple[Verdict, Control]:
    """A word is correctable exactly if its locators have as many common roots as the locator
    counted errors. The values wait until the sender has `used` those of the word before.

    That count is the number of monomials below the locators' leading terms, which no set of common
    roots can exceed. If the roots reach it, the locators generate the ideal of those points, so
    every syndrome is that of an error pattern on them, and none has to be checked again.
    """
    claim, concluded, deciding = handover.claim, pipe.wire(), pipe.wire()
    errors, too_many, held_degree = (hold(pipe, wire, claim) for wire in outcome)
    abandoned = pipe.both(claim, outcome.too_many)
    searched = flag(pipe, pipe.some(roots.searched, abandoned), deciding)
    evaluated = flag(pipe, pipe.some(handover.evaluated, abandoned), deciding)
    judged = flag(pipe, concluded, used)
    pipe.drive(deciding, pipe.every(searched, evaluated, pipe.invert(judged)))
    within_reach = pipe.invert(too_many)
    enough = pipe.both(within_reach, pipe.equal(roots.roots, errors))
    corrected = pipe.on(deciding).register(errors, clear=pipe.invert(enough))
    start_values = pipe.register(pipe.both(deciding, enough), reset=True)
    refused = pipe.gate(deciding, unless=enough)
    pipe.drive(concluded, pipe.some(refused, all_valued))
    vacant = pipe.invert(flag(pipe, claim, concluded))
    return Verdict(judged, corrected), Control(vacant, held_degree, start_values)
