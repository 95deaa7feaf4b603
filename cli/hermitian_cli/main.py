"""The entry point: run a command, and turn what goes wrong into a line and an exit status."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from hermitian_cli.arguments import parse
from hermitian_tools.tools import ToolError

BAD_INPUT = 2


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


def _drop_output() -> None:
    """Python flushes standard output as it exits, and would report the same error again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _ignore_surroundings() -> None:
    """Under `python -m`, the user's own files would come before the libraries."""
    if sys.path and os.path.abspath(sys.path[0]) == os.getcwd():
        sys.path.append(sys.path.pop(0))
    if sys.warnoptions:  # PYTHONWARNINGS=error would turn a library's warning into a crash
        warnings.simplefilter("ignore")


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # a real process: end as cleanly on a scheduler's signal as on Ctrl-C
        _ignore_surroundings()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)
        if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
            signal.signal(signal.SIGHUP, signal.default_int_handler)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        status: int = arguments.handler(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _drop_output()
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        print("hermitian: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
    except (ValueError, OSError, ToolError) as error:
        _drop_output()
        print(f"hermitian: {_describe(error)}", file=sys.stderr)
        return BAD_INPUT
