"""`hermitian mutate`."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import closing
from dataclasses import asdict

from hermitian_cli.commands.design import add_design_options, chosen_design
from hermitian_cli.options import shared, values
from hermitian_cli.printing import progress_bar, table
from hermitian_cli.status import exit_status
from hermitian_cli.verdict import print_verdict

MAX_FAULTS = 100_000


def add_options(parser: ArgumentParser) -> None:
    add_design_options(parser)
    shared.add_seed(parser)
    shared.add_jobs(parser)
    shared.add_json(parser)
    parser.add_argument(
        "--faults",
        type=values.count(MAX_FAULTS),
        default=200,
        metavar="N",
        help=f"up to {MAX_FAULTS:,} (default: 200)",
    )
    parser.add_argument("--test", action="append", metavar="T", help="only this test; repeatable")
    parser.add_argument(
        "--locate", action="store_true", help="also check that each failure names the right module"
    )


def run(arguments: Namespace) -> int:
    from hermitian_formal import campaign
    from hermitian_formal.faults.mutants import CAUGHT, EXPLAINED, SURVIVED, UNDECIDED, VERDICTS
    from hermitian_formal.kinds import KINDS
    from hermitian_regress.regression import suites

    design = chosen_design(arguments)
    suites.check_test_names(arguments.test or [])
    verdicts = campaign.inject(
        design,
        arguments.faults,
        seed=arguments.seed,
        jobs=arguments.jobs,
        tests=arguments.test,
        locate=arguments.locate,
    )
    faults = []
    with closing(verdicts), progress_bar(arguments.faults, "fault") as bar:
        for fault in verdicts:
            faults.append(fault)
            bar.update()
    counts = {each: sum(fault.verdict == each for fault in faults) for each in VERDICTS}
    still_open = [f for f in faults if f.verdict in (SURVIVED, UNDECIDED)]
    shortfalls = campaign.shortfalls(design, arguments.test, arguments.faults, len(faults))
    explained = [fault for fault in faults if fault.verdict == EXPLAINED]
    omissions = campaign.omissions(design, arguments.test, locate=arguments.locate)
    inside = [fault for fault in faults if fault.part]
    misplaced = [fault for fault in inside if fault.blamed != fault.part]
    if arguments.json:
        summary = {"name": design.module, "seed": arguments.seed, **counts}
        summary["not_checked"] = [*shortfalls, *omissions]
        if arguments.locate:
            summary |= {"inside_a_module": len(inside), "located": len(inside) - len(misplaced)}
        print(json.dumps(summary | {"faults": [asdict(fault) for fault in faults]}, indent=2))
        if shortfalls and not still_open:
            print(f"PARTIAL: left out: {'; '.join(shortfalls)}", file=sys.stderr)
    else:
        catches = Counter(fault.caught_by for fault in faults if fault.caught_by)
        print(table([("first test to fail", "faults"), *catches.most_common()]), end="\n\n")
        kind = KINDS[design.interface.kind]
        for fault in explained + still_open:
            effect = f" ({kind.evidence}{fault.effect})" if fault.effect else ""
            print(f"{fault.verdict}{effect}: {fault.place}")
        for fault in misplaced:
            print(f"in {fault.part}, but blamed on {fault.blamed or 'no part'}: {fault.place}")
        if arguments.locate:
            located = f"{len(inside) - len(misplaced)} of the {len(inside)}"
            print(f"located: {located} caught faults that lie inside a named module")
        usual = CAUGHT, kind.harmless, SURVIVED, UNDECIDED
        possible = (verdict for verdict in VERDICTS if verdict in usual or counts[verdict])
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in possible)
        line = f"{len(faults)} faults in {design.module}: {tally}"
        failure = line if still_open else ""
        print_verdict(line, failure=failure, omissions=omissions, shortfalls=shortfalls)
    return exit_status(still_open, shortfalls)
