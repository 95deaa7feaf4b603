"""`hermitian decode`."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from hermitian_cli.commands.code import add_code_options, chosen_code
from hermitian_cli.options import shared, symbol_files, values
from hermitian_cli.printing import counted

if TYPE_CHECKING:
    from galois import FieldArray

    from hermitian_cli.files.formats import Pieces


def add_options(parser: ArgumentParser) -> None:
    add_code_options(parser)
    symbol_files.add_files(parser, "-o")
    parser.add_argument(
        "--erasures",
        type=values.path,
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
    symbol_files.add_length(parser)
    shared.add_jobs(parser)


def _summary(tally: Counter[str]) -> str:
    line = f"corrected {counted(tally['errors'], 'symbol')}"
    if tally["erasures"]:
        line += f" and filled {counted(tally['erasures'], 'erasure')}"
    line += f" in {tally['mended']} of {counted(tally['words'], 'word')}"
    if tally["failed"]:
        line += f"; {counted(tally['failed'], 'word')} could not be corrected"
    return line


def run(arguments: Namespace) -> int:
    import numpy as np

    from hermitian_cli.files.converting import convert, source_of
    from hermitian_cli.files.erasures import Erasures

    code = chosen_code(arguments)
    if arguments.length and arguments.part != "message":
        raise ValueError("--length counts message symbols, so it needs --output message")
    source, tally = source_of(arguments, code, "word"), Counter[str]()
    erasures = Erasures(arguments.erasures) if arguments.erasures else None

    def corrected(batches: Pieces) -> Iterator[FieldArray]:
        for words, places in batches:
            mask, erased = None, np.zeros(len(words), int)
            if erasures:
                mask = erasures.mask(tally["words"] * code.n, words.size).reshape(words.shape)
                erased = mask.sum(axis=1)
            result, counts = code.decode(
                words, mask, arguments.part, errors=True, jobs=arguments.jobs
            )
            good = counts >= 0
            for at in np.flatnonzero(~good):
                cause = f", with {erased[at]} erasures," * bool(erased[at] >= code.d)
                verdict = "cannot be corrected, and is written as received"
                source.notice(places[at], f"word {tally['words'] + at}{cause} {verdict}")
            tally.update(
                words=len(words),
                failed=int((~good).sum()),
                mended=int((good & (counts + erased > 0)).sum()),
                errors=int(counts[good].sum()),
                erasures=int(erased[good].sum()),
            )
            yield result
        if erasures:
            erasures.require_within(tally["words"] * code.n)

    convert(source, arguments.output, corrected, arguments.length)
    print(f"hermitian: {_summary(tally)}", file=sys.stderr)
    return int(tally["failed"] > 0)
