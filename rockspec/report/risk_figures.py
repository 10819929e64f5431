"""Figures of an incremental analysis."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from matplotlib.figure import Figure

from rockspec.report.plotting import (
    GREY,
    INK,
    VERDICT_COLOURS,
    colour,
    legend,
    panels,
    plain_log_ticks,
    short,
    small_multiples,
)
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.fragility import Fragility
from rockspec.results.ranking import Ranked
from rockspec.units import engineers


def risk_comparison(states: Mapping[str, Fragility]) -> Figure:
    """Each system's annual rate and its bounds, against the target."""
    figure, ((axes,),) = panels(1, 1, 0.9 + 0.3 * len(states))
    target = next(iter(states.values())).target_rate
    spans = []
    for state in states.values():
        assert state.annual_rate_bounds is not None
        values = (state.annual_rate_bounds.lower, state.annual_rate, state.annual_rate_bounds.upper)
        spans.append([None if value is None else value.magnitude or None for value in values])
    known = [value for span in spans for value in span if value] + ([target.magnitude] if target else []) or [1e-4]
    right = 2 * max(known)
    left = max(min(known) / 2, min(right * 1e-7, target.magnitude / 10 if target else right))
    for row, (state, (lower, rate, upper)) in enumerate(zip(states.values(), spans, strict=True)):
        shade = VERDICT_COLOURS[state.verdict]
        axes.plot(
            [max(lower or left, left), upper or right], [row, row], color=shade, lw=5, alpha=0.35, solid_capstyle="butt"
        )
        if rate:
            axes.plot(rate, row, "o", color=shade)
    if target is not None:
        axes.axvline(target.magnitude, color=INK, ls="--", lw=1)
        axes.annotate("target", (target.magnitude, 1), xycoords=("data", "axes fraction"), ha="center", va="bottom")
    axes.set(xscale="log", xlim=(left, right), ylim=(len(states) - 0.4, -0.6), xlabel="Rate a year")
    axes.set_yticks(range(len(states)), [short(name) for name in states])
    plain_log_ticks(axes.xaxis)
    return figure


def fragility_panels(states: Mapping[str, Fragility], part: IncrementalResult) -> Figure:
    """For each system the counts, the fitted curve and its band."""
    figure, cells = small_multiples(len(states), "Probability", sharey=True)
    levels, unit = engineers(part.levels)
    for axes, (name, state) in zip(cells, states.items(), strict=True):
        fractions = np.array(state.counts) / part.motion_count
        if state.curve is not None:
            intensity = engineers(state.curve.intensity)[0]
            axes.fill_between(intensity, state.curve.lower, state.curve.upper, color=colour(0), alpha=0.18, lw=0)
            axes.plot(intensity, state.curve.probability, color=colour(0))
        else:
            axes.vlines(levels, state.fraction_bounds.lower, state.fraction_bounds.upper, color=GREY, lw=0.8)
        axes.plot(levels, fractions, "o", color=INK, ms=3, clip_on=False)
        title = short(name) + ("" if state.curve else " (no curve)")
        axes.set(title=title, xlim=(0, 1.1 * levels[-1]), ylim=(0, 1), xlabel=f"{part.intensity} ({unit})")
    return figure


def hazard_and_drivers(states: Mapping[str, Fragility], part: IncrementalResult) -> Figure:
    """The hazard curve, and how each system's risk is spread over intensity."""
    assert part.hazard is not None
    fitted = {name: state for name, state in states.items() if state.cumulative_share is not None}
    figure, grid = panels(1, 1 + bool(fitted), 3.0)
    levels, unit = engineers(part.levels)
    label, hazard = f"{part.intensity} ({unit})", grid[0, 0]
    hazard.loglog(engineers(part.hazard.levels)[0], part.hazard.rates.magnitude, "o-", color=INK, ms=2.5)
    hazard.axvspan(levels[0], levels[-1], color=colour(0), alpha=0.08, lw=0)
    hazard.set(title="Hazard, with the levels run shaded", xlabel=label, ylabel="Exceedances a year")
    plain_log_ticks(hazard.xaxis)
    plain_log_ticks(hazard.yaxis)
    if fitted:
        _drivers(grid[0, 1], fitted, label)
    return figure


def _drivers(axes: Any, states: Mapping[str, Any], label: str) -> None:
    lines = {}
    for index, (name, state) in enumerate(states.items()):
        (lines[name],) = axes.plot(
            engineers(state.curve.intensity)[0], 100 * state.cumulative_share, color=colour(index)
        )
    axes.set(title="What drives the risk", xlabel=label, ylabel="Share from weaker shaking (%)", ylim=(0, 100))
    axes.set_xlim(left=0)
    legend(axes, lines, loc="best", fontsize=8)


def ranked(rows: Sequence[Ranked]) -> Figure:
    """An inventory's rates from the highest to the lowest."""
    figure, ((axes,),) = panels(1, 1, 3.0)
    ends = [(row.annual_rate, *attrs.astuple(row.annual_rate_bounds, recurse=False)) for row in rows]  # type: ignore[arg-type]
    rates, lower, upper = np.array([[getattr(end, "magnitude", np.nan) for end in three] for three in ends]).T
    least = max(np.append(rates, upper)[np.append(rates, upper) > 0].min(initial=1.0), np.nanmax(rates) * 1e-6) / 3
    places, lines = np.arange(1, len(rows) + 1), {}
    axes.vlines(places, np.maximum(lower, least), upper, color="#c9cfd8", lw=min(1.5, 600 / len(rows)), rasterized=True)
    for verdict, ink in VERDICT_COLOURS.items():
        if (chosen := np.array([row.verdict == verdict for row in rows])).any():
            dots = axes.semilogy(
                places[chosen], np.maximum(rates[chosen], least), ".", color=ink, ms=5, rasterized=True
            )
            lines[verdict or "no target"] = dots[0]
    axes.set(xlabel="Place", ylabel="Rate a year", ylim=(least / 1.5, None))
    axes.xaxis.get_major_locator().set_params(integer=True)
    plain_log_ticks(axes.yaxis)
    legend(axes, lines, loc="upper right", ncols=3)
    return figure
