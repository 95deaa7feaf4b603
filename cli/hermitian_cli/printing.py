"""Tables, counts and quotations."""

from collections.abc import Sequence


def shown(text: str) -> str:
    """The user's own text, quoted and cut short for a message."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def table(rows: Sequence[Sequence[object]], flush_left: Sequence[int] = (0,)) -> str:
    """Columns with the first row as their heading. Those not listed are flush right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    forms = [f"{'<' if at in flush_left else '>'}{width}" for at, width in enumerate(widths)]
    return "\n".join("  ".join(map(format, row, forms)).rstrip() for row in cells)
