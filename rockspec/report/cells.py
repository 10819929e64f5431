"""Tables for people, and figures as their cells show them: in engineers' units, over their bounds."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from rockspec.results.figures import Bounds
from rockspec.units import Quantity, figure, is_quantity, shown

NOTHING = "–"


class Cell(NamedTuple):
    """A figure, with its bounds as a smaller second line. `verdict` colours it."""

    text: str
    note: str = ""
    verdict: str = ""


class Table(NamedTuple):
    """The first `labels` columns hold names, the others figures."""

    title: str
    columns: list[str]
    rows: list[list[Cell]]
    caption: str = ""
    labels: int = 1


def show(value: Any) -> str:
    if value is None:
        return NOTHING
    return shown(value) if is_quantity(value) else figure(value)


def percent(probability: float | None) -> str:
    return NOTHING if probability is None else f"{figure(100 * probability)} %"


def with_bounds(value: Any, ends: Bounds[Any] | None, write: Callable[[Any], str] = show) -> Cell:
    """An estimate over its bounds."""
    lower, upper = (None, None) if ends is None else (ends.lower, ends.upper)
    if lower is not None and upper is not None:
        note = f"{write(lower).split()[0]} to {write(upper)}"
    else:
        note = f"≥ {write(lower)}" if lower is not None else f"≤ {write(upper)}" if upper is not None else ""
    return Cell(write(value), note)


def verdict_cell(verdict: str | None) -> Cell:
    return Cell(verdict or NOTHING, verdict=verdict or "")


def by_limit_state(parts: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """One analysis's results turned round: by limit state, then by system."""
    states: dict[str, dict[str, Any]] = {}
    for system, part in parts.items():
        for name, state in part.limit_states.items():
            states.setdefault(name, {})[system] = state
    return states


def bare(value: Quantity | None) -> str:
    return NOTHING if value is None else figure(value.magnitude)
