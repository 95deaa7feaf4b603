"""How long the decoder takes.

`latencies` has the lengths of its pipelines, to which the hardware is held. From those, `engine`
times one word's work and `stream` a stream of words. Together they are the cycle model. `load` runs
that on `samples` to choose a core for an error rate, and `depth` to size a buffer. Both take their
chances from `draws`. `bounds` gives limits that hold for every input.
"""
