"""Whether the lengths of a file's lines agree with its messages or words, which are its units.

The header or the first line sets the width. Then either each unit starts a line and is wrapped at
that width, or the symbols run on in lines of that width. Anything else suggests a lost or a gained
symbol, and so do lines that run on and are one symbol shorter or longer than a unit.
"""

import numpy as np

from hermitian_cli.files.formats import BadInput, Expected, Pieces, Remarks
from hermitian_cli.files.tables import Table


def checked(pieces: Pieces, table: Table, expected: Expected, remarks: Remarks) -> Pieces:
    """The same pieces. A dump may have lines of any other width, and a memory has no rows."""
    length, width, total, last_line = expected.length, table.columns, 0, 0
    wraps = runs_on = np.ones(1, bool)  # whether the file has that layout, up to each symbol
    for values, lines in pieces:
        yield values, lines
        before = np.insert(lines[:-1], 0, last_line)
        starts_line, places = lines > before, total + np.arange(len(lines))
        total, last_line = total + len(lines), lines[-1]
        width = width or next(iter(places[starts_line & (places > 0)]), 0)
        has_rows = table.columns > 0 or width == length
        is_one_off = abs(width - length) == 1 and width > 1 and width % length > 0
        if width and (has_rows or is_one_off or not table.is_dump):
            wraps = wraps[-1] & np.minimum.accumulate(starts_line == (places % length % width == 0))
            runs_on = runs_on[-1] & np.minimum.accumulate(starts_line == (places % width == 0))
            fits = wraps if is_one_off else wraps | runs_on
            at = fits.argmin()
            if not fits[at] and (values[: at + 1] >= 0).all():  # and no address comes before it
                kind, line = ("short", before[at]) if starts_line[at] else ("long", lines[at])
                cause = (
                    f"the lines are ragged: with {width} symbols to a line and {length} to a "
                    f"{expected.noun}, this is a {kind} line; if that means nothing, give --reflow"
                )
                if has_rows or table.is_spreadsheet:
                    raise BadInput(line, cause)
                remarks.warn(cause, line)
                break
        if (values < 0).any():
            break
    yield from pieces
