"""The parts of the decoder core, in the order in which a word meets them. docs/decoder.md explains
the circuit.

- `input_stage` frames the input, `word_buffer` holds the words, and `syndromes` checks them.
- `dispatch` gives the syndromes of each damaged word to the `engines`, which have two halves.
- `key_equation` finds the locators by Kötter's algorithm, which is Berlekamp and Massey's for a
  curve, and their error evaluators.
- `chien_forney` finds the locators' roots, and the errors there.
- `corrector` adds the errors to the stored word, and sends its message.
- `channels` takes interleaved words apart before all that, and puts them together after it.

`sizes` derives every width and depth from the code. `numbers` and `column_scan` serve several
stages. `twin` has the stage models in plain Python, and `timing` the cycle model and the bounds.
"""
