"""The options of a core. Each is declared here and nowhere else.

From here an option becomes a flag of every command that takes `--core`, a keyword of `Design`, an
entry of the manifest, a row of the datasheet and a part of a regression's case. A core lists the
values that it takes in its `choices`.
"""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from hermitian_interface.ports import RESET_PORTS

CHANNELS = range(1, 17)


class Option(NamedTuple):
    """`tag` goes into the name of a regression's case, with the value in place of any {}.

    If an option has `choices` of its own, every core takes them all. Otherwise it is a switch, an
    integer, a list of those, or a chance from which a core works out the option that it `replaces`.
    """

    name: str
    default: Any
    help: str
    tag: str
    metavar: str | None = None
    choices: tuple[object, ...] | None = None
    replaces: str | None = None

    @property
    def is_switch(self) -> bool:
        return self.default is False

    @property
    def is_list(self) -> bool:
        return self.default == ()

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    def text(self, value: Any) -> str:
        """A value as the command line has it."""
        return ",".join(map(str, value)) if self.is_list else str(value)


def _declared(default: Any, **more: Any) -> Any:
    return field(default=default, metadata=more)


@dataclass(frozen=True)
class Options:
    """A new option goes last, since `Design` also takes them by position."""

    reset: str = _declared("sync", help="default: sync", tag="async", choices=tuple(RESET_PORTS))
    unroll: int = _declared(
        1,
        help="for the decoder, a number that `info` lists: larger is faster (default: 1)",
        tag="x{}",
        metavar="U",
    )
    ser: float | None = _declared(
        None,
        help="in place of --unroll: the smallest that takes a symbol a clock when each symbol is "
        "wrong with this chance",
        tag="ser{}",
        metavar="P",
        replaces="unroll",
    )
    never_stall: bool = _declared(
        False,
        help="for the decoder: the input never waits, and a word that is late leaves flagged",
        tag="nostall",
    )
    with_erasures: bool = _declared(
        False, help="for the decoder: s_axis_tuser marks each symbol that is erased", tag="erasures"
    )
    per_frame: bool = _declared(
        False, help="a beat on s_axis_ctrl chooses each frame's length and code", tag="framed"
    )
    distances: tuple[int, ...] = _declared(
        (),
        help="the improved codes that a frame may choose besides the core's own; implies "
        "--per-frame",
        tag="d{}",
        metavar="D,D",
    )
    channels: int = _declared(
        1,
        help=f"interleave so many words symbol by symbol, up to {CHANNELS[-1]} (default: 1)",
        tag="c{}",
        metavar="C",
    )
    external_rams: bool = _declared(
        False,
        help="put the RAM modules in NAME_rams.v, for you to replace",
        tag="rams",
        choices=(False, True),
    )

    def __post_init__(self) -> None:
        if isinstance(self.distances, list):  # as JSON has it
            object.__setattr__(self, "distances", tuple(self.distances))

    @property
    def options(self) -> dict[str, Any]:
        """Each option's value, by its name."""
        return {option.name: getattr(self, option.name) for option in OPTIONS}

    @property
    def changed_options(self) -> dict[Option, Any]:
        """Those that differ from their defaults, and do not follow from another."""
        values = {option: getattr(self, option.name) for option in reversed(OPTIONS)}
        changed = {option: value for option, value in values.items() if value != option.default}
        replaced = {option.replaces for option in changed}
        return {option: value for option, value in changed.items() if option.name not in replaced}


OPTIONS = [Option(each.name, each.default, **each.metadata) for each in fields(Options)]
