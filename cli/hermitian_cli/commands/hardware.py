"""`hermitian export`, `waves` and `synth`."""

import json
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hermitian_cli.commands.design import chosen_design
from hermitian_cli.files.converting import source_of
from hermitian_cli.verdict import print_diagnosis
from hermitian_flow.export import export as export_folder
from hermitian_flow.synth import asic, synthesize
from hermitian_hdl import Design
from hermitian_regress import device
from hermitian_regress.waves import MOST_SYMBOLS
from hermitian_regress.waves import waves as write_waves
from hermitian_tools import folders


def export(arguments: Namespace) -> int:
    print(*export_folder(chosen_design(arguments), arguments.output), sep="\n")
    return 0


def _frames(arguments: Namespace, design: Design) -> list[list[int]]:
    most, frames = MOST_SYMBOLS // design.code.n, list[list[int]]()
    with source_of(arguments, design.code, design.layout.takes).open() as batches:
        for batch, _ in batches:
            frames += batch.tolist()
            if len(frames) > most:
                raise ValueError(
                    f"waves takes up to {most:,} {design.layout.takes}s of this code, "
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


def _kept_files(design: Design, target: str, work: Path) -> dict[str, str | Path]:
    names = {log.name: f"{target}_{log.name}" for log in work.glob("*.log")}
    names |= {"netlist.json": f"{target}.json", asic.NETLIST_FILE: "netlist.v"}
    names |= {asic.MODELS_FILE: "cells.v"}
    return {
        f"{design.module}_{new}": work / old
        for old, new in sorted(names.items())
        if (work / old).exists() and old != "version.log"
    }


def _print_synthesis(report: dict[str, Any]) -> None:
    lines = {
        "design": f"{report['name']} on {report['device']}",
        "area": ", ".join(
            f"{n:,.0f} {kind.replace('_', ' ')}" for kind, n in report["area"].items()
        ),
    }
    if report["fits"]:
        lines["clock rate"] = f"{report['clock_mhz']:.1f} MHz ({report['timing_method']})"
        lines["throughput"] = f"{report['throughput_mbps']:,.0f} Mbit/s of message"
        lines["critical path"] = " -> ".join(report["critical_path"])
    else:
        lines["FAIL"] = report["problem"]
    lines["tools"] = ", ".join(f"{tool} {version}" for tool, version in report["tools"].items())
    for label, text in [*lines.items(), *(("note", note) for note in report["notes"])]:
        print(f"{label:15}{text}")


def synth(arguments: Namespace) -> int:
    design = chosen_design(arguments)
    with folders.scratch() as work:
        result = synthesize(
            design.verilog,
            design.module,
            arguments.target,
            work,
            liberty=arguments.liberty,
            seeds=arguments.seeds,
            length=design.code.n,
        )
        kept = _kept_files(design, arguments.target, work)
        files = folders.publish(kept, arguments.output) if arguments.output else []
    bits_a_clock = design.code.k * design.code.field.degree / design.manifest["clocks_per_word"]
    report = {"name": design.module, "core": design.core, **asdict(result)} | {
        "fits": result.problem is None,
        "throughput_mbps": result.clock_mhz and result.clock_mhz * bits_a_clock,
        "files": [str(path) for path in files],
    }
    if arguments.json:
        print(json.dumps(report, indent=2))
    else:
        _print_synthesis(report)
        for path in files:
            print(f"{'wrote':15}{path}")
    return int(result.problem is not None)
