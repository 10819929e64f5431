"""Figures of `scenarios`: surfaces over magnitude and distance, scatter plots and stripes."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from rockspec.model.limit_states import demand_unit
from rockspec.report.plotting import COLOURS, INK, colour, legend, panels, plain_log_ticks, short, small_multiples
from rockspec.results.analyses.scenarios import ScenariosResult
from rockspec.units import Array, Quantity, engineers

MOST_LABELLED, MOST_DOTS = 63, 4000


def surfaces(part: ScenariosResult, values: Mapping[str, Sequence[float | None]], top: float | None = 1.0) -> Figure:
    """A map for each entry, with a cell for each scenario. `top` ends the scale of colour; by default the largest."""
    places = [(scenario.magnitude, scenario.distance.magnitude / 1000) for scenario in part.scenarios]
    magnitudes, distances = (sorted(set(axis)) for axis in zip(*places, strict=True))
    figure, grid = small_multiples(len(values), "Magnitude")
    for axes, (title, cells) in zip(grid, values.items(), strict=True):
        image = np.full((len(magnitudes), len(distances)), np.nan)
        for (magnitude, distance), value in zip(places, cells, strict=True):
            image[magnitudes.index(magnitude), distances.index(distance)] = np.nan if value is None else value
        highest = top or float(np.nan_to_num(image).max()) or 1.0
        mesh = axes.pcolormesh(image, cmap="Blues", vmin=0, vmax=highest, edgecolors="white", linewidth=0.5)
        if image.size > MOST_LABELLED:
            figure.colorbar(mesh, ax=axes)
        for (row, column), value in np.ndenumerate(image if image.size <= MOST_LABELLED else []):
            digits = 0 if highest >= 10 else 2 if highest > 0.2 else 3
            text = "–" if np.isnan(value) else f"{value:.{digits}f}".replace("0.", ".", int(value < 1))
            ink = "white" if value > 0.6 * highest else INK
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", fontsize=7.5, color=ink)
        for axis, ticks in ((axes.xaxis, distances), (axes.yaxis, magnitudes)):
            every = slice(None, None, 1 + len(ticks) // 9)
            axis.set_ticks(np.arange(len(ticks))[every] + 0.5, [f"{tick:g}" for tick in ticks[every]])
        axes.set(title=short(title, 36), xlabel="Distance (km)")
        axes.grid(False)
    return figure


def for_engineers(name: str, values: Array) -> tuple[Array, str]:
    """A demand and its label."""
    if (unit := demand_unit(name)) is None:
        return values, short(name.replace("_", " "), 24)
    sizes, label = engineers(Quantity(values, unit))
    return sizes, f"{short(name, 20)} ({label})"


def scatter(part: ScenariosResult) -> Figure:
    """Each demand against PGA, PGV and the pulse's period. Collapses are marked along the top."""
    cloud, names = part.cloud, list(part.scenarios[0].demands)[:3]
    across = {"PGA (g)": engineers(Quantity(cloud.pga, "m/s^2"))[0], "PGV (m/s)": cloud.pgv}
    across["Pulse period (s)"] = cloud.pulse_period
    figure, grid = panels(len(names), 3, 0.6 + 2.2 * len(names), sharex="col", sharey="row")
    dot = 3 if cloud.pga.size > 500 else 6
    some = slice(None, None, 1 + cloud.pga.size // MOST_DOTS)
    for row, name in zip(grid, names, strict=True):
        sizes, label = for_engineers(name, cloud.demands[name][some])
        fell, top = np.isinf(sizes), 1.1 * (sizes[np.isfinite(sizes)].max(initial=0) or 1)
        row[0].set_ylabel(label)
        for axes, values in zip(row, across.values(), strict=True):
            axes.semilogx(values[some][~fell], sizes[~fell], ".", ms=dot, alpha=0.45, color=COLOURS[0], rasterized=True)
            axes.semilogx(values[some][fell], np.full(fell.sum(), top), "x", ms=4, alpha=0.6, color=COLOURS[4])
    for axes, label in zip(grid[-1], across, strict=True):
        axes.set_xlabel(label)
        plain_log_ticks(axes.xaxis)
    return figure


def stripes(part: ScenariosResult, names: Sequence[str]) -> Figure:
    figure, grid = panels(1, 2, 3.6, sharey=True)
    lines = {}
    for axes, (measure, bands) in zip(grid[0], part.stripes.items(), strict=True):
        middles, unit = engineers(Quantity.from_list([(band.start + band.stop) / 2 for band in bands]))
        for index, name in enumerate(names):
            states = [band.limit_states[name] for band in bands]
            ends = [(state.probability_bounds.lower, state.probability_bounds.upper) for state in states]
            shifted = middles + 0.004 * middles.max() * (index - len(names) / 2)
            axes.vlines(shifted, *zip(*ends, strict=True), color=colour(index), lw=0.7, alpha=0.5)
            (lines[name],) = axes.plot(
                shifted, [state.probability for state in states], "o", ms=3.5, color=colour(index)
            )
            fitted = np.array([state.lognormal_probability for state in states], dtype=float)
            axes.plot(shifted, fitted, color=colour(index), lw=1)
        axes.set(xlabel=f"{measure.upper()} ({unit})", xlim=(0, None), ylim=(-0.02, 1.02))
    grid[0, 0].set_ylabel("Probability")
    legend(figure, lines, loc="outside lower center", ncols=4)
    return figure
