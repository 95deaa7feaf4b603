"""The options that choose a design, and the Verilog that stands for it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from hermitian_cli.commands.code import add_code_options, chosen_code
from hermitian_cli.options import values

if TYPE_CHECKING:
    from hermitian_hdl import Design

_CORES = "serial, compact, parallel, syndrome, syndrome-parallel or decoder"


def add_design_options(parser: ArgumentParser, *, all_by_default: bool = False) -> None:
    add_code_options(parser, required=not all_by_default)
    parser.add_argument(
        "--core",
        default=None if all_by_default else "serial",
        help=f"{_CORES} (default: {'all' if all_by_default else 'serial'})",
    )
    parser.add_argument(
        "--unroll",
        type=values.integer,
        metavar="U",
        help="for the decoder, a power of two that `info` lists: larger is faster (default: 1)",
    )
    parser.add_argument("--name", help="the Verilog module's name")
    parser.add_argument("--reset", choices=("sync", "async-low"), help="default: sync")


def add_verilog_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--verilog",
        type=values.path,
        action="append",
        default=[],
        metavar="FILE",
        help="check module --name in this file, not a fresh export; repeat for more files",
    )


def chosen_design(arguments: Namespace) -> Design:
    from hermitian_hdl import Design

    code = chosen_code(arguments)
    unroll = 1 if arguments.unroll is None else arguments.unroll
    return Design(code, arguments.core, arguments.name, arguments.reset or "sync", unroll)
