"""`hermitian encode`, `extract` and `check`."""

import sys
from argparse import Namespace
from collections.abc import Callable

import numpy as np
from galois import FieldArray
from numpy.typing import ArrayLike

from hermitian import HermitianCode
from hermitian_cli.commands.code import chosen_code
from hermitian_cli.files.formats import Format, input_format, output_format
from hermitian_cli.files.reading import Source
from hermitian_cli.files.writing import output, to_bytes

_BATCH_SYMBOLS = 1 << 20


def _source(arguments: Namespace, code: HermitianCode, noun: str) -> Source:
    return Source(
        arguments.input,
        input_format(arguments.input, arguments.format),
        order=code.field.order,
        noun=noun,
        length=code.k if noun == "message" else code.n,
        batch=_BATCH_SYMBOLS // code.n,
        pad=getattr(arguments, "pad", None),
    )


def _convert(source: Source, name: str, change: Callable[[ArrayLike], FieldArray]) -> int:
    form = output_format(name, source.format)
    if form.name == "bin" and name == "-" and sys.stdout.isatty():
        raise ValueError("binary output would garble the terminal; give -o, or a pipe")
    with source.open() as batches, output(name, endless=source.is_stream) as write:
        for words, _ in batches:
            write(to_bytes(np.asarray(change(words)), form, source.order))
    return 0


def encode(arguments: Namespace) -> int:
    code = chosen_code(arguments)
    return _convert(_source(arguments, code, "message"), arguments.output, code.encode)


def extract(arguments: Namespace) -> int:
    code = chosen_code(arguments)
    return _convert(_source(arguments, code, "word"), arguments.output, code.extract)


def check(arguments: Namespace) -> int:
    """With `--syndromes`, standard output is a symbol file, and verdicts go to standard error."""
    code = chosen_code(arguments)
    source = _source(arguments, code, "word")
    form = Format("hex") if source.format.name == "bin" else source.format
    count = bad = 0
    with source.open() as batches, output("-", endless=source.is_stream) as write:
        for words, places in batches:
            syndromes = np.asarray(code.syndromes(words))
            wrong = np.flatnonzero(syndromes.any(axis=1))
            verdicts = "".join(
                f"word {count + at} ({source.unit} {places[at]}) is not a codeword\n"
                for at in wrong
            )
            if arguments.syndromes:
                write(to_bytes(syndromes, form, source.order))
                sys.stderr.write(verdicts)
            else:
                write(verdicts.encode())
            count, bad = count + len(words), bad + len(wrong)
    summary = f"{count} checked, {bad} with errors" if bad else f"{count} checked, all codewords"
    print(summary, file=sys.stderr if arguments.syndromes else sys.stdout)
    return int(bad > 0)
