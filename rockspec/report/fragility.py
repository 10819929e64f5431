"""Fragility and risk: their method and their figures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rockspec.display import engineers
from rockspec.report.base import Paragraph
from rockspec.report.colours import GREY, INK, VERDICT_COLOURS, colour
from rockspec.report.plotting import ends_of, legend, magnitudes, panels, plain_log_ticks, short, small_multiples
from rockspec.results.figures import Bounds
from rockspec.results.fragility import Fragility, HazardPoints
from rockspec.results.verdicts import Verdict
from rockspec.units import Quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

RISK_METHOD = (
    Paragraph(
        "Fragility.",
        "Every motion is scaled to every level, and an asymmetric system meets it with both signs. A block that "
        "topples counts as having reached every limit state. A lognormal is fitted to the counts by binomial "
        "maximum likelihood, and its confidence intervals come from a bootstrap of whole stations. Where the "
        "counts are few, "
        "exact binomial bounds take its place. The bounds cover the choice of motions from their population. They "
        "do not cover errors in the model or the hazard, or whether the motions suit the site.",
    ),
    Paragraph(
        "Risk.",
        "The annual rate is the fragility integrated over the hazard curve, which is straight between its points "
        "on logarithmic axes. Where several measures of intensity are run, the worse governs. Levels are added "
        "where those given do not resolve the rate. Its upper bound allows "
        "for events beyond both ends of the hazard curve. Events are taken to arrive as a Poisson process. The "
        "reliability index is −Φ⁻¹ of the annual rate.",
    ),
)


class Rated(NamedTuple):
    rate: Quantity | None
    bounds: Bounds[Quantity] | None
    verdict: Verdict | None


def risk_comparison(systems: Mapping[str, Rated], target: float | None) -> Figure:
    """Each system's annual rate and its bounds, against the target. An arrow shows a bar that goes on."""
    figure, ((axes,),) = panels(1, 1, 1.0 + (0.3 if len(systems) < 15 else 0.19) * len(systems))
    rates = magnitudes(one.rate for one in systems.values())
    lower, upper = ends_of([one.bounds for one in systems.values()])
    known = np.concatenate([rates, lower, upper, [target or np.nan]])
    known = known[known > 0] if (known > 0).any() else np.array([1e-4])
    right = 2 * known.max()
    left = max(known.min() / 3, min(right * 1e-5, (target or right) / 30))
    for row, one in enumerate(systems.values()):
        shade, ends = (
            VERDICT_COLOURS[one.verdict],
            np.clip([np.nan_to_num(lower[row]), np.nan_to_num(upper[row], nan=right)], left, right),
        )
        axes.plot(ends, [row, row], color=shade, lw=4, alpha=0.35, solid_capstyle="butt")
        for end, edge, arrow in zip(ends, (left, right), "<>", strict=True):
            if end == edge:
                axes.plot(edge, row, arrow, color=shade, ms=5, clip_on=False)
        if rates[row] > left:
            axes.plot(rates[row], row, "o", color=shade, ms=5)
    if target is not None:
        axes.axvline(target, color=INK, ls="--", lw=1)
        axes.annotate("target", (target, 1), xycoords=("data", "axes fraction"), ha="center", va="bottom")
    axes.set(xscale="log", xlim=(left, right), ylim=(len(systems) - 0.4, -0.6), xlabel="Annual rate")
    axes.set_yticks(range(len(systems)), [short(name) for name in systems])
    plain_log_ticks(axes.xaxis)
    return figure


def fragility_panels(states: Mapping[str, Fragility]) -> Figure:
    """For each system the counts, the fitted curve and its band."""
    figure, cells = small_multiples(len(states), "Probability", sharey=True)
    for axes, (name, state) in zip(cells, states.items(), strict=True):
        levels, unit = engineers(state.levels)
        fractions = np.divide(state.counts, state.trials or 1)
        if state.curve is not None:
            grid = engineers(state.curve.intensity)[0]
            axes.fill_between(grid, state.curve.lower, state.curve.upper, color=colour(0), alpha=0.18, lw=0)
            axes.plot(grid, state.curve.probability, color=colour(0))
        else:
            axes.vlines(
                levels, state.fraction_bounds.lower or (), state.fraction_bounds.upper or (), color=GREY, lw=0.8
            )
        axes.plot(levels, fractions, "o", color=INK, ms=3, clip_on=False)
        title = short(name) + ("" if state.curve else " (no curve)")
        axes.set(title=title, xlim=(0, 1.1 * levels[-1]), ylim=(0, 1), xlabel=f"{state.intensity} ({unit})")
    return figure


def hazard_and_drivers(states: Mapping[str, Fragility], curve: HazardPoints) -> Figure:
    """The hazard curve that the systems share, and how each one's risk is spread over intensity."""
    first = next(iter(states.values()))
    levels, intensity = first.levels, first.intensity
    fitted = {name: state for name, state in states.items() if state.cumulative_share is not None}
    figure, grid = panels(1, 1 + bool(fitted), 3.0)
    levels, unit = engineers(levels)
    label, hazard = f"{intensity} ({unit})", grid[0][0]
    hazard.loglog(engineers(curve.levels)[0], curve.rates.magnitude, "o-", color=INK, ms=2.5)
    hazard.axvspan(levels[0], levels[-1], color=colour(0), alpha=0.08, lw=0)
    hazard.set(title="Hazard, with the levels run shaded", xlabel=label, ylabel="Annual rate of exceedance")
    plain_log_ticks(hazard.xaxis)
    plain_log_ticks(hazard.yaxis)
    if fitted:
        _drivers(grid[0][1], fitted, label)
    return figure


def _drivers(axes: Axes, states: Mapping[str, Fragility], label: str) -> None:
    lines = {}
    for index, (name, state) in enumerate(states.items()):
        assert state.curve is not None and state.cumulative_share is not None
        (lines[name],) = axes.plot(
            engineers(state.curve.intensity)[0], 100 * state.cumulative_share, color=colour(index)
        )
    axes.set(title="What drives the risk", xlabel=label, ylabel="Share from weaker shaking (%)", ylim=(0, 100))
    axes.set_xlim(left=0)
    legend(axes, lines, loc="best", fontsize=8)
