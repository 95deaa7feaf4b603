"""Module D of the paper: continue the first l symbols of a column to a word of D_l.

`known` is high in those l rows. `closing` is high in the last row, and between columns.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.linear import multiply_each, running_sums
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.circuit import Pipe, Wire, module, zeros


class _Stage(NamedTuple):
    stored: Wire
    active: Wire


@module("cascade_stage")
def _stage(pipe: Pipe, x: Wire, starts: Wire, closing: Wire) -> _Stage:
    """A stage of Module D's cascade. It stores its input from `starts` until the column closes."""
    stored, active, stays = pipe.wire(x.width, x.after(1)), pipe.wire(), pipe.wire()
    enable, zero = pipe.enable, zeros(x.width)

    @pipe.comb
    def decide() -> None:
        stays.next = (active or starts) and not closing

    @pipe.clocked()
    def store() -> None:
        if enable:
            active.next = stays
            stored.next = x if stays else zero

    return _Stage(stored, active)


def _continued(
    pipe: Pipe, x: Wire, known: Wire, closing: Wire, parity_counts: tuple[int, ...]
) -> Wire:
    """D_l for A′, with no latency.

    A word of D_l obeys the recurrence Π(1 − β·z) over the l parity rows. Each factor is a stage
    that stores its input and passes on input − β·stored. Each known symbol switches one more
    stage in. After them, y is the input that makes the last stage's output zero.

        y ──┬────────────────▶(+)──┬────────────────▶(+)── …
            └▶ stored ▶ β ─┬───┘   └▶ stored ▶ β ─┬───┘
                           └──────────(+)─────────┴── … ──▶ y, once `known` is low
    """
    curve, width = pipe.basis.curve, x.width
    known, closing = pipe.at(known, x.time), pipe.at(closing, x.time)
    # A column that is all parity is passed through, so it needs no stage.
    count = max([1, *(count for count in parity_counts if count < curve.q)])
    state = pipe.loop(count * width)
    products = multiply_each(
        pipe, state, curve.betas[::-1][:count], "parity_beta", "the β of row q − 1 − i"
    )
    sums = running_sums(pipe, products)
    *passed, feedback = sums.split(width)
    y = pipe.select(known, x, feedback)
    inputs, starts, outputs = [y, *(pipe.add(y, each) for each in passed)], [known], []
    for index in range(count):
        outputs.append(_stage(pipe, inputs[index], starts[index], closing))
        starts.append(pipe.both(known, outputs[-1].active))
    pipe.close(state, pipe.join([stage.stored for stage in outputs]))
    return y


@module("module_d", aligned=True)
def module_d_prime(
    pipe: Pipe, b_hat: Wire, known: Wire, closing: Wire, parity_counts: tuple[int, ...]
) -> Wire:
    """Module D of the paper (section IV), for A′: it continues a column's l known symbols to a
    word of the code D_l."""
    b_tilde = _continued(pipe, b_hat, known, closing, parity_counts)
    return b_tilde


@module("module_d", aligned=True)
def module_d(
    pipe: Pipe,
    b_hat: Wire,
    known: Wire,
    closing: Wire,
    shift_row: Wire,
    parity_counts: tuple[int, ...],
    spare: int,
) -> Wire:
    """Module D of the paper (section IV): it continues a column's l known symbols to a word of the
    code D_l. It does so for A′, between two multiplications by T.

    `spare` is 1 to put a register after each T, or else 0.
    """
    moment = pipe.stage(taylor_shift(pipe, b_hat, shift_row), spare)
    continued = _continued(pipe, moment, known, closing, parity_counts)
    held = pipe.register(continued)
    b_tilde = pipe.stage(taylor_shift(pipe, held, shift_row), spare)
    return b_tilde
