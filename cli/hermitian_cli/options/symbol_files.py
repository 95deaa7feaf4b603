"""The options of the commands that read a symbol file."""

from argparse import ArgumentParser, BooleanOptionalAction

from hermitian_cli.options import shared, values


def add_reading(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=("hex", "dec", "bin", "coe", "mif"),
        help="of IN (default: from its extension)",
    )
    parser.add_argument(
        "--header",
        action=BooleanOptionalAction,
        help="whether a table's first row names its columns (default: only if that is clear)",
    )
    parser.add_argument("--reflow", action="store_true", help="line ends in IN mean nothing")


def add_files(parser: ArgumentParser, *output_flags: str) -> None:
    parser.add_argument("input", metavar="IN", help="a symbol file, or - for standard input")
    add_reading(parser)
    shared.add_channels(parser)
    if output_flags:
        parser.add_argument(
            *output_flags,
            dest="output",
            default="-",
            metavar="OUT",
            help="default: standard output",
        )


def add_length(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--length",
        type=values.count(10**18),
        metavar="N",
        help="keep the first N message symbols, which undoes `encode --pad`",
    )


def add_pad(parser: ArgumentParser) -> None:
    parser.add_argument("--pad", action="store_true", help="fill a short last message with zeros")
