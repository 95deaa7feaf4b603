"""`hermitian export`."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from hermitian_cli.commands.code import better_code
from hermitian_cli.commands.design import add_design_options, chosen_design
from hermitian_cli.options import shared, values

LEAST_MHZ, MOST_MHZ = 0.001, 10_000


def _megahertz(text: str) -> float:
    with suppress(ValueError):
        if LEAST_MHZ <= float(text) <= MOST_MHZ:
            return float(text)
    raise values.refusal(f"a number from {LEAST_MHZ} to {MOST_MHZ:,}", text)


def add_options(parser: ArgumentParser) -> None:
    add_design_options(parser)
    shared.add_folder(parser, required=True)
    parser.add_argument(
        "--clock-mhz", type=_megahertz, metavar="F", help="for the constraints (default: 125)"
    )
    parser.add_argument(
        "--check",
        action="store_true",
        help="try the folder in the installed tools, and put their verdicts in the datasheet",
    )


def run(arguments: Namespace) -> int:
    from hermitian_flow import measurements, neighbours
    from hermitian_flow.export import USUAL_MHZ, Export
    from hermitian_flow.verdicts import verdicts

    design = chosen_design(arguments)
    folder, found = Export(design, arguments.clock_mhz or USUAL_MHZ), []
    for verdict in verdicts(design.module, folder.files) if arguments.check else ():
        found.append(verdict)
        cause = f" ({verdict.cause})" if verdict.cause else ""
        print(f"{verdict.outcome}: {verdict.tool}: {verdict.check}{cause}", file=sys.stderr)
    written = folder.write(arguments.output, found)
    print(*written, sep="\n")
    names = [*folder.files, *measurements.datasheets(design.module)]
    for path in sorted({arguments.output / name for name in names} - {*written}):
        print(f"hermitian: {path} is your own file, and was left as it is", file=sys.stderr)
    if warning := neighbours.warning(design.module):
        print(f"hermitian: {warning}", file=sys.stderr)
    if better := better_code(design.code):
        print(f"hermitian: {better}", file=sys.stderr)
    return int(any(verdict.passed is False for verdict in found))
