"""Reed-Solomon encoders: the usual one over bytes, and one as strong as the [4096, 3584] code."""

from typing import NamedTuple

import galois
import numpy as np
from galois import FieldArray

from benchmarks.baselines import shell
from hermitian.row_codes import feedback_polynomial
from hermitian_hdl.blocks.axis import Ports, input_stage, output_stage
from hermitian_hdl.blocks.linear import multiples
from hermitian_hdl.circuit import Pipe, Wire, constant, zeros

NAME = "reed_solomon"


class Code(NamedTuple):
    """The generator's roots are the first n − k powers of the field's primitive element."""

    n: int
    k: int
    width: int

    @property
    def field(self) -> type[FieldArray]:
        return galois.GF(1 << self.width)


USUAL = Code(255, 223, 8)
STRONG = Code(2730, 2338, 12)  # 32,760 bits, of which any 196 symbols may be wrong


def _encoder(pipe: Pipe, ports: Ports, code: Code) -> Wire:
    """The textbook shift register, which divides by the generator polynomial."""
    step, width = pipe.loop(time=0), code.width
    count, zero, one = pipe.number(width), zeros(width), constant(width, 1, "one")
    closes, gives, ending = (pipe.wire(1, step.time) for _ in range(3))
    will_take = ending | ~(gives | closes)
    before_final, before_end = code.k - 2, code.n - 2

    @pipe.clocked(reset=True)
    def slot() -> None:
        if step:
            count.next = zero if ending else count + one
            closes.next = count == before_final
            ending.next = count == before_end
            gives.next = not will_take

    data, valid = input_stage(pipe, step, ports, will_take=will_take, is_final=closes)
    remainder = pipe.wire(width * (code.n - code.k))
    feedback = pipe.gate(data ^ remainder.bits(0, width), unless=gives)
    roots = code.field.primitive_element ** np.arange(1, code.n - code.k + 1)
    products = multiples(pipe, feedback, feedback_polynomial(roots)[1:], "taps", "each tap")
    moved = shell.shifted_down(pipe, remainder)
    pipe.when(valid).load(remainder, moved ^ products, reset=True)
    symbol = pipe.select(gives, remainder.bits(0, width), data)
    return output_stage(pipe, symbol, ports, valid=valid, last=ending, user=gives)


def verilog(code: Code) -> str:
    return shell.converted(_encoder, code, code.field, NAME)
