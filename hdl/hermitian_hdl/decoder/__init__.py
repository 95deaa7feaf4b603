"""The parts of the decoder core. docs/decoder.md explains the circuit.

- `sizes` derives every width and depth from the code. `fields`, `pointers` and `exponents` have
  helpers for such numbers.
- `input_stage` frames the input, `word_buffer` holds the words, and `syndromes` checks them.
- `dispatch` gives the damaged ones to the engines. In a core that never stalls, `admission` first
  decides which of them there is time for.
- An engine has two halves. `key_equation` finds the locators by Kötter's algorithm, which is
  Berlekamp and Massey's for a curve. `chien_forney` finds their roots, and the errors there.
- `corrector` adds the errors to the stored word, and sends its message.
- `channels` takes interleaved words apart before all that, and puts them together after it.
- `twin` has the stage models in plain Python, and compares a simulated core with them.
- `timing` has the cycle model and the bounds on time.
"""
