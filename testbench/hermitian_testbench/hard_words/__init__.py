"""Words that take a decoder along ways which random errors seldom do.

To Kötter's algorithm nearly all random errors are alike. `patterns` lays errors out with a
structure, `traits` says what the algorithm will meet in given errors, and `search` finds errors
with each trait.
"""
