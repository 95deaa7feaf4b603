"""`hermitian fer`."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from hermitian_cli.commands.code import add_code_options, chosen_code
from hermitian_cli.options import shared, values
from hermitian_cli.printing import counted, table
from hermitian_interface.options import CHANNELS
from hermitian_tools import folders

if TYPE_CHECKING:
    from hermitian import HermitianCode
    from hermitian_cli.fer.simulation import Point
    from hermitian_cli.fer.study import Row, Study
    from hermitian_hdl import Design

MAX_RATES = 100
MAX_BURST = CHANNELS[-1] * 32**3

_BASELINES = {"rs_word_by_word": "RS word by word", "rs_interleaved": "RS interleaved"}
_TARGETS = (1e-3, 1e-6, 1e-9, 1e-12, 1e-15)


def _rates(text: str) -> list[float]:
    with suppress(ValueError):
        rates = [*map(values.fraction, values.items(text))]
        if len(rates) <= MAX_RATES and all(0 <= rate <= 1 for rate in rates):
            return [*map(abs, rates)]
    raise values.refusal(f"up to {MAX_RATES} rates from 0 to 1, like 0.04,0.05 or 4%,5%", text)


def add_options(parser: ArgumentParser) -> None:
    add_code_options(parser)
    parser.add_argument(
        "--ser",
        type=_rates,
        metavar="P,P",
        help="the symbol error rates to simulate (default: four at which some frames are lost)",
    )
    parser.add_argument(
        "--burst",
        type=values.count(MAX_BURST),
        default=1,
        metavar="B",
        help="errors come in runs of B symbols, up to a whole frame (default: 1)",
    )
    parser.add_argument(
        "--words",
        type=values.count(values.MAX_CODEWORDS),
        metavar="N",
        help=f"at each rate, up to {values.MAX_CODEWORDS:,} (default: 2,000, or fewer if long)",
    )
    parser.add_argument(
        "--never-stall",
        action="store_true",
        help="also show the frames that such a decoder flags as late, at a symbol a clock",
    )
    parser.add_argument(
        "--unroll", type=values.integer, metavar="U", help="of that decoder (default: 1)"
    )
    shared.add_channels(parser)
    shared.add_seed(parser)
    shared.add_json(parser)
    shared.add_folder(parser)


def _percent(rate: float) -> str:
    return f"{100 * rate:.3g}%"


def _bounded(row: Row, name: str) -> str:
    return " to ".join(dict.fromkeys(f"{row[key]:.2g}" for key in (f"{name}_low", name)))


def _cells(row: Row) -> list[str]:
    cells = [_percent(row["ser"]), str(row["lost"]), str(row["miscorrected"])]
    cells += [f"{row['low']:.2g} to {row['high']:.2g}", f"{row['formula']:.2g}"]
    cells += [_bounded(row, name) for name in _BASELINES]
    if "late" in row:
        cells += [str(row["late"]), f"{row['core_fer']:.2g}"]
    return cells


def _print_tables(study: Study, points: Sequence[Point]) -> None:
    code, other = study.code, study.baseline
    baselines = _BASELINES.values()
    if (channels := study.channels) > 1:
        payload = f"{channels * code.k} message symbols in {channels * code.n}"
        print(f"{channels} interleaved words of the {code}: {payload}, t = {code.t} in each")
    else:
        print(f"{code}: {code.k} message symbols, t = {code.t}")
    print(
        f"{counted(other.words, 'word')} of Reed-Solomon ({other.n}, {other.k}): "
        f"{other.words * other.k} message symbols in {other.words * other.n}, t = {other.t} in each"
    )

    heading = ["SER", "lost", "miscorrected", "FER, 95% sure", "by formula", *baselines]
    if study.lateness:
        heading += ["late as well", "FER of the core"]
    rows = [heading, *(_cells(study.simulated_row(point)) for point in points)]
    frames = counted(points[0].words, "frame")
    print(f"\nFrame and symbol error rates (FER, SER), from {frames} each:\n{table(rows)}")

    names = ["Hermitian", *baselines]
    if channels > 1:
        names.append("Hermitian word by word")
    rows = [["FER", *names]]
    rows += [
        [f"{loss:g}", *(_percent(s.tolerated(loss)) for s in study.schemes)] for loss in _TARGETS
    ]
    print(f"\nThe SER that each can bear, by formula:\n{table(rows)}")


def _core(code: HermitianCode, arguments: Namespace) -> Design | None:
    if not arguments.never_stall:
        if arguments.unroll is not None:
            raise ValueError("--unroll needs --never-stall: any other decoder makes its input wait")
        return None
    if arguments.channels > 1:
        raise ValueError(
            "--never-stall needs --channels 1 here: the cycle model has no interleaver"
        )
    from hermitian_hdl import Design

    unroll = 1 if arguments.unroll is None else arguments.unroll
    return Design(code, "decoder", unroll=unroll, never_stall=True)


def run(arguments: Namespace) -> int:
    from hermitian_cli.fer.simulation import simulate
    from hermitian_cli.fer.study import Study

    code = chosen_code(arguments)
    channels, length = arguments.channels, arguments.channels * code.n
    if arguments.burst > length:
        limit = f"{channels} × n = {length}" if channels > 1 else f"n = {length}"
        raise ValueError(f"--burst must be from 1 to {limit}, not {arguments.burst}")
    if arguments.output and arguments.output.exists() and not arguments.output.is_dir():
        raise ValueError(f"{arguments.output} is not a folder")
    study = Study(code, arguments.burst, _core(code, arguments), channels)
    words = arguments.words or min(2000, (1 << 23) // length)
    is_late = study.lateness.is_late if study.lateness else None
    rates = arguments.ser or study.usual_rates()
    points = [
        simulate(code, ser, study.burst, words, arguments.seed, is_late, channels) for ser in rates
    ]
    if arguments.json:
        facts = {
            "code": {name: getattr(code, name) for name in ("q", "n", "k", "d", "t")},
            "reed_solomon": study.baseline._asdict() | {"t": study.baseline.t},
            "burst": study.burst,
            "channels": channels,
            "latency_symbols": study.waits,
            "seed": arguments.seed,
            "points": [*map(study.simulated_row, points)],
        }
        if lateness := study.lateness:
            curve = [{key: row[key] for key in ("ser", "core_fer")} for row in study.core_curve]
            facts["core"] = {"unroll": lateness.unroll, "onset": lateness.onset, "curve": curve}
        print(json.dumps(facts, indent=2))
    else:
        _print_tables(study, points)
    if arguments.output:
        from hermitian_cli.fer import plot  # matplotlib is slow to import

        files = {"fer.svg": plot.svg(study, points), "fer.csv": study.as_csv(points)}
        for path in folders.publish(files, arguments.output):
            print(path, file=sys.stderr if arguments.json else sys.stdout)
    return 0
