"""What an outside tool gets to see of the user's environment."""

import os
import re
import sys
import tempfile

# Settings that are meant for another project's cocotb, pytest, Python, simulator or make.
_FOREIGN = re.compile(
    r"(COCOTB|PYGPI|GPI|PYTEST|COVERAGE|COV_CORE|IVERILOG|VVP|VERILATOR|SYSTEMC|VM|VK|OPT)(_.*)?"
    r"|QFLOW_.*"
    r"|MODULE|TESTCASE|TOPLEVEL(_LANG)?|RANDOM_SEED|WAVES|GUI|SIM_CMD_.*|YOWASP_MOUNT"
    r"|PYTHON(?!PATH|HOME|USERBASE|NOUSERSITE|PLATLIBDIR|DONTWRITEBYTECODE|PYCACHEPREFIX).*"
    r"|(GNU)?MAKE(FLAGS|FILES|LEVEL|OVERRIDES)|MFLAGS|OBJCACHE|LOADLIBES|(SC_)?LIBS"
    r"|(USER_)?(CFLAGS|CPPFLAGS|CXXFLAGS|LDFLAGS|LDLIBS)|FORCE_COLOR|PY_COLORS|POSIXLY_CORRECT"
)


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
    kept = {name: value for name, value in os.environ.items() if not _FOREIGN.fullmatch(name)}
    kept |= dict.fromkeys(("TMPDIR", "TMP", "TEMP"), temporary_root())
    # Icarus would otherwise spend up to half its time on giving memory back to the system.
    kept.setdefault("MALLOC_TRIM_THRESHOLD_", str(1 << 26))
    # Another Python must turn a path into the same bytes as this one does.
    utf8 = sys.getfilesystemencoding() == "utf-8"
    return kept | {"PYTHONUTF8": "1" if utf8 else "0", "PYTHONCOERCECLOCALE": "0"}
