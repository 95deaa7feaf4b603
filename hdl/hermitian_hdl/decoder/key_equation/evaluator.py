"""The error evaluator Ω. Each of its coefficients is a discrepancy of the locator, as
`twin.evaluator` says, so the solver's datapath computes them.

Most words need only their first locator, and only the Chien search can tell. So the evaluator holds
a word until the search releases it. Its jobs go before those of the solver's next word.
"""

from myhdl import enum

from hermitian_hdl.blocks.counters import count_up, flag
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.decoder.key_equation.records import Job, Result, Terms
from hermitian_hdl.decoder.numbers import quotient, remainder
from hermitian_hdl.decoder.sizes import Sizes

State = enum("IDLE", "OFFERING", "HOLDING", "COPYING", "EVALUATING")


class Solution(Record):
    """A solved word. `shapes` has the top level and the rotation of each track."""

    too_many: Wire = field(1)
    errors: Wire = field("count_bits")
    first_column: Wire = field("column_index_bits")
    newest: Wire = field("row_bits")
    shapes: Wire = field(None)
    context: Wire = field(1)


class Call(Record):
    """A Chien search `takes` the word, `requests` its next locator, or `releases` it."""

    takes: Wire = field(1)
    requests: Wire = field(1)
    releases: Wire = field(1)


class Supply(Terms):
    """What a Chien search is told of its word, and of one locator. The locator's terms come first,
    and then those of Ω. What stands in a gap, or below level 0, means nothing."""

    too_many: Wire = field(1)
    errors: Wire = field("count_bits")
    first_column: Wire = field("column_index_bits")
    top: Wire = field("top_bits")
    is_last_track: Wire = field(1)


@module("terms")
def _terms(pipe: Pipe, copy: Terms, result: Result, sizes: Sizes) -> Terms:
    """It passes on the locator's groups, and gathers the coefficients of Ω into groups. The job
    that starts at place p and column j gives that of depth p and column q − 1 − j."""
    depth, b = quotient(result.start, sizes.q), ~remainder(result.start, sizes.q)
    symbols, arrives = pipe.wire(sizes.group_width), copy.valid | result.is_evaluated
    gathered = pipe.join([result.discrepancy, *symbols.split(sizes.symbol_bits)[:-1]])
    pipe.on(arrives).load(symbols, pipe.select(copy.valid, copy.symbols, gathered))
    is_whole = result.is_evaluated & (remainder(b, sizes.tile_columns) == 0)
    depth, group = pipe.resized(depth, sizes.depth_bits), quotient(b, sizes.tile_columns)
    return Terms(
        valid=pipe.keep(copy.valid | is_whole, reset=True),
        is_omega=pipe.keep(result.is_evaluated),
        is_last=pipe.keep(result.is_evaluated & (result.start == sizes.q - 1)),
        depth=pipe.keep(pipe.select(copy.valid, copy.depth, depth)),
        group=pipe.keep(pipe.select(copy.valid, copy.group, group)),
        symbols=symbols,
    )


@module("evaluator")
def evaluator(
    pipe: Pipe, solutions: Stream[Solution], call: Call, result: Result, copy: Terms, sizes: Sizes
) -> tuple[Stream[Job], Supply, Wire]:
    """It supplies one locator after another, each with its Ω. It returns its jobs, the supply, and
    whether it is offering.

    State       Meaning
    IDLE        It waits for a solved word.
    OFFERING    It waits until a Chien search is granted that word.
    HOLDING     It waits for that search to call.
    COPYING     A job brings each bank of the locator to bank 0.
    EVALUATING  A job gives each coefficient of Ω, from level 0 up.
    """
    state, taken, q = pipe.state(State), pipe.wire(), sizes.q
    is_idle, copies = state == State.IDLE, state == State.COPYING
    evaluates = state == State.EVALUATING
    place, column = pipe.number(sizes.level_bits), pipe.number(sizes.row_bits)
    ends_row = taken & (column == q - 1)
    ends, is_solved = ends_row & (place == 0), solutions.valid
    takes, requests, releases = call.takes, call.requests, call.releases

    @pipe.clocked(reset=True)
    def control() -> None:
        if state == State.IDLE:
            if is_solved:
                state.next = State.OFFERING
        elif state == State.OFFERING:
            if takes:
                state.next = State.HOLDING
        elif state == State.HOLDING:
            if requests:
                state.next = State.COPYING
            elif releases:
                state.next = State.IDLE
        elif state == State.COPYING:
            if ends:
                state.next = State.EVALUATING
        elif state == State.EVALUATING:
            if ends:
                state.next = State.HOLDING
        else:
            state.next = State.IDLE

    pipe.drive(solutions.ready, is_idle)
    word, terms = solutions.payload.map(pipe.on(is_idle).keep), _terms(pipe, copy, result, sizes)
    track = count_up(pipe, sizes.row_bits, terms.is_last, is_idle)
    shape = pipe.keep(pipe.multiplex(track, word.shapes.split(word.shapes.width // q)))
    top, is_busy = shape.bits(0, sizes.top_bits), flag(pipe, requests, evaluates & ends)

    # Level l has the columns up to l, so each row starts a column sooner than the one before.
    omega_top = pipe.resized(top, place.width) + (q - 1)
    following = pipe.select(place == 0, omega_top, place - 1)
    next_place = pipe.select(is_busy, following, literal(place.width, sizes.tile_rows - 1))
    pipe.on(ends_row | ~is_busy).load(place, next_place)
    first, last = pipe.number(sizes.row_bits), literal(sizes.row_bits, q - 1)
    sooner = pipe.gate(first - 1, unless=first == 0)
    next_first = pipe.select(evaluates, sooner, last)
    pipe.on(ends_row | ~evaluates).load(first, next_first)
    next_column = pipe.select(evaluates & (column != q - 1), column + 1, next_first)
    pipe.on(taken | ~evaluates).load(column, next_column)

    sweep = Job.of(
        context=word.context,
        track=track,
        top=top,
        old_top=top,
        rotation=shape.above(sizes.top_bits),
        start=pipe.join([column, place]),
        evaluates=evaluates,
        copies=copies,
    )
    sweeps = Stream(valid=is_busy, ready=pipe.wire(), payload=sweep)
    pipe.drive(taken, sweeps.transfers)
    supply = Supply.of(terms, word, top=top, is_last_track=track == word.newest)
    return sweeps, supply, state == State.OFFERING
