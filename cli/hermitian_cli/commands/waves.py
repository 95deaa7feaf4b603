"""`hermitian waves`."""

from argparse import Namespace

from hermitian_cli.commands.design import chosen_design
from hermitian_cli.files.converting import source_of
from hermitian_cli.verdict import print_diagnosis
from hermitian_hdl import Design
from hermitian_regress import device
from hermitian_regress.waves import MOST_SYMBOLS
from hermitian_regress.waves import waves as write_waves


def _frames(arguments: Namespace, design: Design) -> list[list[int]]:
    most, frames = MOST_SYMBOLS // design.code.n, list[list[int]]()
    with source_of(arguments, design.code, design.interface.takes).open() as batches:
        for batch, _ in batches:
            frames += batch.tolist()
            if len(frames) > most:
                raise ValueError(
                    f"waves takes up to {most:,} {design.interface.takes}s of this code, "
                    f"but {arguments.input} has more"
                )
    return frames


def waves(arguments: Namespace) -> int:
    design = chosen_design(arguments)
    frames = _frames(arguments, design) if arguments.input else []
    sources = device.load(arguments.verilog, design)
    diagnosis, files = write_waves(design, arguments.output, arguments.seed, sources, frames)
    for path in files:
        print(path)
    if diagnosis:
        print_diagnosis(diagnosis)
        print(f"FAIL: {diagnosis.failure}")
    return int(diagnosis is not None)
