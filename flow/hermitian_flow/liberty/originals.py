"""The user's own files, for the tools that check and time a netlist."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from hermitian_flow.liberty import syntax
from hermitian_tools.tools import ToolError

T = TypeVar("T")
_CELL = re.compile(r'(\bcell\s*\(\s*"?)(\w+)(?="?\s*\))')


@dataclass(frozen=True)
class Original:
    """One library of a file. `cells` has the netlist's name for each of them that it may use."""

    path: Path
    text: str
    place: int  # among the file's libraries
    cells: Mapping[str, str]

    def as_saved(self, taken: set[str]) -> str:
        """The file's own text, but that no other cell has a name that is `taken`."""

        def named(found: re.Match[str]) -> str:
            opening, name = found.groups()
            return opening + self.cells.get(name, f"{name}_unused" if name in taken else name)

        return _CELL.sub(named, self.text)

    def respelled(self) -> str:
        """Every statement about the library and about those cells, in the plainest syntax."""
        library = syntax.libraries(self.text, self.path)[self.place]
        library.children = [
            replace(each, arguments=[self.cells[each.name]]) if each.kind == "cell" else each
            for each in library.children
            if each.kind != "cell" or each.name in self.cells
        ]
        return "\n".join(library.lines()) + "\n"


class Reading(NamedTuple, Generic[T]):
    """The `result` of a tool, and whether the files had to be `respelled` for it."""

    result: T
    respelled: bool


def read_by(
    tool: Callable[[list[str]], T], originals: Sequence[Original], folder: Path
) -> Reading[T]:
    """Give a tool the files as they were saved, or else in the plainest syntax.

    No tool reads all that the format allows, and none reads a second library in one file.
    """
    taken = {name for each in originals for pair in each.cells.items() for name in pair}

    def run(texts: Sequence[str]) -> T:
        for place, text in enumerate(texts):
            (folder / f"library{place}.lib").write_text(text, "ascii", "replace")
        return tool([f"library{place}.lib" for place in range(len(texts))])

    try:
        if not any(each.place for each in originals):
            return Reading(run([each.as_saved(taken) for each in originals]), respelled=False)
    except ToolError:
        pass
    return Reading(run([each.respelled() for each in originals]), respelled=True)
