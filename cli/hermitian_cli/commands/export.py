"""`hermitian export`."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from hermitian_cli.commands.code import better_code
from hermitian_cli.commands.design import add_design_options, chosen_design
from hermitian_cli.options import shared, values
from hermitian_cli.status import exit_status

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
    from hermitian_flow.export import USUAL_MHZ, Export

    design = chosen_design(arguments)
    export = Export(design, arguments.clock_mhz or USUAL_MHZ)
    written, kept, verdicts = export.write(arguments.output, check=arguments.check)
    print(*written, sep="\n", flush=True)
    for verdict in verdicts:
        cause = f" ({verdict.cause})" if verdict.cause else ""
        print(f"{verdict.outcome}: {verdict.tool}: {verdict.check}{cause}", file=sys.stderr)
    if kept:
        print(f"hermitian: {kept} is your own file, and was left as it is", file=sys.stderr)
    if better := better_code(design.code):
        print(f"hermitian: {better}", file=sys.stderr)
    failed = [verdict for verdict in verdicts if verdict.passed is False]
    not_run = [f"{each.tool}, as {each.cause}" for each in verdicts if each.passed is None]
    if not_run and not failed:
        print(f"PARTIAL: left out: {'; '.join(not_run)}", file=sys.stderr)
    return exit_status(failed, not_run)
