"""The words that each kind of core is sent. Nothing here needs a simulator."""

from hermitian_testbench.kinds import base, decoder, syndrome

# By what the core gives, so that a loopback counts as its second core.
STIMULI: dict[str, type[base.Stimulus]] = {
    "codeword": base.Stimulus,
    "syndromes": syndrome.Stimulus,
    "message": decoder.Stimulus,
}
