"""`hermitian prove` and `mutate`."""

import json
import shlex
import zlib
from argparse import Namespace
from collections import Counter
from contextlib import closing
from dataclasses import asdict

from hermitian_cli.commands.design import chosen_design
from hermitian_cli.printing import progress_bar, table
from hermitian_cli.verdict import print_verdict
from hermitian_formal.faults import campaign
from hermitian_formal.proof import prove as proof
from hermitian_hdl import Design
from hermitian_hdl.arguments import design_arguments
from hermitian_regress import device
from hermitian_regress.regression import suites
from hermitian_tools import folders

_EVIDENCE = {"hex": "frames", "json": "trace", "vcd": "waveform"}


def prove(arguments: Namespace) -> int:
    design = chosen_design(arguments)
    shortfalls, failure = [], ""
    with closing(
        proof.prove(design, device.load(arguments.verilog, design), arguments.seed)
    ) as steps:
        for step in steps:
            if step.verdict == proof.LEFT_OUT:
                shortfalls.append(step.claim)
            else:
                print(f"{step.verdict}: {step.claim}")
    if step.verdict in (proof.WRONG, proof.NOT_PROVED):
        failure = f"{design.module} is {step.verdict}"
        _publish_evidence(arguments, design, step)
    return print_verdict(design.module, failure=failure, omissions=(), shortfalls=shortfalls)


def _publish_evidence(arguments: Namespace, design: Design, step: proof.Step) -> None:
    # A file is named after its content, so no run can find another's counterexample there.
    stem = f"{design.module}_{zlib.crc32(repr(step.evidence).encode()):08x}"
    files = {f"{stem}.{extension}": text for extension, text in step.evidence.items()}
    for path in folders.publish(files, arguments.output.absolute()) if files else []:
        print(f"  {_EVIDENCE[path.suffix[1:]]}: {path}")
        if path.suffix == ".json":
            chosen = design_arguments(design, [str(file.absolute()) for file in arguments.verilog])
            replay = ["--replay", str(path), "-o", str(path.parent / "replay")]
            print(f"  replay: {shlex.join(['hermitian', 'regress', *chosen, *replay])}")


def mutate(arguments: Namespace) -> int:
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
    counts = {each: sum(fault.verdict == each for fault in faults) for each in campaign.VERDICTS}
    still_open = [f for f in faults if f.verdict in (campaign.SURVIVED, campaign.UNDECIDED)]
    shortfalls = campaign.shortfalls(design, arguments.test, arguments.faults, len(faults))
    explained = [fault for fault in faults if fault.verdict == campaign.EXPLAINED]
    omissions = [*campaign.OMISSIONS, *campaign.DECODER_OMISSIONS * design.interface.corrects]
    inside = [fault for fault in faults if fault.part]
    misplaced = [fault for fault in inside if fault.blamed != fault.part]
    if arguments.json:
        summary = {"name": design.module, "seed": arguments.seed, **counts}
        summary["not_checked"] = [*shortfalls, *omissions]
        if arguments.locate:
            summary |= {"inside_a_module": len(inside), "located": len(inside) - len(misplaced)}
        print(json.dumps(summary | {"faults": [asdict(fault) for fault in faults]}, indent=2))
    else:
        catches = Counter(fault.caught_by for fault in faults if fault.caught_by)
        print(table([("first test to fail", "faults"), *catches.most_common()]), end="\n\n")
        for fault in explained + still_open:
            print(f"{fault.verdict}{f' ({fault.effect})' * bool(fault.effect)}: {fault.place}")
        for fault in misplaced:
            print(f"in {fault.part}, but blamed on {fault.blamed or 'no part'}: {fault.place}")
        if arguments.locate:
            located = f"{len(inside) - len(misplaced)} of the {len(inside)}"
            print(f"located: {located} caught faults that lie inside a named module")
        del counts[campaign.EQUIVALENT if design.interface.corrects else campaign.EXPLAINED]
        tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
        line = f"{len(faults)} faults in {design.module}: {tally}"
        failure = line if still_open else ""
        print_verdict(line, failure=failure, omissions=omissions, shortfalls=shortfalls)
    return int(bool(still_open))
