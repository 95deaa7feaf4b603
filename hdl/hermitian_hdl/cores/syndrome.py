"""Syndromes by Lemma 2, a symbol a clock.

s_axis ─▶ column ─▶ A ─▶ bank of Horner stages ─▶ buffer ─▶ m_axis
"""

from hermitian import HermitianCode
from hermitian_hdl.blocks.columns import collect_columns
from hermitian_hdl.blocks.drain import drain, send_syndromes
from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.stream import Ports
from hermitian_hdl.blocks.sweep import SWEEP_PROBES, sweep_rows
from hermitian_hdl.blocks.syndrome_bank import syndrome_bank, syndrome_buffer
from hermitian_hdl.circuit import Pipe, Wire
from hermitian_hdl.cores.core import Core
from hermitian_hdl.cores.steps import Array, Steps


def syndrome(pipe: Pipe, ports: Ports, code: HermitianCode) -> Wire:
    """Syndromes by the paper's Lemma 2, a symbol a clock. Module A turns each column r into
    r̃ = A·r, and the rows of r̃ take turns in one bank of sums."""
    r, load = collect_columns(pipe, ports, (0,) * len(code.parity_counts))
    sweep = sweep_rows(pipe, load, len(code.parity_counts))
    r_tilde = module_a(pipe, r, load, sweep.shift_row)
    found = syndrome_bank(pipe, r_tilde, load, sweep, code)
    flow = drain(pipe, found.ending, beats=code.n - code.k, period=code.n)
    syndromes = syndrome_buffer(pipe, found, flow, code)
    return send_syndromes(pipe, syndromes, flow, ports)


def _steps(word: Steps) -> dict[str, Array]:
    return {"r": word.array, "r_tilde": word.checked(word.times_a(word.array))}


_PROBES = {
    **SWEEP_PROBES,
    "Module A": {"load": "load", "column_r": "r", "r_tilde=A*r": "r_tilde"},
    "Syndromes": {"word_done": "u_drain.done", "to_buffer": "copy", "S(a,b)": "syndromes"},
}
CORE = Core("syndrome", False, "syndromes, a symbol a clock", syndrome, _PROBES, _steps)
