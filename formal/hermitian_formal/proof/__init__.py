"""The proof for every message, and of the handshake for every stall pattern."""
