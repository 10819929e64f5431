"""The look that all figures share. They are made without pyplot, so they leave a user's session alone.

matplotlib is slow to import, and a run without a report needs none of it, so it is imported where it is used.
"""

from __future__ import annotations

import base64
import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar, cast

import numpy as np

from rockspec.display import engineers
from rockspec.results.figures import Bounds
from rockspec.units import Array, Quantity, is_quantity

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

    from rockspec.report.style import Plot

T = TypeVar("T")

WIDTH = 9.0  # inches


class Picture(NamedTuple):
    """A figure for the report, or the text of an SVG file."""

    content: Figure | str
    caption: str

    def to_svg(self) -> str:
        return self.content if isinstance(self.content, str) else cast("Plot", self.content).to_svg()

    @property
    def source(self) -> str:
        """As a data URI."""
        return "data:image/svg+xml;base64," + base64.b64encode(self.to_svg().encode()).decode()


def blank_figure(height: float) -> Figure:
    from rockspec.report.style import Plot

    return Plot(figsize=(WIDTH, height), layout="constrained")


def panels(
    rows: int,
    columns: int,
    height: float,
    *,
    sharex: bool | Literal["col"] = False,
    sharey: bool | Literal["row"] = False,
    height_ratios: Sequence[float] | None = None,
) -> tuple[Figure, list[list[Axes]]]:
    """A figure, and its axes by row and column."""
    figure = blank_figure(height)
    grid = figure.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey, height_ratios=height_ratios)
    return figure, [list(row) for row in grid]


def small_multiples(count: int, ylabel: str, *, sharey: bool = False) -> tuple[Figure, list[Axes]]:
    """Up to three panels a row."""
    columns = min(3, count)
    rows = math.ceil(count / columns)
    figure, grid = panels(rows, columns, 0.6 + 2.2 * rows, sharey=sharey)
    for row in grid:
        row[0].set_ylabel(ylabel)
    cells = [axes for row in grid for axes in row]
    for axes in cells[count:]:
        axes.set_visible(False)
    return figure, cells[:count]


def in_groups(entries: Mapping[str, T], size: int = 9) -> list[dict[str, T]]:
    """So that each figure fits a printed page."""
    items = list(entries.items())
    return [dict(items[start : start + size]) for start in range(0, len(items), size)]


def short(name: str, limit: int = 32) -> str:
    name = "".join(letter for letter in name if letter.isprintable())
    return name if len(name) <= limit else f"{name[: limit // 2]}…{name[-(limit // 2 - 1) :]}"


def plain_log_ticks(axis: Axis) -> None:
    """Ticks without TeX, and between the powers of ten where an axis spans few."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,), numticks=10))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value:g}" if value > 9e-4 else f"{value:.0e}".replace("e-0", "e-"))
    )
    axis.set_minor_locator(NullLocator())


def legend(
    owner: Figure | Axes, lines: Mapping[str, Artist], *, loc: str = "best", ncols: int = 1, fontsize: int | None = None
) -> None:
    labels = [short(name) for name in lines]
    owner.legend(list(lines.values()), labels, loc=loc, ncols=ncols, fontsize=fontsize)  # type: ignore[call-overload]


def first_few(entries: Mapping[str, T], count: int) -> tuple[dict[str, T], str]:
    """At most `count` entries, and words for a caption if any are left out."""
    remark = f" The first {count} of {len(entries)} are shown." if len(entries) > count else ""
    return dict(islice(entries.items(), count)), remark


def thinned(time: Array, values: Array, buckets: int = 900) -> tuple[Array, Array]:
    """Few enough points to draw, with every bucket's extremes kept."""
    size = time.size // buckets
    if size < 3:
        return time, values
    whole = values[: time.size // size * size].reshape(-1, size)
    starts = np.arange(len(whole)) * size
    keep = np.unique(
        [0, *(starts + whole.argmin(axis=1)), *(starts + whole.argmax(axis=1)), *range(whole.size - 1, time.size)]
    )
    return time[keep], values[keep]


def plot_over_time(
    axes: Axes, time: Quantity, values: Quantity | Array, label: str, *, color: str, lw: float = 0.9
) -> Artist:
    """In engineers' units, which the axis's label then names."""
    if is_quantity(values):
        values, unit = engineers(values)
        label = f"{label} ({unit})"
    axes.set_ylabel(label)
    return axes.plot(*thinned(time.magnitude, values), color=color, lw=lw)[0]


def magnitudes(values: Iterable[Quantity | None]) -> Array:
    """NaN for what is null."""
    return np.array([np.nan if value is None else value.magnitude for value in values])


def ends_of(bounds: Sequence[Bounds[Quantity] | None]) -> tuple[Array, Array]:
    """The lower ends, and the upper ones."""
    lower = magnitudes(None if ends is None else ends.lower for ends in bounds)
    return lower, magnitudes(None if ends is None else ends.upper for ends in bounds)
