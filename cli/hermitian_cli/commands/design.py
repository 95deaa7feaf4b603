"""The design that the arguments choose."""

from argparse import Namespace

from hermitian_cli.commands.code import chosen_code
from hermitian_hdl import Design


def chosen_design(arguments: Namespace) -> Design:
    code = chosen_code(arguments)
    return Design(code, arguments.core, arguments.name, arguments.reset or "sync")
