"""Figures of spectral moments, and of a model against the record that it was fitted to."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from rockspec.report.plotting import GREY, colour, legend, panels, plain_log_ticks, short, thinned
from rockspec.results.analyses.spectral_moments import SpectralDemand
from rockspec.results.motions import Comparison


def comparisons(found: Sequence[Comparison]) -> Figure:
    figure, (row,) = panels(1, len(found), 3.1)
    lines = {}
    for axes, one in zip(row, found, strict=True):
        points = (
            (lambda values, x=one.x: (x, values)) if one.logarithmic else (lambda values, x=one.x: thinned(x, values))
        )
        (lines["record"],) = axes.plot(*points(one.record), color=GREY, lw=0.9)
        (lines["model"],) = axes.plot(*points(one.model), color=colour(1))
        if one.spread is not None:
            few = slice(None, None, max(1, one.x.size // 500))
            low, high = (one.model - one.spread)[few], (one.model + one.spread)[few]
            lines["one deviation of its samples"] = axes.fill_between(
                one.x[few], low, high, color=colour(1), alpha=0.2, lw=0
            )
        axes.set(title=one.title, xlabel=one.across, ylabel=one.up)
        if one.logarithmic:
            axes.set(
                xscale="log", yscale="log", ylim=(1e-4 * one.record.max(), 2 * max(one.record.max(), one.model.max()))
            )
            plain_log_ticks(axes.xaxis)
            plain_log_ticks(axes.yaxis)
    legend(figure, lines, loc="outside lower center", ncols=3)
    return figure


def spectral_demand(label: str, demand: SpectralDemand) -> Figure:
    """Maps of the two evolutionary spectra, over the three moments and the bandwidth."""
    figure = Figure(figsize=(9.0, 5.4), layout="constrained")
    above, below = figure.subfigures(2, 1, height_ratios=[1.4, 1], squeeze=False)[:, 0]
    above.suptitle(short(label, 70), x=0.01, ha="left")
    spectra, history = demand.spectra, demand.over_time
    frequencies = spectra.frequency.magnitude
    power = np.cumsum(spectra.velocity.magnitude.sum(axis=0) * np.gradient(frequencies))
    top = 1.5 * frequencies[np.searchsorted(power, 0.97 * power[-1])]
    maps = {
        "Displacement (mm² s)": 1e6 * spectra.displacement.magnitude,
        "Velocity (mm²/s)": 1e6 * spectra.velocity.magnitude,
    }
    for axes, (title, density) in zip(above.subplots(1, 2), maps.items(), strict=True):
        mesh = axes.pcolormesh(spectra.time.magnitude, frequencies, density.T, cmap="Blues", rasterized=True)
        axes.set(title=title, xlabel="Time (s)", ylabel="Frequency (rad/s)", ylim=(0, top))
        axes.grid(visible=False)
        above.colorbar(mesh, ax=axes).solids.set_rasterized(True)
    curves = {
        "λ₀ (mm²)": 1e6 * history.displacement_variance.magnitude,
        "Re λ₁ (mm²/s)": 1e6 * history.first_moment_real.magnitude,
        "λ₂ (mm²/s²)": 1e6 * history.velocity_variance.magnitude,
        "Bandwidth": history.bandwidth,
    }
    for axes, (title, values) in zip(below.subplots(1, 4), curves.items(), strict=True):
        axes.plot(*thinned(history.time.magnitude[1:], values[1:]), color=colour(0), lw=1.1)
        axes.set(title=title, xlabel="Time (s)", ylim=(0, None))
    return figure
