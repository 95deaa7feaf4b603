"""What an outside tool gets to see of the user's environment."""

import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Settings that are meant for another project's cocotb, pytest, Python, simulator or make.
_FOREIGN = re.compile(
    r"(COCOTB|PYGPI|GPI|PYTEST|COVERAGE|COV_CORE|IVERILOG|VVP|VERILATOR|SYSTEMC|VM|VK|OPT)(_.*)?"
    r"|QFLOW_.*"
    r"|MODULE|TESTCASE|TOPLEVEL(_LANG)?|RANDOM_SEED|WAVES|GUI|SIM_CMD_.*|YOWASP_MOUNT"
    r"|PYTHON(?!PATH|HOME|USERBASE|NOUSERSITE|PLATLIBDIR|DONTWRITEBYTECODE|PYCACHEPREFIX).*"
    r"|(GNU)?MAKE(FLAGS|FILES|LEVEL|OVERRIDES)|MFLAGS|OBJCACHE|LOADLIBES|(SC_)?LIBS"
    r"|(USER_)?(CFLAGS|CPPFLAGS|CXXFLAGS|LDFLAGS|LDLIBS)|FORCE_COLOR|PY_COLORS|POSIXLY_CORRECT"
)
_LOCK = threading.RLock()


def temporary_root() -> str:
    """The temporary folder, or the system's own if a shell would misread its path.

    Icarus, Yosys, ABC and make all paste that path into commands and scripts.
    """
    usual = tempfile.gettempdir()
    for folder in map(os.path.realpath, (usual, "/tmp", "/var/tmp")):
        if re.fullmatch(r"[\w/.+-]+", folder, re.ASCII) and os.access(folder, os.W_OK | os.X_OK):
            return folder
    return usual


def for_tools() -> dict[str, str]:
    with _LOCK:
        kept = {name: value for name, value in os.environ.items() if not _FOREIGN.fullmatch(name)}
    kept |= dict.fromkeys(("TMPDIR", "TMP", "TEMP"), temporary_root())
    # Icarus would otherwise spend up to half its time on giving memory back to the system.
    kept.setdefault("MALLOC_TRIM_THRESHOLD_", str(1 << 26))
    # Another Python must turn a path into the same bytes as this one does.
    utf8 = sys.getfilesystemencoding() == "utf-8"
    return kept | {"PYTHONUTF8": "1" if utf8 else "0", "PYTHONCOERCECLOCALE": "0"}


@contextmanager
def shielded(**more: str) -> Iterator[None]:
    """Show a library in this process the environment that an outside tool would get."""
    with _LOCK:
        own, shown = dict(os.environ), for_tools() | more
        try:
            _become(shown)
            yield
        finally:
            _become(own)


def _become(variables: dict[str, str]) -> None:
    """PATH is never missing in between, since another thread may be looking for a tool."""
    for name in os.environ.keys() - variables.keys():
        del os.environ[name]
    os.environ.update(variables)
