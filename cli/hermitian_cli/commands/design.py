"""The design that the arguments choose."""

from argparse import Namespace

from hermitian_cli.commands.code import chosen_code
from hermitian_hdl import Design
from hermitian_regress import device


def chosen_design(arguments: Namespace, core: str | None = None) -> Design:
    code = chosen_code(arguments)
    return Design(code, core or arguments.core, arguments.name, arguments.reset or "sync")


def user_sources(arguments: Namespace, design: Design) -> device.Sources:
    """The files given with `--verilog`, checked against the design's ports. There may be none."""
    return device.load(arguments.verilog, design) if arguments.verilog else {}
