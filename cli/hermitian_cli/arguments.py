"""The command line's grammar. Nothing here imports galois."""

import argparse
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from hermitian_cli.printing import shown
from hermitian_tools.tools import processors

_CORES = "serial, compact, parallel, syndrome, syndrome-parallel or decoder"

MAX_CODEWORDS = 10_000_000
MAX_FAULTS = 100_000
MAX_JOBS = 4096
MAX_SEEDS = 1000
MAX_SHARDS = 100_000
MAX_SECONDS = 1_000_000_000
MAX_DIGITS = 100
MAX_LENGTH = 10**18
MAX_RATES = 100
MAX_BURST = 32**3
LEAST_MHZ, MOST_MHZ = 0.001, 10_000


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see `{self.prog} --help`)")


def _refusal(allowed: str, text: str) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(f"must be {allowed}, not {shown(text)}")


def _count(limit: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,30}", text) or not 1 <= int(text) <= limit:
            raise _refusal(f"a whole number from 1 to {limit:,}", text)
        return int(text)

    return convert


def _integer(text: str) -> int:
    with suppress(ValueError):
        if abs(int(text)) < 10**MAX_DIGITS:
            return int(text)
    raise _refusal(f"an integer of at most {MAX_DIGITS} digits", text)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= MAX_SECONDS:
            return float(text)
    raise _refusal(f"a number of seconds above 0 and at most {MAX_SECONDS:,}", text)


def _megahertz(text: str) -> float:
    with suppress(ValueError):
        if LEAST_MHZ <= float(text) <= MOST_MHZ:
            return float(text)
    raise _refusal(f"a number from {LEAST_MHZ} to {MOST_MHZ:,}", text)


def _rates(text: str) -> list[float]:
    with suppress(ValueError):
        items = re.split(r"\s*,\s*|\s+", text.strip(" ,"))
        rates = [float(item[:-1] + "e-2" if item.endswith("%") else item) for item in items]
        if len(rates) <= MAX_RATES and all(0 <= rate <= 1 for rate in rates):
            return [*map(abs, rates)]
    raise _refusal(f"up to {MAX_RATES} rates from 0 to 1, like 0.04,0.05 or 4%,5%", text)


def _row_checks(text: str) -> list[int]:
    try:
        return [int(item) for item in re.split(r"\s*,\s*|\s+", text.strip("[]() ,"))]
    except ValueError:
        raise _refusal("a list like 6,5,4,3", text) from None


def _polynomial(text: str) -> int | str:
    try:
        return int(text, 0)
    except ValueError:
        return text


def _shard(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]) <= MAX_SHARDS:
        raise _refusal(f"I/N with I from 1 to N, and N at most {MAX_SHARDS:,}", text)
    return int(found[1]), int(found[2])


def _path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("must not be empty")
    return Path(text)


def _code(parser: _Parser, *, required: bool = True) -> None:
    group = parser.add_argument_group("the code: --q, and one of the next four")
    group.add_argument(
        "--q",
        type=_integer,
        required=required,
        help="a prime power from 2 to 32: the length is q^3, over GF(q^2)",
    )
    checks = group.add_mutually_exclusive_group(required=required)
    checks.add_argument("--m", type=_integer, help="the code C(m), from 0 to q^3 + q^2 - q - 2")
    checks.add_argument(
        "--k", type=_integer, help="the code C(m) of this dimension, from 1 to n - 1"
    )
    checks.add_argument(
        "--distance", type=_integer, metavar="D", help="the Feng-Rao improved code, from 2 to q^3"
    )
    checks.add_argument(
        "--row-checks", type=_row_checks, metavar="6,5,4,3", help="each row's checks, from 0 to q^2"
    )
    group.add_argument(
        "--n", type=_integer, help="shorten to this length, a multiple of q (default: q^3)"
    )
    group.add_argument(
        "--poly",
        type=_polynomial,
        help="the field's polynomial, of degree e for GF(p^e), as 19, 0x13 or 'x^4+x+1'",
    )


def _design(parser: _Parser, *, all_by_default: bool = False) -> None:
    _code(parser, required=not all_by_default)
    parser.add_argument(
        "--core",
        default=None if all_by_default else "serial",
        help=f"{_CORES} (default: {'all' if all_by_default else 'serial'})",
    )
    parser.add_argument(
        "--unroll",
        type=_integer,
        metavar="U",
        help="for the decoder, a power of two that `info` lists: larger is faster (default: 1)",
    )
    parser.add_argument("--name", help="the Verilog module's name")
    parser.add_argument("--reset", choices=("sync", "async-low"), help="default: sync")


def _verilog(parser: _Parser) -> None:
    parser.add_argument(
        "--verilog",
        type=_path,
        action="append",
        default=[],
        metavar="FILE",
        help="check module --name in this file, not a fresh export; repeat for more files",
    )


def _seed(parser: _Parser) -> None:
    parser.add_argument(
        "--seed",
        type=_integer,
        default=1,
        metavar="N",
        help=f"up to {MAX_DIGITS} digits (default: 1)",
    )


def _jobs(parser: _Parser) -> None:
    parser.add_argument(
        "--jobs",
        type=_count(MAX_JOBS),
        default=processors(),
        metavar="N",
        help=f"up to {MAX_JOBS:,} (default: every processor)",
    )


def _folder(parser: _Parser, default: str | None = None, *, required: bool = False) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=_path,
        default=default,
        required=required,
        metavar="DIR",
        help="the output folder" + (f" (default: {default})" if default else ""),
    )


def _json(parser: _Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def _reading(parser: _Parser) -> None:
    parser.add_argument(
        "--format",
        choices=("hex", "dec", "bin", "coe", "mif"),
        help="of IN (default: from its extension)",
    )
    parser.add_argument("--header", action="store_true", help="the first row names the columns")
    parser.add_argument("--reflow", action="store_true", help="line ends in IN mean nothing")


def _symbol_file(parser: _Parser, *output_flags: str) -> None:
    _code(parser)
    parser.add_argument("input", metavar="IN", help="a symbol file, or - for standard input")
    _reading(parser)
    if output_flags:
        parser.add_argument(
            *output_flags,
            dest="output",
            default="-",
            metavar="OUT",
            help="default: standard output",
        )


def _length(parser: _Parser) -> None:
    parser.add_argument(
        "--length",
        type=_count(MAX_LENGTH),
        metavar="N",
        help="keep the first N message symbols, which undoes `encode --pad`",
    )


def _decode(parser: _Parser) -> None:
    _symbol_file(parser, "-o")
    parser.add_argument(
        "--erasures",
        type=_path,
        metavar="FILE",
        help="the places of erased symbols in IN, from 0: a number or a range A-B on each line",
    )
    parser.add_argument(
        "--output",
        dest="part",
        choices=("message", "codeword"),
        default="message",
        help="what to write of each word (default: message)",
    )
    _length(parser)
    _jobs(parser)


def _fer(parser: _Parser) -> None:
    _code(parser)
    parser.add_argument(
        "--ser",
        type=_rates,
        metavar="P,P",
        help="the symbol error rates to simulate (default: four at which some frames are lost)",
    )
    parser.add_argument(
        "--burst",
        type=_count(MAX_BURST),
        default=1,
        metavar="B",
        help="errors come in runs of B symbols, up to n (default: 1)",
    )
    parser.add_argument(
        "--words",
        type=_count(MAX_CODEWORDS),
        metavar="N",
        help=f"at each rate, up to {MAX_CODEWORDS:,} (default: 2,000, or fewer past q = 16)",
    )
    _seed(parser)
    _json(parser)
    _folder(parser)


def _export(parser: _Parser) -> None:
    _design(parser)
    _folder(parser, required=True)
    parser.add_argument(
        "--clock-mhz", type=_megahertz, metavar="F", help="for the constraints (default: 125)"
    )
    parser.add_argument(
        "--check",
        action="store_true",
        help="try the folder in the installed tools, and put their verdicts in the datasheet",
    )


def _synth(parser: _Parser) -> None:
    _design(parser)
    _folder(parser)
    _json(parser)
    parser.add_argument("--target", choices=("xc7", "ice40", "ecp5", "asic"), required=True)
    parser.add_argument(
        "--seeds",
        type=_count(MAX_SEEDS),
        default=3,
        metavar="N",
        help=f"place-and-route tries, up to {MAX_SEEDS:,} (default: 3)",
    )
    asic = parser.add_argument_group("for the asic target")
    asic.add_argument(
        "--liberty",
        type=_path,
        action="append",
        default=[],
        metavar="FILE",
        help="a cell library, plain or gzipped; repeat for more files (default: Debian's osu018)",
    )
    asic.add_argument(
        "--dont-use",
        action="append",
        default=[],
        metavar="PATTERN",
        help="leave out the cells with such a name, as in 'XOR*'; repeatable",
    )
    asic.add_argument("--route", action="store_true", help="place and route on osu018, with qflow")


def _regress(parser: _Parser) -> None:
    parser.epilog = "Without a code, the suite's own list runs. Arguments after -- go to pytest."
    _design(parser, all_by_default=True)
    _verilog(parser)
    _seed(parser)
    _jobs(parser)
    _folder(parser, "build/regress")
    parser.add_argument(
        "--suite", choices=("smoke", "full"), default="smoke", help="default: smoke"
    )
    parser.add_argument(
        "--codewords",
        type=_count(MAX_CODEWORDS),
        metavar="N",
        help=f"random words in each case, up to {MAX_CODEWORDS:,}",
    )
    parser.add_argument(
        "--sim",
        choices=("icarus", "verilator", "questa", "xcelium", "vcs"),
        default="icarus",
        help="default: icarus",
    )
    parser.add_argument(
        "--shard",
        type=_shard,
        default=(1, 1),
        metavar="I/N",
        help=f"run part I of N, from 1, with N up to {MAX_SHARDS:,}",
    )
    parser.add_argument(
        "--timeout",
        type=_seconds,
        metavar="S",
        help=f"seconds with no clock that count as a hang, up to {MAX_SECONDS:,}",
    )
    parser.add_argument(
        "--shrink",
        type=lambda text: 0 if text == "0" else _seconds(text),
        default=15,
        metavar="S",
        help="seconds to spend on making each failure smaller, or 0 for none (default: 15)",
    )
    chosen = parser.add_mutually_exclusive_group()
    chosen.add_argument("--test", action="append", metavar="T", help="only this test; repeatable")
    chosen.add_argument(
        "--replay", type=_path, metavar="FILE", help="a trace from `prove` or `regress`"
    )


def _parser() -> _Parser:
    parser = _Parser(
        prog="hermitian",
        description="Hermitian codes: an encoder and decoder, cores, and evidence that they work.",
        epilog="Exit status: 0 success, 1 a check failed, 2 bad input or a missing tool.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=version("hermitian"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(handler: str, summary: str) -> _Parser:
        name = handler.partition(".")[2]
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(handler=handler)
        return added

    info = command("info.info", "show a code's parameters and its staircase")
    _code(info)
    _json(info)

    encode = command("words.encode", "turn messages into codewords")
    _symbol_file(encode, "-o", "--output")
    encode.add_argument("--pad", action="store_true", help="fill a short last message with zeros")
    _decode(command("decode.decode", "correct errors and erasures, and turn words into messages"))
    extract = command("words.extract", "turn codewords into messages, and correct nothing")
    _symbol_file(extract, "-o", "--output")
    _length(extract)
    check = command("words.check", "say which words are not codewords")
    _symbol_file(check)
    check.add_argument("--syndromes", action="store_true", help="print each word's syndromes")

    _fer(command("fer.fer", "find the frame error rate, and compare it with Reed-Solomon's"))

    _export(command("export.export", "write a core's Verilog, bench, constraints and datasheet"))

    _regress(command("regress.regress", "simulate the cores against the model"))
    merge = command("regress.merge", "join the results of a regression's shards")
    merge.add_argument("shards", type=_path, nargs="+", metavar="SHARD", help="a shard's folder")
    _folder(merge, required=True)

    waves = command("waves.waves", "write a short run's VCD, its views and a timing diagram")
    _design(waves)
    _verilog(waves)
    waves.add_argument(
        "--messages",
        dest="input",
        metavar="IN",
        help="a symbol file of what to send, which for a syndrome core is words (default: random)",
    )
    _reading(waves)
    waves.add_argument("--pad", action="store_true", help="fill a short last message with zeros")
    _seed(waves)
    _folder(waves, required=True)

    prove = command("signoff.prove", "prove a core right for every message, under every schedule")
    _design(prove)
    _verilog(prove)
    _seed(prove)
    _folder(prove, "build/prove")

    mutate = command("signoff.mutate", "inject faults, and count those that the regression catches")
    _design(mutate)
    _seed(mutate)
    _jobs(mutate)
    _json(mutate)
    mutate.add_argument(
        "--faults",
        type=_count(MAX_FAULTS),
        default=200,
        metavar="N",
        help=f"up to {MAX_FAULTS:,} (default: 200)",
    )
    mutate.add_argument("--test", action="append", metavar="T", help="only this test; repeatable")
    mutate.add_argument(
        "--locate", action="store_true", help="also check that each failure names the right module"
    )

    _synth(command("synth.synth", "report area and clock rate, and make a layout"))
    return parser


def parse(argv: Sequence[str]) -> argparse.Namespace:
    words, for_pytest = list(argv), list[str]()
    if words[:1] == ["regress"] and "--" in words:
        words, for_pytest = words[: words.index("--")], words[words.index("--") + 1 :]
    return _parser().parse_args(words, argparse.Namespace(pytest=for_pytest))
