"""The Reed-Solomon encoder for one row code E_b.

A row's cyclic part is r(z) = g(z)·u(z), for the generator g and a quotient u. The encoder keeps
the *prediction* Σ_(i>0) g_i·u_(j−i), which is what r_j would be if u_j were zero. So in a message
column u_j = r_j + prediction, and in a parity column the prediction is the parity symbol.
"""

from collections.abc import Sequence

from galois import FieldArray
from myhdl import block

from hermitian.row_codes import RowCode
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiples
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.wiring import add, discard, gate, split, widen
from hermitian_hdl.signals import Domain, Parts, Wire, bits, like, parts


@block
def tap_chain(
    domain: Domain,
    head: Wire,
    history: Sequence[Wire],
    taps: FieldArray,
    basis: TowerBasis,
    *,
    spacing: int = 1,
    stale: Wire | None = None,
) -> Parts:
    """A register that takes Σ taps[i]·u_(j−i), given history[k] = u_(j−k).

        head ◀── reg ◀──(+)◀── delay ◀── reg ◀──(+)◀── …
                         ▲                       ▲
              t₀·u_j + t₁·u_(j−1)     t₂·u_j + t₃·u_(j−1)

    Each adder serves one tap for each entry of `history`, which divides the number of adders by
    that many. Successive u of one row are `spacing` enabled clocks apart. The chain is reset,
    unless a `stale` signal says when its delayed sums are from before the word began.
    """
    stride, width = len(history), basis.width
    count = -(-len(taps) // stride)
    padded = type(taps).Zeros(count * stride)
    padded[: len(taps)] = taps
    products = [bits(count * width) for _ in history]
    sums, upcoming = bits(count * width), bits(count * width)
    times = [multiples(products[k], history[k], padded[k::stride], basis) for k in range(stride)]
    if count > 1:
        tail, waited, fresh = (bits((count - 1) * width) for _ in range(3))
        carried = like(sums)
        cut = split([head, tail], sums)
        wait = delay(domain, waited, tail, stride * spacing - 1, reset=stale is None)
        if stale is not None:
            mask = gate(fresh, waited, unless=stale)
        extend = widen(carried, waited if stale is None else fresh)
        adder = add(upcoming, *products, carried)
    else:
        cut = split([head], sums)
        adder = add(upcoming, *products)
    stage = register(domain, sums, upcoming, reset=stale is None)
    return parts(locals())


@block
def _extension(
    domain: Domain,
    total: Wire,
    quotient: Wire,
    restart: Wire,
    factors: FieldArray,
    basis: TowerBasis,
) -> Parts:
    """Horner's rule: total ← factors[0]·total + factors[1]·quotient."""
    decayed, term, upcoming = like(total), like(total), like(total)
    decay = multiples(decayed, total, factors[0], basis)
    weigh = multiples(term, quotient, factors[1], basis)
    adder = add(upcoming, decayed, term)
    stage = register(domain, total, upcoming, reset=True, clear=restart)
    return parts(locals())


@block
def row_encoder(
    domain: Domain,
    prediction: Wire,
    history: Sequence[Wire],
    *,
    extend: Wire,
    restart: Wire,
    lag: int,
    row_code: RowCode,
    basis: TowerBasis,
) -> Parts:
    """Step once a column. `prediction` is for the column after the last step.

    With `lag` 0, history[0] is the quotient of the column being stepped. With `lag` 1 it is a
    register that holds the one before. `extend` asks for the extension symbol, which is the row's
    sum at ξ₀, and `restart` marks the last column's step. The state then returns to zero by itself.
    """
    field_type = row_code.field
    checks = row_code.check_count if row_code.dimension else 0  # a row of only parity is zero
    if checks == 0:
        taps = field_type.Zeros(1)
    elif checks == 1:  # the extension symbol is then an ordinary parity symbol
        taps = row_code.roots**-1
    else:
        taps = row_code.generator[1:]
    direct = lag if checks else 1
    terms = []

    if direct:
        newest = like(prediction)
        first_tap = multiples(newest, history[0], taps[0], basis)
        terms.append(newest)
    if len(taps) > direct:
        head = like(prediction)
        chain = tap_chain(domain, head, history, taps[direct:], basis)
        terms.append(head)
    else:
        ignore_history = discard(*history)
    if checks > 1:
        root = row_code.roots[0]
        weight = field_type(1)
        for other in row_code.roots[1:]:
            weight = weight * (field_type(1) - root / other)
        factors = field_type([root**-1, weight * root ** -(1 + lag)])
        total, offered = like(prediction), like(prediction)
        extension = _extension(domain, total, history[0], restart, factors, basis)
        offer = gate(offered, total, when=extend)
        terms.append(offered)
    else:
        ignore = discard(extend, restart, domain.enable)
    adder = add(prediction, *terms)
    return parts(locals())
