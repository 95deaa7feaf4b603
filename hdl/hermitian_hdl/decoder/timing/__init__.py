"""How long the decoder takes.

`latencies` has the lengths of its pipelines, to which the hardware is held. From those, `engine`
times one word's work and `link` a stream of words, which together are the cycle model. `load` uses
that to choose a core for an error rate, and `bounds` gives limits that hold for every input.
"""
