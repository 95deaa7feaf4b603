"""`hermitian extract`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from hermitian_cli.commands.code import add_code_options, chosen_code
from hermitian_cli.options import symbol_files

if TYPE_CHECKING:
    from galois import FieldArray

    from hermitian_cli.files.formats import Pieces


def add_options(parser: ArgumentParser) -> None:
    add_code_options(parser)
    symbol_files.add_files(parser, "-o", "--output")
    symbol_files.add_length(parser)


def _verdict(first: int, row: int) -> str:
    return f"word {first + row} is not a codeword; `decode` may correct it"


def run(arguments: Namespace) -> int:
    import numpy as np

    from hermitian_cli.files.converting import convert, source_of
    from hermitian_cli.files.notices import FirstFew
    from hermitian_cli.plausibility.checks import PlausibilityChecks

    code = chosen_code(arguments)
    source = source_of(arguments, code, "word")
    checks, bad = PlausibilityChecks(code, source), FirstFew(source)

    def messages(batches: Pieces) -> Iterator[FieldArray]:
        count = 0
        for words, places in batches:
            wrong = np.asarray(code.detect(words))
            bad.add(np.flatnonzero(wrong), places, partial(_verdict, count))
            bad.tell()
            checks.see(words, words, ~wrong, places)
            count += len(words)
            yield code.extract(words)
        if bad.count:
            source.warn(f"{bad.count} of {count} words are not codewords, and were not corrected")
        checks.finish()

    is_written = convert(source, arguments.output, messages, arguments.length)
    return source.conclude(has_failed=bad.count > 0 and not is_written, is_written=is_written)
