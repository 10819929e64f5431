"""The scale at which each system is drawn."""

from collections.abc import Mapping

from rockspec.display import in_us_units
from rockspec.model.systems.base import System
from rockspec.report.base import Drawing, report_of_system
from rockspec.units import Quantity

TALLEST, WIDEST = 150.0, 130.0  # pixels
SMALLEST_SHARE = 0.25  # of those; below it a system gets a scale of its own


def _label(metres: float) -> str:
    return f"{Quantity(metres, 'm').m_as('in'):.4g} in" if in_us_units() else f"{metres:.4g} m"


def to_scale(width: float, height: float, scale: float) -> Drawing:
    """A rectangle with its sizes, given in metres."""
    return Drawing(round(scale * width, 2), round(scale * height, 2), _label(width), _label(height))


def drawings(systems: Mapping[str, System], buildings: Mapping[str, System]) -> tuple[dict[str, Drawing], bool]:
    """A drawing for each system, and whether they share one scale."""
    reports = {name: report_of_system(system) for name, system in systems.items()}
    sizes = {name: size for name, report in reports.items() if (size := report.size())}
    fits = {name: min(WIDEST / width, TALLEST / height) for name, (width, height) in sizes.items()}
    smallest = min(fits.values(), default=0.0)
    shared = smallest >= SMALLEST_SHARE * max(fits.values(), default=1)
    found = {name: report.drawing(smallest if shared else fits.get(name, 0.0)) for name, report in reports.items()}
    for name, system in systems.items():
        if system.floor is not None:
            found[name] = found[name]._replace(place=(system.floor.level, buildings[system.floor.building].floor_count))
    return found, shared
