"""The cores, by the names that `--core` takes. A new core needs its own file and a line here."""

from hermitian_hdl.cores import (
    compact,
    decoder,
    parallel,
    receiver,
    serial,
    syndrome,
    syndrome_parallel,
    transmitter,
)
from hermitian_hdl.cores.core import Core

BARE_CORES: dict[str, Core] = {  # they take any code, and leave the framing to their user
    "serial": serial.CORE,
    "compact": compact.CORE,
    "parallel": parallel.CORE,
    "syndrome": syndrome.CORE,
    "syndrome-parallel": syndrome_parallel.CORE,
    "decoder": decoder.CORE,
}
CORES = BARE_CORES | {"transmitter": transmitter.CORE, "receiver": receiver.CORE}
