"""Proofs and fault injection. Each of these parts imports only those after it.

- `prove` and `campaign` run the commands `prove` and `mutate`.
- `kinds` says what to prove of each kind of core, and how to judge a fault in it.
- `faults` makes mutants, and decides whether one is equivalent to the good circuit.
- `proof` has the methods: symbolic simulation, induction and model checking.
"""
