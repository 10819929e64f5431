"""Tables for people, and figures as their cells show them: in engineers' units, over their bounds."""

import bisect
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from rockspec.display import figure, shown
from rockspec.results.figures import Bounds
from rockspec.units import Quantity, is_quantity

NOTHING = "–"
T = TypeVar("T")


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

    def in_parts(self, widths: Sequence[float], room: float) -> list["Table"]:
        """As several tables if its columns, of these widths, do not fit. Each repeats those that name a row.

        A verdict stays in the first table.
        """
        keys = list(range(2 if self.labels > 1 and sum(widths[:2]) < room / 2 else 1))
        verdict = [len(self.columns) - 1] if self.columns[-1] == "Verdict" and len(self.columns) > len(keys) else []
        groups = [keys + verdict]
        for index in range(len(keys), len(self.columns) - len(verdict)):
            if groups[-1] != keys and sum(widths[place] for place in (*groups[-1], index)) > room:
                groups.append(keys.copy())
            bisect.insort(groups[-1], index)
        return [
            Table(
                title=self.title if group is groups[0] else "",
                columns=[self.columns[place] for place in group],
                rows=[[row[place] for place in group] for row in self.rows],
                caption=self.caption if group is groups[-1] else "",
                labels=sum(place < self.labels for place in group),
            )
            for group in groups
        ]


def show(value: Quantity | float | None) -> str:
    if value is None:
        return NOTHING
    return shown(value) if is_quantity(value) else figure(value)


def percent(probability: float | None) -> str:
    return NOTHING if probability is None else f"{figure(100 * probability)} %"


def with_bounds(value: T | None, ends: Bounds[T] | None, write: Callable[[T | None], str] = show) -> Cell:
    """An estimate over its bounds."""
    lower, upper = (None, None) if ends is None else (ends.lower, ends.upper)
    if lower is not None and upper is not None:
        note = f"{write(lower).split()[0]} to {write(upper)}"
    else:
        note = f"≥ {write(lower)}" if lower is not None else f"≤ {write(upper)}" if upper is not None else ""
    return Cell(write(value), note)


def verdict_cell(verdict: str | None) -> Cell:
    return Cell(verdict or NOTHING, verdict=verdict or "")


def by_limit_state(states: Mapping[str, Mapping[str, T]]) -> dict[str, dict[str, T]]:
    """From each system's limit states to each limit state's systems."""
    turned: dict[str, dict[str, T]] = {}
    for system, own in states.items():
        for name, state in own.items():
            turned.setdefault(name, {})[system] = state
    return turned


def table_by_system(
    title: str, entries: Mapping[str, T], columns: Mapping[str, Callable[[T], Cell]], caption: str = ""
) -> Table:
    rows = [[Cell(system), *(cell(entry) for cell in columns.values())] for system, entry in entries.items()]
    return Table(title, ["System", *columns], rows, caption)


def number_cell(value: Quantity | float | None) -> Cell:
    """A count is given in full."""
    return Cell(str(value) if isinstance(value, int) else show(value))


def bare(value: Quantity | None) -> str:
    return NOTHING if value is None else figure(value.magnitude)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
