"""Peak demands of many histories: as columns of a table, and as IDA curves."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from rockspec.display import engineers
from rockspec.files.spreadsheets import Row
from rockspec.model.limit_states import LimitState, demand_unit, has_size
from rockspec.report.colours import GREY, INK, VERDICT_COLOURS, colour
from rockspec.report.plotting import short, small_multiples
from rockspec.results.histories import HistoryGrid
from rockspec.units import Array, Quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_CURVES = 100
FARTHEST = 1.0  # rad: a block that leans more is falling, and its curve ends there


def demand_columns(demands: Mapping[str, Array]) -> Row:
    """An event is true or false. A size is NaN after a collapse."""
    columns: Row = {}
    for name, values in demands.items():
        if not has_size(name):
            columns[name] = values > 0
        else:
            unit = demand_unit(name)
            columns[f"{name} [{unit}]" if unit else name] = np.where(np.isinf(values), np.nan, values)
    return columns


def grid_columns(grid: HistoryGrid) -> Row:
    """An entry for each motion at each of its levels."""
    rows, columns = np.nonzero(np.ones((len(grid.names), grid.levels.size)) if grid.tried is None else grid.tried)
    found: Row = {
        "record": np.array(grid.names, dtype=object)[rows],
        "sign": grid.signs[rows],
        "magnitude": grid.magnitudes[rows],
        "distance [km]": grid.distances[rows] / 1000,
        "intensity": str(grid.measure),
        f"level [{grid.measure.unit}]": grid.levels[columns],
        "scale": grid.levels[columns] / grid.intensities[rows] if grid.is_scaled else np.ones(rows.size),
    }
    return found | demand_columns({name: values[rows, columns] for name, values in grid.demands.items()})


def ida_demand(grid: HistoryGrid, state: LimitState, name: str) -> str | None:
    """The demand of a limit state, or for an event one that has a size and varies."""
    sized = [one for one in (state.response(name), "rotation", *grid.demands) if one in grid.demands and has_size(one)]
    return next((one for one in sized if grid.demands[one].any()), None)


def _in_engineers_units(demand: str, values: Array) -> tuple[Array, str]:
    label, unit = f"Peak {demand.replace('_', ' ')}", demand_unit(demand)
    if unit is None:
        return values, label
    sizes, unit = engineers(Quantity(values, unit))
    return sizes, f"{label} ({unit})"


def _curves(axes: Axes, sizes: Array, levels: Array, edge: float) -> None:
    """Each goes flat from its last level before a collapse."""
    from matplotlib.collections import LineCollection

    lines = []
    for row in sizes[:: 1 + len(sizes) // MOST_CURVES]:
        end = int(np.isinf(row).argmax()) if np.isinf(row).any() else row.size
        points = list(zip(row[:end], levels[:end], strict=True))
        lines.append([(0.0, 0.0), *points, *([(edge, levels[max(end - 1, 0)])] if end < row.size else [])])
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.5, alpha=0.45))
    fallen = np.logical_or.accumulate(np.isinf(sizes), axis=1)
    for share, style in ((0.16, "--"), (0.5, "-"), (0.84, "--")):
        fractile = np.quantile(np.where(fallen, np.inf, sizes), share, axis=0, method="inverted_cdf")
        end = int(np.isfinite(fractile).sum())
        flat = [(edge, levels[max(end - 1, 0)])] if end < levels.size else []
        axes.plot(
            *np.array([(0, 0), *zip(fractile[:end], levels[:end], strict=True), *flat]).T, color=colour(0), ls=style
        )


def _dots(axes: Axes, sizes: Array, levels: Array, tried: Array, edge: float) -> None:
    rows, columns = np.nonzero(tried)
    fell = np.isinf(own := sizes[rows, columns])
    axes.plot(own[~fell], levels[columns[~fell]], ".", color=colour(0), alpha=0.5)
    axes.plot(np.full(fell.sum(), 0.98 * edge), levels[columns[fell]], "x", color=VERDICT_COLOURS["fail"])


def ida_figure(grids: Mapping[str, tuple[HistoryGrid, str]], limit: float | None) -> Figure:
    """For each system, a demand against the intensity. `limit` is the threshold on it, in SI."""
    figure, cells = small_multiples(len(grids), "")
    for axes, (system, (grid, demand)) in zip(cells, grids.items(), strict=True):
        levels, unit = engineers(Quantity(grid.levels, grid.measure.unit))
        values = grid.demands[demand]
        largest = float(np.quantile(values[np.isfinite(values)], 0.98)) if np.isfinite(values).any() else 0.0
        if demand == "rotation":
            largest = min(largest, FARTHEST)
        sizes, label = _in_engineers_units(demand, values)
        edge, threshold = _in_engineers_units(demand, np.array([1.15 * max(largest, limit or 0) or 1, limit or 0]))[0]
        if grid.tried is None:
            _curves(axes, sizes, levels, edge)
        else:
            _dots(axes, sizes, levels, grid.tried.astype(float), edge)
        if limit is not None:
            axes.axvline(threshold, color=INK, ls=":", lw=1)
        axes.set(title=short(system), xlim=(0, edge), ylim=(0, 1.05 * levels[-1]))
        axes.set(xlabel=label, ylabel=f"{grid.measure} ({unit})")
    return figure
