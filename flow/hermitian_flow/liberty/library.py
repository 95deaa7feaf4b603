"""The cells that synthesis may use, gathered from the user's files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from hermitian_flow.liberty import cells, flip_flops, syntax, units
from hermitian_flow.liberty.cells import Cell
from hermitian_flow.liberty.originals import Original
from hermitian_flow.liberty.syntax import Statement

_SETTINGS = (
    *(
        f"{level}_threshold_pct_{edge}"
        for level in ("input", "output", "slew_lower", "slew_upper")
        for edge in ("rise", "fall")
    ),
    *("slew_derate_from_library", "default_max_transition"),
    *("default_input_pin_cap", "default_output_pin_cap"),
)
_WANTED = frozenset(
    (
        *_SETTINGS,
        *("time_unit", "capacitive_load_unit", "include_file", "lu_table_template"),
        *(f"{part}_{axis}" for part in ("variable", "index") for axis in "123"),
        *("cell", "area", "dont_use", *cells.SPECIAL),
        *("ff", "clocked_on_also", *flip_flops.ROLES),
        *("pin", "direction", "function", "clock", *units.TIMES, *units.LOADS),
        *("timing", "related_pin", "timing_type", "timing_sense", *units.TABLES, "values"),
    )
)


@dataclass(frozen=True)
class Library:
    """`heading` has the settings and the templates, and `notes` what the user should know."""

    name: str
    heading: list[Statement]
    cells: dict[str, Cell]
    notes: list[str]
    originals: list[Original]

    def smallest(self, function: tuple[int, int]) -> Cell | None:
        found = [cell for cell in self.cells.values() if cell.function == function]
        return min(found, key=lambda cell: cell.area, default=None)

    def tie(self, constant: int) -> Cell | None:
        found = [cell for cell in self.cells.values() if constant in cell.ties]
        return min(found, key=lambda cell: cell.area, default=None)

    def for_abc(self) -> str:
        """The gates, in one library and one set of units."""
        groups = [
            replace(cell.group, children=cell.group.each("area", "pin"))
            for cell in self.cells.values()
            if cell.function
        ]
        parts = [
            Statement("delay_model", value="table_lookup"),
            Statement("time_unit", value="1ns"),
            Statement("capacitive_load_unit", ["1", "pf"]),
        ]
        whole = Statement("library", ["cells"], children=parts + self.heading + groups)
        return "\n".join(whole.lines()) + "\n"


class _Parsed(NamedTuple):
    """A library's statements in common units. A cell that is not for general use is None."""

    original: Original
    statements: Statement
    cells: dict[str, Cell | None]


def _libraries(paths: Sequence[Path]) -> Iterator[_Parsed]:
    found = [
        (Original(path, text, place, {}), library)
        for path, text in ((path, syntax.read(path)) for path in paths)
        for place, library in enumerate(syntax.libraries(text, path, _WANTED))
    ]
    for place, (original, library) in enumerate(found):
        path = original.path
        try:
            if library.each("include_file"):
                raise ValueError("include_file is not supported; paste the included text in")
            units.convert(library, f"table{place}")
            own = {group.name: cells.for_general_use(group) for group in library.each("cell")}
            bare = [cell.name for cell in own.values() if cell and cell.area <= 0]
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        if bare and len(bare) == len([*filter(None, own.values())]):
            raise ValueError(f"{path} gives no area for its cells, such as {bare[0]}")
        yield _Parsed(original, library, own | dict.fromkeys(bare))


def _allowed(offered: list[Cell]) -> list[Cell]:
    """Some libraries mark their only tie cells dont_use, so that nothing but a tie uses them."""
    allowed = [cell for cell in offered if not cell.is_discouraged]
    for constant in sorted({0, 1}.difference(*(cell.ties for cell in allowed))):
        allowed += sorted((c for c in offered if constant in c.ties), key=lambda c: c.area)[:1]
    return allowed


def _check_enough(library: Library) -> None:
    functions = [cell.function for cell in library.cells.values()]
    needs = {
        "flip-flop": any(cell.flip_flop for cell in library.cells.values()),
        "inverter": cells.INVERTER in functions,
        "buffer": cells.BUFFER in functions,
        "AND, OR, NAND or NOR gate": any(
            each and each[0] == 2 and each[1].bit_count() % 2 for each in functions
        ),
    }
    if lacking := [kind for kind, is_there in needs.items() if not is_there]:
        raise ValueError(
            f"{library.name} has no {lacking[0]} that synthesis may use: "
            "it needs one with an area and delay tables, which is not excluded by dont_use"
        )


def load(paths: Sequence[Path], dont_use: Sequence[str] = ()) -> Library:
    """The first file gives the thresholds, and the last to define a cell gives that cell."""
    heading, notes, known = list[Statement](), list[str](), dict[str, Cell | None]()
    found = [*_libraries(paths)]
    for _, library, own in found:
        heading += library.each("lu_table_template", *(() if known else _SETTINGS))
        if again := [name for name in own if name in known]:
            notes.append(f"{len(again)} of the cells, such as {again[0]}, come from a later file")
        known |= own
    for pattern in dont_use:
        matches = [name for name in known if fnmatchcase(name.lower(), pattern.lower())]
        known |= dict.fromkeys(matches)
        if not matches:
            notes.append(f"--dont-use {pattern!r} matches no cell")
    allowed = {cell.name: cell for cell in _allowed([*filter(None, known.values())])}
    originals = [
        replace(original, cells={n: n for n in allowed if own.get(n) is allowed[n]})
        for original, _, own in found
    ]
    merged = Library(" + ".join(path.name for path in paths), heading, allowed, notes, originals)
    _check_enough(merged)
    return merged
