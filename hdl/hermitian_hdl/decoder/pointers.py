"""The pointers of the decoder's queues of words.

A pointer counts words modulo twice the number of slots for them, as in any FIFO, so that all slots
full differs from all empty. All but its top bit are the slot.
"""

from hermitian_hdl.blocks.counters import step_count
from hermitian_hdl.circuit import Pipe, Wire, literal
from hermitian_hdl.parameters import bits


def fifo_pointer(pipe: Pipe, step: Wire, slots: int) -> Wire:
    return step_count(pipe, step, 2 * slots)


def slot_of(pointer: Wire, slots: int) -> Wire:
    return pointer.bits(0, bits(slots - 1)) if slots > 1 else literal(1, 0)


def engine_pointers(pipe: Pipe, step: Wire, engine: Wire, engines: int, slots: int) -> list[Wire]:
    """One for each engine. A step moves only that of the `engine`."""
    return [fifo_pointer(pipe, step & (engine == number), slots) for number in range(engines)]
