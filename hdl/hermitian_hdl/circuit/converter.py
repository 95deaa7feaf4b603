"""MyHDL's converter, kept apart from whatever else in the process uses MyHDL."""

import inspect
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from traceback import walk_stack
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

from myhdl import ToVerilogWarning, toVerilog
from myhdl._util import _dedent
from myhdl.conversion._misc import _LabelGenerator

_ONE_AT_A_TIME = threading.RLock()


def _nearest_frames() -> list[tuple[object, ...]]:
    frames = islice(walk_stack(inspect.currentframe()), 1, 7)
    return [(frame, None, None, frame.f_code.co_name) for frame, _ in frames]


def _by_code(read: Callable[[Any], Any]) -> Callable[[Any], Any]:
    cached = cache(read)
    return lambda function: cached(function.__code__)


# MyHDL reads the source of the whole call stack for each block, and that of a generator each time
# that it meets one, which it then tokenizes to remove its indentation. That would be nine tenths of
# a conversion.
_SOURCE_READERS = ("getsource", "getsourcefile", "getsourcelines")
_QUICK_INSPECT = SimpleNamespace(
    **vars(inspect)
    | {"stack": _nearest_frames}
    | {name: _by_code(getattr(inspect, name)) for name in _SOURCE_READERS}
)
_QUICK_DEDENT = cache(_dedent)


@contextmanager
def fresh_myhdl() -> Iterator[None]:
    """MyHDL's global state as after its import. The user's returns afterwards."""
    fresh = {
        "myhdl._block._name_set": set(),
        "myhdl._block.inspect": _QUICK_INSPECT,
        "myhdl._util.inspect": _QUICK_INSPECT,
        "myhdl._util._dedent": _QUICK_DEDENT,
        "myhdl._traceSignals._tracing": 0,
        "myhdl.conversion._misc._genLabel": _LabelGenerator(),
        "myhdl.conversion._toVerilog._converting": 0,
        "myhdl.conversion._toVerilog._userCodeMap": {"verilog": {}},
        "sys.setprofile": lambda _: None,  # a conversion starts by turning any profiler off
    }
    with _ONE_AT_A_TIME, ExitStack() as stack:
        for name, value in fresh.items():
            stack.enter_context(patch(name, value))
        yield


def convert(instance: Any, name: str, state_names: Mapping[Any, str]) -> str:
    """The text that MyHDL writes for a block. Call it inside `fresh_myhdl`.

    MyHDL asks each item of an `enum` how to spell it, which by default is as a number. Here the
    items in `state_names` give the names of their constants.
    """
    converter = type(toVerilog)()
    with (
        patch("myhdl.conversion._toVerilog.toVerilog", converter),
        tempfile.TemporaryDirectory() as folder,
        warnings.catch_warnings(action="ignore"),
        ExitStack() as stack,
    ):
        for item, constant in state_names.items():
            stack.enter_context(patch.object(item, "_toVerilog", return_value=constant))
        warnings.simplefilter("error", ToVerilogWarning)
        converter.name, converter.directory = name, folder
        converter.no_myhdl_header = converter.no_testbench = True
        converter(instance)
        return Path(folder, f"{name}.v").read_text()
