"""The user's own files in an export folder, which stand in place of those that export makes."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from hermitian_hdl import Design
from hermitian_tools import folders, include_files, versions


def kept(folder: Path, design: Design, optional: Mapping[str, str]) -> list[str]:
    """The user may have made a file of an `optional` name, with another text than ours. The RAMs
    are meant to be edited."""
    names = [name for name, text in optional.items() if folders.is_foreign(folder / name, text)]
    rams = f"{design.module}_rams.v"
    if design.external_rams and folders.is_edited(folder / rams):
        _require_modules(folder / rams, design)
        names.append(rams)
    return names


def _require_modules(path: Path, design: Design) -> None:
    found = versions.modules(include_files.Bundle([path]).files)
    if missing := [memory.module for memory in design.memories if memory.module not in found]:
        raise FileExistsError(
            f"{path} has been edited, and lacks these RAM modules of the core: "
            f"{', '.join(missing)}. Add them, or export to another folder to get their models"
        )


def texts(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """Those that a check can read, each by its name. The RAMs come with the files they include."""
    found: dict[str, str] = {}
    for name in names:
        if name.endswith((".v", ".vhd", ".c", ".h")):
            (_, text), *included = include_files.Bundle([folder / name]).files.items()
            found |= {name: text, **dict(included)}
    return found
