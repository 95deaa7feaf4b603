"""The files that a user's Verilog includes or reads, copied so that it compiles in any folder.

A name is looked up beside the file that holds it, then in the working folder, then beside the
other files. Its copy keeps that name if it can, because a string may be only a part of a name, or
fill a parameter of a fixed width. Only `..` must change, to stay inside the folder.
"""

import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from hermitian_tools.characters import decoded

ORIGINS_FILE = "hermitian-origins.json"
_STRINGS = re.compile(
    r'//[^\n]*|/\*.*?\*/|\\\S+|(?P<lead>`include\s*|\$\w+\s*\(\s*)?"(?P<name>(?:[^"\\\n]|\\.)*)"',
    re.DOTALL,
)
_MAY_NAME_A_FILE = ("$readmem", "$sformatf")
_WRITTEN_BY_TOOLS = (".vcd", ".fst", ".log")


def _confined(name: str) -> str:
    return re.sub(r"(?<![^/])\.\.(?![^/])", "__", name)


def as_written(name: str) -> str:
    """The name of a file as the user's Verilog has it, given the name that a tool asked for."""
    return re.sub(r"(?<![^/])__(?=/)", "..", name)


def own_names(message: str, folder: Path) -> str:
    """A tool's message about the copies in `folder`, with each FILE:LINE as the user knows it."""
    if not (folder / ORIGINS_FILE).exists():
        return message
    origins: dict[str, str] = json.loads((folder / ORIGINS_FILE).read_bytes())
    copies = "|".join(map(re.escape, origins))
    pattern = rf"(?<![\w./-])(?:\./|verilator/)?({copies})(?=:\d)"
    return re.sub(pattern, lambda found: origins[found[1]], message)


def originals(files: Mapping[str, str]) -> list[Path]:
    """The user's files from which these were copied."""
    return [*map(Path, json.loads(files.get(f"./{ORIGINS_FILE}", "{}")).values())]


class Bundle:
    """Verilog files, and the files that they name."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._folders = [Path(), *(path.parent for path in paths)]
        self._compiled = [self._plain(at, path, "v") for at, path in enumerate(paths)]
        self._origins = dict(zip(self._compiled, paths, strict=True))
        self._texts: dict[str, str] = {}
        self._renamed: dict[tuple[Path, bool], str] = {}
        for name, path in zip(self._compiled, paths, strict=True):
            self._copy(name, path)

    @property
    def files(self) -> dict[str, str]:
        """Each text by its name. The name starts with "./" if the file is not to be compiled."""
        origins = json.dumps({name: str(path) for name, path in self._origins.items()})
        texts = self._texts | {ORIGINS_FILE: origins}
        others = {f"./{name}": text for name, text in texts.items() if name not in self._compiled}
        return {name: texts[name] for name in self._compiled} | others

    def fetch(self, name: str, wanted_by: str) -> bool:
        """Add a file whose name was put together by the Verilog. False if there is none to add."""
        asker = self._origins.get(wanted_by.removeprefix("./"), Path())
        path, place = self._find(as_written(name), asker), os.path.normpath(name)
        if path is None or place in self._origins or place.startswith(("/", "../")):
            return False
        self._copy(place, path)
        return True

    @staticmethod
    def _plain(number: int, path: Path, extension: str) -> str:
        return f"user{number}_{re.sub(r'[^A-Za-z0-9_]', '_', path.stem)[:100]}.{extension}"

    def _find(self, name: str, asker: Path) -> Path | None:
        candidates = (folder / name for folder in (asker.parent, *self._folders))
        return next(filter(os.path.isfile, candidates), None)

    def _copy(self, name: str, path: Path) -> None:
        self._origins[name] = path
        text = "".join(decoded([path.read_bytes()]))
        self._texts[name] = _STRINGS.sub(lambda found: self._follow(found, path), text)

    def _follow(self, found: re.Match[str], asker: Path) -> str:
        """Copy the file that a string names, if any, and return the string that names the copy."""
        lead, name = found["lead"] or "", found["name"]
        if name is None or (lead.startswith("$") and not lead.startswith(_MAY_NAME_A_FILE)):
            return found[0]
        path, kept = self._find(re.sub(r"\\(.)", r"\1", name), asker), _confined(name)
        if path is None or (not lead and path.suffix in _WRITTEN_BY_TOOLS):
            return f'{lead}"{kept}"'
        included, place = lead.startswith("`"), os.path.normpath(kept)
        portable = re.fullmatch(r"[\w.][\w./+-]*", kept, re.ASCII)
        if portable and not included and self._origins.get(place, path).samefile(path):
            if place not in self._origins:
                self._copy(place, path)
            return f'{lead}"{kept}"'
        key, number = (path.resolve(), included), len(self._origins)
        if key not in self._renamed:
            self._renamed[key] = self._plain(number, path, "vh") if included else f"{number}.in"
            self._copy(self._renamed[key], path)
        return f'{lead}"{self._renamed[key]}"'
