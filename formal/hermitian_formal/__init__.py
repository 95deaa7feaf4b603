"""Netlists, proofs and fault injection."""
