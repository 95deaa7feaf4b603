"""`hermitian encode`."""

from argparse import ArgumentParser, Namespace

from hermitian_cli.commands.code import add_code_options, chosen_code
from hermitian_cli.options import symbol_files


def add_options(parser: ArgumentParser) -> None:
    add_code_options(parser)
    symbol_files.add_files(parser, "-o", "--output")
    symbol_files.add_pad(parser)


def run(arguments: Namespace) -> int:
    from hermitian_cli.files.converting import convert, source_of

    code = chosen_code(arguments)
    source = source_of(arguments, code, "message")
    convert(source, arguments.output, lambda batches: (code.encode(each) for each, _ in batches))
    return 0
