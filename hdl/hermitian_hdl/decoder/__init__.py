"""The parts of the decoder core. docs/decoder.md explains the circuit.

- `sizes` derives every width and depth from the code, and `clocks` the bounds on time.
- `bays` holds the words in flight, and `syndromes` their syndromes.
- `locator` runs Kötter's algorithm. Its `schedule` drives a ring of `unit`s, each with a copy of
  the syndromes' `table`, and `vote` supplies those that the code does not check.
- `search` finds the locators' common roots, `values` the errors there, and `verdict` runs both.
- `sender` adds the errors to the stored word, and sends its message.
"""
