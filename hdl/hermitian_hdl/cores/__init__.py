"""The cores, by the names that `--core` takes. A new core needs its own file and a line here."""

from hermitian_hdl.cores import compact, decoder, parallel, serial, syndrome, syndrome_parallel
from hermitian_hdl.cores.core import Core

CORES: dict[str, Core] = {
    "serial": serial.CORE,
    "compact": compact.CORE,
    "parallel": parallel.CORE,
    "syndrome": syndrome.CORE,
    "syndrome-parallel": syndrome_parallel.CORE,
    "decoder": decoder.CORE,
}
