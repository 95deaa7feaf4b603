"""What the parts of the solver tell each other."""

from hermitian_hdl.circuit import Record, Wire, field


class Round(Record):
    """As it `opens`, a visit to each of the `tracks`. Any that is owed a discrepancy cancels that.

    Attributes:
        measures, probes: the tracks measure their discrepancies at the `step`, to cancel or check.
        spawns: the track becomes y times its parent's new auxiliary, or the first becomes 1.
        inherits: the track has its parent's discrepancy.
        voted: the discrepancies still lack the syndrome that won the vote.
        erases: the tracks cancel their values at an erased point, and measure those at the next.
        shifts: the track is instead multiplied by x.
    """

    opens: Wire = field(1)
    tracks: Wire = field("q")
    step: Wire = field("order_bits")
    measures: Wire = field(1)
    probes: Wire = field(1)
    votes: Wire = field(1)
    spawns: Wire = field(1)
    inherits: Wire = field(1)
    voted: Wire = field(1)
    erases: Wire = field(1)
    shifts: Wire = field(1)


class Job(Record):
    """If it `updates`, f becomes x^w·f + μ·scale·x^s·g. It is then measured against the syndromes.

    Attributes:
        context: which of the solver's words it is for.
        rotation: the bank in which the top row of f was stored.
        start: q more than the step, less the track. Its level is the place of the top row.
        wraps: it meets the table a whole level further on, for an erasure.
        partner: the auxiliary g, whose top row comes `offset` rows below the new top row of f.
        grows: what f was becomes the partner.
        spawns: f becomes y·g, or 1 if it has no partner.
        measures, probes, evaluates: whom the discrepancy is for.
        copies: it gives the rows that come into bank 0.
    """

    context: Wire = field(1)
    track: Wire = field("row_bits")
    top: Wire = field("top_bits")
    old_top: Wire = field("top_bits")
    rotation: Wire = field("bank_bits")
    start: Wire = field("order_bits")
    wraps: Wire = field(1)
    partner: Wire = field("row_bits")
    partner_top: Wire = field("top_bits")
    offset: Wire = field("top_bits")
    mu: Wire = field("symbol_bits")
    scale: Wire = field("symbol_bits")
    has_partner: Wire = field(1)
    updates: Wire = field(1)
    grows: Wire = field(1)
    spawns: Wire = field(1)
    measures: Wire = field(1)
    probes: Wire = field(1)
    evaluates: Wire = field(1)
    copies: Wire = field(1)


class Plan(Job):
    """A job in the making, which each stage of the issue pipeline fills in further.

    Attributes:
        before: the `start` of the step before.
        has_own: it has a discrepancy of its own, and not that of the track before it.
        mark, new_mark: the level of its partner's mark, and what that becomes if it grows.
        least: it has work if the level of its `start` is above this.
    """

    step: Wire = field("order_bits")
    before: Wire = field("order_bits")
    is_owed: Wire = field(1)
    has_own: Wire = field(1)
    mark: Wire = field("top_bits")
    new_mark: Wire = field(None)
    least: Wire = field(None)
    weight: Wire = field("level_bits")
    may_update: Wire = field(1)
    may_grow: Wire = field(1)
    has_work: Wire = field(1)


class Result(Record):
    """The strobes of a job's end. `is_done` is for any job that is not the evaluator's."""

    is_done: Wire = field(1)
    is_measured: Wire = field(1)
    is_probed: Wire = field(1)
    is_evaluated: Wire = field(1)
    track: Wire = field("row_bits")
    top: Wire = field("top_bits")
    start: Wire = field("order_bits")
    discrepancy: Wire = field("symbol_bits")


class Terms(Record):
    """While `valid`, a `group` of the coefficients of the row that is `depth` below the top. They
    are a locator's, or else those of its Ω, of which one group `is_last`."""

    valid: Wire = field(1)
    is_omega: Wire = field(1)
    is_last: Wire = field(1)
    depth: Wire = field("depth_bits")
    group: Wire = field("group_bits")
    symbols: Wire = field("group_width")


class Status(Record):
    """What the tracks have come to.

    Attributes:
        is_quiet: each track has been decided on, and the next round may read what that wrote.
        is_drained: every job is done too.
        active, owed: a bit for each track that is active, and that has a discrepancy to cancel.
        newest_grew: a strobe, if that track can have a child.
        frontier: the largest order that the `errors` account for. With the erasures it is `extent`.
        is_elected: a strobe after a vote, whose `winner` then holds.
    """

    is_arbitrating: Wire = field(1)
    is_quiet: Wire = field(1)
    is_drained: Wire = field(1)
    active: Wire = field("q")
    owed: Wire = field("q")
    newest: Wire = field("row_bits")
    newest_grew: Wire = field(1)
    errors: Wire = field("count_bits")
    too_many: Wire = field(1)
    frontier: Wire = field("order_bits")
    extent: Wire = field("order_bits")
    is_elected: Wire = field(1)
    winner: Wire = field("symbol_bits")
