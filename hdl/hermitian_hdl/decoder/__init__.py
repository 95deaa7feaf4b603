"""The parts of the decoder core. docs/decoder.md explains the circuit.

- `sizes` derives every width and depth from the code, and `fields` has helpers for such numbers.
  `queues` and `exponents` have more of those.
- `intake` frames the input, `bays` holds the words in flight, and `syndromes` checks them.
- `dispatch` gives the damaged ones to the engines, or to `triage` first if the core never stalls.
- An engine is a `locator`, which runs Kötter's algorithm, and a `finisher`, which finds the errors.
- `sender` adds the errors to the stored word, and sends its message.
- `channels` takes interleaved words apart before all that, and puts them together after it.
- `twin` has the stages in plain Python, and compares a simulated core with those.
- `timing` has the cycle model and the bounds on time.
"""
