"""Several channels. The decoder itself takes one word after another, between two corner turns.

s_axis ─▶ deinterleaver ─▶ input stage … corrector ─▶ interleaver ─▶ m_axis
"""

from hermitian_hdl.blocks.axis import Ports
from hermitian_hdl.blocks.corner_turn import turn_addresses
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram
from hermitian_hdl.decoder.corrector import Sent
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
    turn = turn_addresses(
        pipe, write, sizes.channels, sizes.code.n, sizes.waiting_frames, cut=tlast
    )
    pipe.drive(tready, always.keep(~literal(1, 0), reset=True) & turn.has_room)
    written, read = (address(pipe, cell.fast, cell.slow) for cell in (turn.written, turn.read))
    final = sizes.code.n - 1 << turn.written.fast.width | sizes.channels - 1
    always.load(ports["event_short_frame"], write & tlast & (written != final), reset=True)

    symbol = address(pipe, tdata.bits(0, width), ports.get("s_axis_tuser", literal(1, 0)))
    written_at, read_at = address(pipe, *turn.written), address(pipe, *turn.read).timed(0)
    stored = pipe.register(ram(pipe, symbol, written_at, read_at, write=write))
    last = ram(pipe, written, turn.written.bank, turn.read.bank.timed(0), write=turn.fills)
    is_missing = pipe.register(read.timed(0) > last)
    is_erased = stored.bits(width) if sizes.with_erasures else literal(1, 0)
    data = pipe.register(stored.bits(0, width), clear=is_missing)
    is_absent = pipe.register(is_missing | is_erased)
    turned = pipe.resized(pipe.sample(data, latencies.TURNING), tdata.width)
    return {
        "s_axis_tdata": turned,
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
    beat = beat.timed(None)
    write = ready & beat.valid
    turn = turn_addresses(pipe, write, sizes.code.k, sizes.channels)
    pipe.drive(ready, turn.has_room)
    written_at, read_at = address(pipe, *turn.written), address(pipe, *turn.read).timed(0)
    message = pipe.register(ram(pipe, beat.message, written_at, read_at, write=write))
    written_word, read_word = (address(pipe, x.slow, x.bank) for x in (turn.written, turn.read))
    user = ram(pipe, beat.user, written_word, read_word.timed(0), write=write)
    valid = pipe.at(turn.has_block.timed(0), latencies.TURNING, reset=True)
    turned = Sent(valid=valid, message=message, last=turn.is_last.timed(0), user=user)
    return turned.at(latencies.TURNING)
