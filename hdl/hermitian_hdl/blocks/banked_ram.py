"""A RAM of any depth, made of equal banks so that it need not be rounded up to a power of two."""

from hermitian_hdl.blocks.syndrome_bank import select_symbol
from hermitian_hdl.circuit import Pipe, Wire, module, ram
from hermitian_hdl.circuit.memory import LEAST_RAM_BITS
from hermitian_hdl.parameters import bits

_FEW_BANKS, _LARGE_BANK, _MOST_BANKS = 8, 4096, 64


def _bank_words(words: int, width: int) -> int:
    """A few banks, unless those would be large or tiny."""
    few, least = 1 << bits((words - 1) // _FEW_BANKS), 1 << bits((LEAST_RAM_BITS - 1) // width)
    return max(min(few, _LARGE_BANK), least, 1 << bits((words - 1) // _MOST_BANKS))


@module("banked_ram")
def banked_ram(pipe: Pipe, x: Wire, write_at: Wire, read_at: Wire, write: Wire, words: int) -> Wire:
    """So many symbols, as in a `ram`. The result comes up to four clocks after `read_at`."""
    size = _bank_words(words, x.width)
    if words <= size:
        return pipe.register(ram(pipe, x, write_at, read_at, write=write, words=words))
    low = bits(size - 1)
    writes = [write & (write_at.above(low) == number) for number in range(-(-words // size))]
    written, wanted = write_at.bits(0, low), read_at.bits(0, low)
    bank = [pipe.register(ram(pipe, x, written, wanted, write=each)) for each in writes]
    banks = pipe.join(bank)
    chosen = select_symbol(pipe, banks, pipe.at(read_at.above(low), banks.time))
    return chosen
