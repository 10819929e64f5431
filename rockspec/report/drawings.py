"""What the template needs to draw each system to scale."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from rockspec.model.systems.blocks import Block
from rockspec.model.systems.columns import Column
from rockspec.units import value_in

TALLEST, WIDEST = 150.0, 130.0  # pixels
MOST_FLOORS = 20
SMALLEST_SHARE = 0.25  # of those; below it a system gets a scale of its own


class Drawing(NamedTuple):
    """Sizes in pixels, and their labels."""

    support: str
    width: float
    height: float
    width_label: str
    height_label: str
    floors: int = 0
    centre: tuple[float, float] = (0.0, 0.0)  # of a block's mass
    outlines: tuple[str, ...] = ()  # of a column's bodies


def _bodies(column: Column) -> list[tuple[float, float, float]]:
    if column.capital is None:
        return column.shaft()
    width = value_in(column.capital.width, "m")
    return [*column.shaft(), (value_in(column.capital.height, "m"), width, width)]


def _size(system: Block | Column) -> tuple[float, float]:
    if isinstance(system, Block):
        return value_in(system.width, "m"), value_in(system.height, "m")
    return system.shaft()[0][1], sum(height for height, _, _ in _bodies(system))


def _fit(system: Block | Column) -> float:
    width, height = _size(system)
    return min(TALLEST / height, WIDEST / width)


def _outlines(column: Column, scale: float) -> tuple[str, ...]:
    outlines, level = [], 0.0
    for height, lower, upper in _bodies(column):
        corners = [(-lower, level), (lower, level), (upper, level + height), (-upper, level + height)]
        outlines.append(" ".join(f"{scale * x / 2:.1f},{-scale * z:.1f}" for x, z in corners))
        level += height
    return tuple(outlines)


def _schematic(structure: Any) -> Drawing:
    """A structure has no size of its own."""
    floors = min(len(getattr(structure, "floor_places", None) or ()), MOST_FLOORS)
    if structure.kind == "isolated_structure":
        return Drawing(structure.kind, 110, 90, "", "", 3)
    return Drawing(structure.kind, 70, min(TALLEST, 45.0 + 25 * floors), "", "", floors)


def drawings(systems: Mapping[str, Any]) -> tuple[dict[str, Drawing], bool]:
    """A drawing for each system, and whether they share one scale."""
    fits = {name: _fit(system) for name, system in systems.items() if isinstance(system, Block | Column)}
    shared = min(fits.values(), default=0) >= SMALLEST_SHARE * max(fits.values(), default=1)
    found = {name: _schematic(system) for name, system in systems.items() if name not in fits}
    for name, block in ((name, systems[name]) for name in fits):
        scale = min(fits.values()) if shared else fits[name]
        width, height = _size(block)
        sizes = round(scale * width, 2), round(scale * height, 2), f"{width:.4g} m", f"{height:.4g} m"
        if isinstance(block, Column):
            found[name] = Drawing(block.kind, *sizes, outlines=_outlines(block, scale))
        else:
            centre = round(scale * block.body().offset, 2), round(-scale * block.body().centre_height, 2)
            found[name] = Drawing(block.support.kind, *sizes, centre=centre)
    return found, shared
