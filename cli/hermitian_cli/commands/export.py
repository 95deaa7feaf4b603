"""`hermitian export`."""

import sys
from argparse import Namespace

from hermitian_cli.commands.design import chosen_design
from hermitian_flow.export import USUAL_MHZ, Export
from hermitian_flow.verdicts import verdicts


def export(arguments: Namespace) -> int:
    design = chosen_design(arguments)
    folder, found = Export(design, arguments.clock_mhz or USUAL_MHZ), []
    for verdict in verdicts(design.module, folder.files) if arguments.check else ():
        found.append(verdict)
        cause = f" ({verdict.cause})" if verdict.cause else ""
        print(f"{verdict.outcome}: {verdict.tool}: {verdict.check}{cause}", file=sys.stderr)
    written = folder.write(arguments.output, found)
    print(*written, sep="\n")
    for path in sorted({arguments.output / name for name in folder.files} - {*written}):
        print(f"hermitian: {path} is your own file, and was left as it is", file=sys.stderr)
    return int(any(verdict.passed is False for verdict in found))
