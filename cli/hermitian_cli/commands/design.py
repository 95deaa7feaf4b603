"""The design that the arguments choose."""

from argparse import Namespace

from hermitian_cli.commands.code import chosen_code
from hermitian_hdl import Design


def chosen_design(arguments: Namespace) -> Design:
    code = chosen_code(arguments)
    unroll = 1 if arguments.unroll is None else arguments.unroll
    return Design(code, arguments.core, arguments.name, arguments.reset or "sync", unroll)
