"""Figures of a stochastic motion, and of the analyses of one."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from rockspec.report.plotting import GREY, INK, colour, legend, panels, plain_log_ticks, short, small_multiples, thinned
from rockspec.results.analyses.averaging import EquivalentElements, Sweep
from rockspec.results.analyses.monte_carlo import SampledReliability
from rockspec.results.motions import SpectrumMatch
from rockspec.results.reliability import Moments
from rockspec.units import engineers


def spectrum_match(match: SpectrumMatch) -> Figure:
    figure, ((spectra, example),) = panels(1, 2, 3.0)
    periods, (target, unit) = match.periods.magnitude, engineers(match.target)
    mean, deviation = engineers(match.mean)[0], engineers(match.deviation)[0]
    spectra.fill_between(periods, mean - deviation, mean + deviation, color=colour(0), alpha=0.18, lw=0)
    lines = {
        "target": spectra.semilogx(periods, target, color=INK, ls="--")[0],
        f"mean of {match.samples}": spectra.semilogx(periods, mean, color=colour(0))[0],
    }
    spectra.set(title="Response spectrum", xlabel="Period (s)", ylabel=f"Pseudo-acceleration ({unit})", ylim=(0, None))
    plain_log_ticks(spectra.xaxis)
    legend(spectra, lines)
    example.plot(*thinned(match.time.magnitude, engineers(match.example)[0]), color=INK, lw=0.5)
    example.set(
        title="One motion", xlabel="Time (s)", ylabel=f"Acceleration ({unit})", xlim=(0, match.time[-1].magnitude)
    )
    return figure


def survival_panels(systems: Mapping[str, Mapping[str, Any]]) -> Figure:
    """For each system, every analysis's reliability over time, over the band of Monte Carlo."""
    figure, cells = small_multiples(len(systems), "Reliability", sharey=True)
    analyses, lines = list(dict.fromkeys(name for states in systems.values() for name in states)), {}
    lowest = min(state.reliability for states in systems.values() for state in states.values())
    for axes, (system, states) in zip(cells, systems.items(), strict=True):
        for name, state in states.items():
            curve, shade = state.over_time, colour(analyses.index(name))
            sampled = isinstance(state, SampledReliability)
            if sampled:
                axes.fill_between(curve.time.magnitude, curve.lower, curve.upper, color=shade, alpha=0.3, lw=0)
            (lines[name],) = axes.plot(
                curve.time.magnitude,
                curve.reliability,
                color=shade,
                lw=0.8 if sampled else 1.4,
                ls="-" if sampled else "--",
            )
            if state.target_reliability is not None:
                axes.axhline(state.target_reliability, color=GREY, ls=":", lw=1)
        bottom = max(0, min(0.98, 1 - 1.3 * (1 - lowest)))
        axes.set(
            title=short(system),
            xlabel="Time (s)",
            xlim=(0, curve.time[-1].magnitude),
            ylim=(bottom, 1 + 0.03 * (1 - bottom)),
        )
    legend(figure, lines, loc="outside lower center", ncols=4)
    return figure


def moment_panels(responses: Mapping[str, Mapping[str, Moments]]) -> Figure:
    """For each response a row: its mean and its deviation over time, by each analysis."""
    figure, grid = panels(len(responses), 2, 0.7 + 1.9 * len(responses), sharex=True)
    analyses, lines = list(dict.fromkeys(name for found in responses.values() for name in found)), {}
    for row, (label, found) in zip(grid, responses.items(), strict=True):
        for axes, part in zip(row, ("mean", "deviation"), strict=True):
            for name, moments in found.items():
                values, unit = engineers(getattr(moments, part))
                style = {"color": colour(analyses.index(name)), "lw": 1.0, "ls": "--" if analyses.index(name) else "-"}
                (lines[name],) = axes.plot(*thinned(moments.time.magnitude, values), **style)
                axes.set(ylabel=f"{part.capitalize()} ({unit})")
        row[0].set_title(short(label, 50))
    for axes in grid[-1]:
        axes.set_xlabel("Time (s)")
    legend(figure, lines, loc="outside lower center", ncols=4)
    return figure


def sweeps(found: Mapping[str, Sweep]) -> Figure:
    figure, ((axes,),) = panels(1, 1, 3.0)
    lines = {}
    for index, (name, sweep) in enumerate(found.items()):
        levels, unit = engineers(sweep.levels)
        (lines[name],) = axes.plot(levels, sweep.probabilities, "o-", ms=3, color=colour(index), clip_on=False)
        axes.set(xlabel=f"{sweep.intensity} of the target spectrum ({unit})", ylabel="Probability", ylim=(0, 1))
    legend(figure, lines, loc="outside right center")
    return figure


def equivalent_elements(found: Mapping[str, EquivalentElements]) -> Figure:
    figure, ((damping, stiffness),) = panels(1, 2, 3.0)
    lines = {}
    for index, (name, elements) in enumerate(found.items()):
        (lines[name],) = damping.plot(elements.time.magnitude, elements.damping.magnitude, color=colour(index))
        stiffness.semilogy(elements.time.magnitude, elements.stiffness.magnitude, color=colour(index))
    damping.set(title="Equivalent damping", xlabel="Time (s)", ylabel="β (1/s)", ylim=(0, None))
    stiffness.set(title="Equivalent stiffness", xlabel="Time (s)", ylabel="ω² (1/s²)")
    plain_log_ticks(stiffness.yaxis)
    legend(figure, lines, loc="outside lower center", ncols=4)
    return figure
