"""Several channels. The decoder itself takes one word after another, between two corner turns.

s_axis ─▶ deinterleaver ─▶ input stage … corrector ─▶ interleaver ─▶ m_axis
"""

from hermitian_hdl.blocks.axis import Ports
from hermitian_hdl.blocks.corner_turn import turn_addresses
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram
from hermitian_hdl.decoder.corrector import Sent
from hermitian_hdl.decoder.fields import all_at, fetched
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies


@module("deinterleaver")
def deinterleaver(pipe: Pipe, ports: Ports, sizes: Sizes) -> Ports:
    """It stores each frame, and then gives its words in turn. They are always whole: a symbol that
    a short frame lacks is a zero that is marked as absent. It returns ports that stand for
    s_axis."""
    tdata, tvalid, tlast = (ports[f"s_axis_{name}"] for name in ("tdata", "tvalid", "tlast"))
    tready, width, always = ports["s_axis_tready"], pipe.basis.width, pipe.every_clock
    write = tready & tvalid
    turn = turn_addresses(pipe, write, sizes.channels, sizes.code.n, sizes.groups, cut=tlast)
    pipe.drive(tready, always.keep(~literal(1, 0), reset=True) & turn.has_room)
    written, read = (address(pipe, cell.fast, cell.slow) for cell in (turn.written, turn.read))
    final = sizes.code.n - 1 << turn.written.fast.width | sizes.channels - 1
    always.load(ports["event_short_frame"], write & tlast & (written != final), reset=True)

    symbol = address(pipe, tdata.bits(0, width), ports.get("s_axis_tuser", literal(1, 0)))
    written_at, read_at = address(pipe, *turn.written), address(pipe, *turn.read).timed(0)
    stored = fetched(pipe, symbol, written_at, read_at, write=write)
    last = ram(pipe, written, turn.written.bank, turn.read.bank.timed(0), write=turn.fills)
    is_missing = pipe.register(read.timed(0) > last)
    is_erased = stored.bits(width) if sizes.with_erasures else literal(1, 0)
    data = pipe.register(stored.bits(0, width), clear=is_missing)
    is_absent = pipe.register(is_missing | is_erased)
    return {
        "s_axis_tdata": pipe.resized(pipe.sample(data, latencies.TURNING), tdata.width),
        "s_axis_tuser": pipe.sample(is_absent, latencies.TURNING),
        "s_axis_tvalid": pipe.delay(turn.has_block, latencies.TURNING, reset=True),
        "s_axis_tlast": literal(1, 0),
        "s_axis_tready": pipe.wire(),
        "event_short_frame": pipe.wire(),
    }


@module("interleaver")
def interleaver(pipe: Pipe, beat: Sent, ready: Wire, sizes: Sizes) -> Sent:
    """It stores a message of each channel with its verdict, and then gives a symbol of each in
    turn. It drives `ready`, under which the beats come."""
    message, valid, _, user = (wire.timed(None) for wire in beat)
    write = ready & valid
    turn = turn_addresses(pipe, write, sizes.code.k, sizes.channels)
    pipe.drive(ready, turn.has_room)
    written_at, read_at = address(pipe, *turn.written), address(pipe, *turn.read).timed(0)
    symbol = fetched(pipe, message, written_at, read_at, write=write)
    written_at, read_at = (address(pipe, x.slow, x.bank) for x in (turn.written, turn.read))
    verdict = ram(pipe, user, written_at, read_at.timed(0), write=write)
    is_valid = pipe.at(turn.has_block.timed(0), latencies.TURNING, reset=True)
    return all_at(pipe, Sent(symbol, is_valid, turn.is_last.timed(0), verdict), latencies.TURNING)
