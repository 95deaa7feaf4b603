"""Records: wires that travel together, and are connected by name."""

import dataclasses
from collections.abc import Callable
from typing import Any, Self, dataclass_transform

from hermitian_hdl.circuit.wires import Wire, open_pipe


def field(width: int | str | None) -> Any:
    """A wire of a record. Its width is a number, or the name of one among the core's parameters.
    It is None in a record that carries any width."""
    return dataclasses.field(metadata={"width": width})


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(field,))
class Record:
    """A subclass declares each wire as a `field`, and takes them as keywords.

    A missing or unknown field raises `TypeError`, and a wire of another width `ValueError`. A
    constant fits any field that can hold its value, so an option that is off can tie its field low.
    """

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(frozen=True, kw_only=True, eq=False)(cls)

    def __post_init__(self) -> None:
        for name, width in self.widths().items():
            wire, title = getattr(self, name), f"{type(self).__name__}.{name}"
            if not isinstance(wire, Wire):
                raise TypeError(f"{title} must be a wire, not {wire!r}")
            if width not in (None, wire.width) and (wire.value is None or wire.value >> width):
                raise ValueError(f"{title} must have {width} bits, not {wire.width}")

    @classmethod
    def widths(cls) -> dict[str, Any]:
        """Each field's, in the core that is being described."""
        declared = {each.name: each.metadata["width"] for each in dataclasses.fields(cls)}  # type: ignore[arg-type]
        parameters = open_pipe(cls.__name__).circuit.parameters
        return {
            name: getattr(parameters, width) if isinstance(width, str) else width
            for name, width in declared.items()
        }

    @property
    def wires(self) -> dict[str, Wire]:
        return vars(self)

    def map(self, change: Callable[..., Wire], *others: Self) -> Self:
        """A record of `change(wire)` for each field. It also gets that field of any `others`."""
        return type(self)(
            **{name: change(*(each.wires[name] for each in (self, *others))) for name in self.wires}
        )

    def replace(self, **wires: Wire) -> Self:
        return type(self)(**self.wires | wires)
