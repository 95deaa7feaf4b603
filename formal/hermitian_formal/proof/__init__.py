"""The methods of proof, which `prover` gathers for one netlist.

- `affine` and `induction` prove the data for every message, by symbolic simulation.
- `stalls` proves the handshake, and that stalls only delay the data, by visiting every state.
- `handshake` proves the handshake in ABC, for the decoder and wherever `stalls` cannot.
"""
