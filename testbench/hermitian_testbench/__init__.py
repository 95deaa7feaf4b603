"""The cocotb testbench. It knows the ports and the model, and nothing of the cores' insides.

`Checker` is its public part, and `bench` has a diagram of the rest.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hermitian_testbench.checker import Checker

__all__ = ["Checker"]


def __getattr__(name: str) -> Any:
    """The checker loads the model, which our own simulations are quicker without."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from hermitian_testbench.checker import Checker

    return Checker
