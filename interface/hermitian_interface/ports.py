"""The ports that every core has. Everything else that needs them reads this list."""

from typing import NamedTuple

RESET_PORTS = {"sync": "rst", "async-low": "rst_n"}


class Port(NamedTuple):
    """The core decides a `size` of "data" or "user", and its kind a `meaning` of None."""

    name: str
    direction: str
    meaning: str | None
    size: str = "bit"


_RESETS = {
    "sync": "Synchronous reset, active high",
    "async-low": "Asynchronous reset, active low. Release it in step with `clk`.",
}
EVENT = Port("event_short_frame", "output", "High on the clock after each early `tlast`")
STREAMS = (
    Port("s_axis_tdata", "input", None, "data"),
    Port("s_axis_tvalid", "input", "A beat is on offer"),
    Port("s_axis_tready", "output", "The core takes it"),
    Port("s_axis_tlast", "input", "Optional. If early, zeros fill the rest."),
    Port("m_axis_tdata", "output", None, "data"),
    Port("m_axis_tvalid", "output", "A beat is on offer"),
    Port("m_axis_tready", "input", "The sink takes it"),
    Port("m_axis_tlast", "output", "A word's last beat"),
    Port("m_axis_tuser", "output", None, "user"),
)
BEAT = ("m_axis_tdata", "m_axis_tlast", "m_axis_tuser")  # what must hold until it is taken
CONTROL = ("m_axis_tvalid", EVENT.name, "s_axis_tready")  # the other outputs
# The datasheet and the testplan quote these, and the checkers refer to them by number, from 1.
RULES = (
    "Either side may stall on any clock. No beat is lost or repeated, and an offered beat holds "
    "until it is taken.",
    "`m_axis_tvalid` never waits for `m_axis_tready`. No input but an asynchronous reset "
    "reaches an output without a clock.",
    "A word comes out whole even if no more input follows.",
    "The core counts symbols, so `tlast` is optional. If it comes early, zeros complete the "
    "frame, and `event_short_frame` says so.",
    "One clock of reset, at any time, drops all words in flight, and `s_axis_tready` rises a "
    "clock after it. A pulse between two edges does the same only if the reset is asynchronous.",
    "No register needs an initial value, and idle inputs are ignored. After a reset, no "
    "handshake signal or offered beat is X.",
)


def port_list(reset: str) -> list[Port]:
    """In the order of the manifest."""
    clock = Port("clk", "input", "Clock, rising edge")
    return [clock, Port(RESET_PORTS[reset], "input", _RESETS[reset]), *STREAMS, EVENT]


def verilog_order(reset: str) -> list[str]:
    """The order of the module's header, on which a connection by position depends."""
    return ["clk", RESET_PORTS[reset], EVENT.name, *(port.name for port in STREAMS)]


def lane_width(symbol_width: int) -> int:
    """Each symbol of a beat takes whole bytes."""
    return -(-symbol_width // 8) * 8
