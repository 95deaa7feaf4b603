"""Verilator's runtime library, compiled once and kept in the user's cache folder.

It is the same for every design, and takes most of a small design's build. The cache only saves
time: whatever is missing from it, damaged in it or cannot be put in it is compiled by make.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from hermitian_tools import tools

_COMPILATION = re.compile(r"^ *(\S+) .* -o (verilated\w*\.o) .*", re.MULTILINE)
_SEAL_BYTES = hashlib.sha256().digest_size


def _cache_folder() -> Path | None:
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    base = Path(chosen if os.path.isabs(chosen) else os.path.expanduser("~/.cache"))
    return base / "hermitian" / "verilator" if base.is_absolute() else None


def _compiler(program: str, objects: Path) -> str:
    """Its version and target, where it finds headers, and the settings of the C++ library."""
    (objects / "probe.cpp").write_text("#include <cstddef>\n#include <cstdlib>\n")
    return tools.check([program, "-v", "-E", "-dM", "probe.cpp"], objects, "probe.log")


def _keys(plan: str, objects: Path, sources: Path) -> dict[str, str]:
    """For each of the runtime's objects in make's `plan`, a digest of all that it is made from."""
    steps, shared = [*_COMPILATION.finditer(plan)], hashlib.sha256()
    for path in sorted(filter(Path.is_file, sources.rglob("*"))):
        shared.update(os.fsencode(path.relative_to(sources)) + path.read_bytes())
    compilers = {program: _compiler(program, objects) for program in {step[1] for step in steps}}
    recipes = {step[2]: (compilers[step[1]] + step[0]).replace(str(objects), "") for step in steps}
    return {
        name: hashlib.sha256(shared.digest() + recipe.encode()).hexdigest()
        for name, recipe in recipes.items()
    }


def _seal(entry: Path, content: bytes) -> bytes:
    return hashlib.sha256(entry.name.encode() + content).digest()


def _fetch(entry: Path, target: Path) -> bool:
    with suppress(OSError):
        stored = entry.read_bytes()
        if stored[:_SEAL_BYTES] == _seal(entry, content := stored[_SEAL_BYTES:]):
            target.with_suffix(".part").write_bytes(content)
            target.with_suffix(".part").replace(target)
            return True
    return False


def _store(entry: Path, source: Path) -> None:
    """The entry appears in one step, so another process never finds half of it."""
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=entry.parent) as staging:
            new, content = Path(staging, entry.name), source.read_bytes()
            new.write_bytes(_seal(entry, content) + content)
            new.replace(entry)


def make(
    command: Sequence[str], objects: Path, sources: Path, folder: Path, env: Mapping[str, str]
) -> None:
    """Run a make that builds in `objects` and logs to `folder`. The runtime is in `sources`."""
    entries = {}
    with suppress(OSError, tools.ToolError):  # the real make says what is wrong
        if cache := _cache_folder():
            only_say = ["--dry-run", "--old-file=Vtop__ALL.a"]  # whose recipe would run anyway
            plan = tools.check([*command, *only_say], objects, "plan.log", env)
            entries = {name: cache / key for name, key in _keys(plan, objects, sources).items()}
    found = [name for name, entry in entries.items() if _fetch(entry, objects / name)]
    tools.check([*command, *(f"--old-file={name}" for name in found)], folder, "make.log", env)
    for name in entries.keys() - found:
        _store(entries[name], objects / name)
