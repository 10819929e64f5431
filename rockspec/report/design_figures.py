"""Figures of design searches and overturning spectra, and their sections of the report."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from rockspec.report.cells import Table
from rockspec.report.design import design_table
from rockspec.report.plotting import (
    GREY,
    INK,
    VERDICT_COLOURS,
    Picture,
    in_groups,
    legend,
    picture,
    plain_log_ticks,
    short,
    small_multiples,
)
from rockspec.results.analyses.design_search import SearchResult
from rockspec.results.analyses.overturning import OverturningResult
from rockspec.units import Array, Quantity, engineers, is_quantity

_MARKS = {"pass": "o", "inconclusive": "s", "fail": "X", None: "o"}
_MODES = {"Topples after an impact": "#f0b27a", "Topples without one": "#7fa8d6"}


def _axis(part: SearchResult, index: int) -> tuple[Array, str]:
    values = [design.values[index] for design in part.designs]
    if not is_quantity(values[0]):
        return np.array(values), short(part.keys[index])
    sizes, unit = engineers(Quantity.from_list(values))
    return sizes, f"{short(part.keys[index])} ({unit})"


def _marks(axes: Any, x: Array, y: Array, verdicts: list[Any]) -> None:
    for verdict, mark in _MARKS.items():
        chosen = np.array([found == verdict for found in verdicts])
        axes.plot(x[chosen], y[chosen], mark, color=VERDICT_COLOURS[verdict], ms=6, mec="white", mew=0.5)


def search(part: SearchResult) -> Figure:
    """For each limit state: the rate against one key, or as a map over two."""
    names = list(part.designs[0].limit_states)[:6]
    x, label = _axis(part, 0)
    figure, grid = small_multiples(len(names), "Rate a year")
    figure.set_figheight(figure.get_figheight() + 0.8)
    for axes, name in zip(grid, names, strict=True):
        risks = [design.limit_states[name] for design in part.designs]
        rates, verdicts = np.array([risk.annual_rate.magnitude for risk in risks]), [risk.verdict for risk in risks]
        ends = [(risk.annual_rate_bounds.lower, risk.annual_rate_bounds.upper) for risk in risks]
        lower, upper = np.array([[getattr(end, "magnitude", np.nan) for end in pair] for pair in ends]).T
        least = np.append(rates, upper)[np.append(rates, upper) > 0].min(initial=1.0) / 5
        axes.set(title=short(name), xlabel=label)
        if len(part.keys) == 1:
            axes.fill_between(x, np.maximum(lower, least), upper, color=GREY, alpha=0.18, lw=0)
            axes.semilogy(x, np.maximum(rates, least), color=GREY, lw=1)
            _marks(axes, x, np.maximum(rates, least), verdicts)
            if (target := risks[0].target_rate) is not None:
                axes.axhline(target.magnitude, color=INK, ls="--", lw=1)
            plain_log_ticks(axes.yaxis)
        else:
            y, other = _axis(part, 1)
            image = np.maximum(rates, least).reshape(np.unique(x).size, -1).T
            mesh = axes.pcolormesh(np.unique(x), np.unique(y), image, cmap="Greys", norm=LogNorm(), alpha=0.6)
            plain_log_ticks(figure.colorbar(mesh, ax=axes, label="Rate a year").ax.yaxis)
            _marks(axes, x, y, verdicts)
            axes.set_ylabel(other)
            axes.grid(False)
    keys = {v: Line2D([], [], ls="", marker=mark, color=VERDICT_COLOURS[v]) for v, mark in _MARKS.items() if v}
    legend(figure, keys, loc="outside lower center", ncols=3)
    return figure


def searches(parts: Mapping[str, SearchResult]) -> Iterator[Picture | Table]:
    for system, part in islice(parts.items(), 12):
        if part.designs[0].limit_states:
            how = "The band gives its bounds, and a dashed line the target." if len(part.keys) == 1 else ""
            yield picture(search(part), f"{system}: the rate of each design. {how}")
            if len(part.designs) <= 60:
                yield design_table(system, part)


def overturning(parts: Mapping[str, OverturningResult]) -> Figure:
    figure, grid = small_multiples(len(parts), "Amplitude / uplift acceleration")
    figure.set_figheight(figure.get_figheight() + 1.0)
    for axes, (system, part) in zip(grid, parts.items(), strict=True):
        ratios, colours = [point.frequency_ratio for point in part.points], ListedColormap(["white", *_MODES.values()])
        axes.pcolormesh(ratios, part.amplitude_ratios, part.modes.T, cmap=colours, vmin=0, vmax=2, rasterized=True)
        axes.set(title=short(system), xlabel="Pulse's frequency ω / p", xlim=(0, None), ylim=(0, None))
    legend(figure, {name: Patch(color=fill) for name, fill in _MODES.items()}, loc="outside lower center", ncols=2)
    return figure


def spectra(parts: Mapping[str, OverturningResult]) -> Iterator[Picture]:
    for group in in_groups(parts)[:3]:
        yield picture(overturning(group), "Overturning spectra. Where they are white, the block stays up.")
