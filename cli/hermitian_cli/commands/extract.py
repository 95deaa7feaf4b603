"""`hermitian extract`."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

from hermitian_cli.commands.code import add_code_options, chosen_code
from hermitian_cli.options import symbol_files

if TYPE_CHECKING:
    from galois import FieldArray

    from hermitian_cli.files.formats import Pieces

_WORDS_NAMED = 5


def add_options(parser: ArgumentParser) -> None:
    add_code_options(parser)
    symbol_files.add_files(parser, "-o", "--output")
    symbol_files.add_length(parser)


def run(arguments: Namespace) -> int:
    """The first few words that are not codewords are named, and the rest are counted."""
    import numpy as np

    from hermitian_cli.files.converting import convert, source_of

    code = chosen_code(arguments)
    source = source_of(arguments, code, "word")

    def messages(batches: Pieces) -> Iterator[FieldArray]:
        count = bad = 0
        for words, places in batches:
            wrong = np.flatnonzero(code.detect(words))
            for at in wrong[: max(0, _WORDS_NAMED - bad)]:
                source.notice(
                    places[at], f"word {count + at} is not a codeword; `decode` may correct it"
                )
            count, bad = count + len(words), bad + len(wrong)
            yield code.extract(words)
        if bad > _WORDS_NAMED:
            print(f"hermitian: in all, {bad} of {count} words are not codewords", file=sys.stderr)

    convert(source, arguments.output, messages, arguments.length)
    return 0
