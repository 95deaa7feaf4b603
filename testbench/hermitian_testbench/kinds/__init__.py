"""The words that each kind of core is sent. Nothing here needs a simulator."""

from hermitian_testbench.kinds import base, decoder, syndrome

KINDS: dict[str, type[base.Stimulus]] = {
    "encoder": base.Stimulus,
    "syndrome": syndrome.Stimulus,
    "loopback": syndrome.Stimulus,
    "decoder": decoder.Stimulus,
    "link": decoder.Stimulus,
}
