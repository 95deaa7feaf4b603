"""A picture of a layout: its cells by module, beside its wires by layer."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import cycle
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.typing import ColorType

from hermitian_flow.layout.geometry import Geometry

_BELOW = (0.5, -0.1)
_PANEL_POINTS = 450  # about the width of each half


def _legend(axes: Axes, colours: Mapping[str, ColorType], columns: int) -> None:
    handles = [Patch(color=colour, label=name) for name, colour in colours.items()]
    axes.legend(
        handles=handles, ncols=columns, frameon=False, loc="upper center", bbox_to_anchor=_BELOW
    )


def _cells(axes: Axes, geometry: Geometry, modules: Mapping[str, str]) -> None:
    shapes = defaultdict(list)
    for cell, module in modules.items():
        corner, size = geometry.cells[cell]
        shapes[module].append(Rectangle(corner, *size))
    palette = [matplotlib.colormaps["tab20"](i) for i in (*range(0, 20, 2), *range(1, 20, 2))]
    colours = dict(zip(sorted(shapes, key=lambda name: -len(shapes[name])), cycle(palette)))
    for module, colour in colours.items():
        axes.add_collection(
            PatchCollection(shapes[module], facecolor=colour, edgecolor="w", lw=0.15)
        )
    _legend(axes, colours, 4)


def _wires(axes: Axes, geometry: Geometry) -> None:
    colours = {layer: f"C{place}" for place, layer in enumerate(geometry.wires)}
    width = 0.4 * _PANEL_POINTS / geometry.size[0]
    for layer, segments in geometry.wires.items():
        axes.add_collection(LineCollection(segments, color=colours[layer], lw=width))
    _legend(axes, colours, 3)


def draw(
    name: str, geometry: Geometry, modules: Mapping[str, str], failed: int, path: Path
) -> None:
    (left, bottom), (width, height) = geometry.corner, geometry.size
    figure = Figure(figsize=(14, 6.6), layout="constrained")
    placed, routed = figure.subplots(1, 2)
    _cells(placed, geometry, modules)
    _wires(routed, geometry)
    for axes, title in ((placed, "Cells, by module"), (routed, "Wires, by layer")):
        axes.set(xlim=(left, left + width), ylim=(bottom, bottom + height), aspect="equal")
        axes.set(title=title, xlabel="µm", anchor="N")
    size = f"{width:,.0f} × {height:,.0f} µm, {len(modules):,} cells"
    figure.suptitle(f"{name} on osu018: {size}, {failed or 'no'} failed routes", parse_math=False)
    figure.savefig(path, dpi=130, metadata={"Software": None})
