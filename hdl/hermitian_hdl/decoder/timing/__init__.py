"""How long the decoder takes.

`latencies` has the lengths of its pipelines, to which the hardware is held. From those, `engine`
times one word's work and `link` a stream of words, or `line` if the core never stalls. Together
they are the cycle model. `load` runs that on `samples` to choose a core for an error rate, and
`depth` to size a buffer. `bounds` gives limits that hold for every input.
"""
