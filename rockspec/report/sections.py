"""The report's section for each kind of analysis."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rockspec.model.systems.columns import Column
from rockspec.report import (
    design,
    design_figures,
    history_figures,
    reliability_sections,
    risk_figures,
    scenario_sections,
)
from rockspec.report.animation import animation
from rockspec.report.cells import NOTHING, Cell, Table, by_limit_state, with_bounds
from rockspec.report.plotting import COLOURS, Picture, in_groups, picture
from rockspec.report.responses import response_table
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.analyses.time_history import TimeHistoryResult
from rockspec.results.fragility import Fragility
from rockspec.results.systems.columns import ColumnResponse
from rockspec.units import engineers

MOST_PANELS = 30
MOST_HISTORIES = 3
Item = Picture | Table


def _riskiest(states: dict[str, Fragility], count: int) -> tuple[dict[str, Fragility], str]:
    """At most `count` systems, in their own order, and words to say so."""
    if len(states) <= count:
        return states, ""
    kept = sorted(states, key=lambda name: -sum(states[name].counts))[:count]
    return {
        name: state for name, state in states.items() if name in kept
    }, f" The {count} systems that fail most often are shown."


def comparisons(parts: Mapping[str, Any]) -> Iterator[Picture]:
    """For the report's head: the systems' risks side by side."""
    if isinstance(part := next(iter(parts.values())), IncrementalResult) and part.hazard is not None:
        for name, states in by_limit_state(parts).items():
            shown, remark = _riskiest(states, MOST_PANELS)
            if any(state.verdict for state in shown.values()):
                caption = f"{name}: annual rate (dot) and bounds (bar). To pass, a bar must end left of the target."
                yield picture(risk_figures.risk_comparison(shown), caption + remark)


def _rate_table(name: str, states: dict[str, Fragility]) -> Table:
    def share(value: float | None) -> Cell:
        return Cell(NOTHING if value is None else f"{100 * value:.0f} %")

    rows = [
        [
            Cell(system),
            with_bounds(state.annual_rate, state.annual_rate_bounds),
            with_bounds(state.annual_rate_from_counts, state.annual_rate_from_counts_bounds),
            with_bounds(state.return_period, state.return_period_bounds),
            *map(share, (state.share_beyond_levels, state.share_beyond_hazard, state.share_below_uplift)),
        ]
        for system, state in states.items()
    ]
    columns = [
        "System",
        "From the fit",
        "From the counts",
        "Return period",
        "Beyond levels",
        "Beyond hazard",
        "Below uplift",
    ]
    return Table(f"{name}: the rate two ways", columns, rows, "The last three columns are shares of the rate.")


def _count_tables(name: str, states: dict[str, Fragility], part: IncrementalResult) -> Iterator[Table]:
    levels, unit = engineers(part.levels)
    for start in range(0, len(levels), 15):
        window = slice(start, start + 15)
        rows = [
            [Cell(system), *(Cell(str(count)) for count in state.counts[window])] for system, state in states.items()
        ]
        title = "" if start else f"{name}: motions that reach it, of {part.motion_count}"
        yield Table(title, [f"{part.intensity} ({unit})", *(f"{level:.4g}" for level in levels[window])], rows)


def incremental(parts: Mapping[str, IncrementalResult]) -> Iterator[Item]:
    part = next(iter(parts.values()))
    for name, states in by_limit_state(parts).items():
        shown, remark = _riskiest(states, MOST_PANELS)
        caption = (
            f"{name}: share of the motions that reach it (dots), the fitted lognormal and its "
            f"{100 * part.confidence:g} % band. Where no curve can be fitted, bars give exact bounds."
        )
        for group in in_groups(shown):
            yield picture(risk_figures.fragility_panels(group, part), caption + remark)
        if part.hazard is not None:
            shown, remark = _riskiest(states, len(COLOURS))
            caption = f"{name}: the risk comes from the intensities at which a system's line is steep."
            if len({one.hazard and one.hazard.rates.magnitude.tobytes() for one in parts.values()}) == 1:
                yield picture(risk_figures.hazard_and_drivers(shown, part), caption + remark)
            yield _rate_table(name, states)
        yield from _count_tables(name, states, part)


def _severity(response: Any, properties: Any) -> float:
    if hasattr(response, "peak_rotation"):
        return min(1.5, float(response.peak_rotation / properties.slenderness))
    if isinstance(response, ColumnResponse):
        return 1.5 if response.top_displacement is None else response.top_displacement
    return float(response.peak_displacement.magnitude)


def time_history(parts: Mapping[str, TimeHistoryResult]) -> Iterator[Item]:
    def severity(system: str, index: int) -> float:
        return _severity(parts[system].motions[index], parts[system].properties)

    count = len(next(iter(parts.values())).motions)
    worst = sorted(range(count), key=lambda index: -sum(severity(system, index) for system in parts))[:MOST_HISTORIES]
    for index in sorted(worst):
        kept = sorted(parts, key=lambda system: -severity(system, index))[: len(COLOURS)]
        runs = {system: (part.motions[index], part.properties) for system, part in parts.items() if system in kept}
        rocking = any(hasattr(run, "peak_rotation") for run, _ in runs.values())
        caption = (
            "Past a rotation of α the centre of mass is beyond the pivot." if rocking else "Relative to the ground."
        )
        caption += f" This is one of the {MOST_HISTORIES} most severe of {count} motions." * (count > MOST_HISTORIES)
        caption += f" The {len(kept)} systems that move most are shown." * (len(kept) < len(parts))
        yield picture(history_figures.responses(runs), caption)
    yield response_table("Peaks and events", parts, full=True)


def animations(parts: Mapping[str, Any], systems: Mapping[str, Any]) -> Iterator[Picture]:
    """Of the first columns, each in its most severe history."""
    for name in [name for name in parts if isinstance(systems[name], Column)][:MOST_HISTORIES]:
        responses = getattr(parts[name], "motions", None) or [getattr(parts[name], "example", None)]
        if responses[0] is not None:
            yield animation(name, systems[name], max(responses, key=lambda response: _severity(response, None)))


SECTIONS: dict[str, Callable[[Any], Iterator[Item]]] = {
    "incremental": incremental,
    "time_history": time_history,
    "monte_carlo": reliability_sections.monte_carlo,
    "energy_averaging": reliability_sections.averaging,
    "amplitude_averaging": reliability_sections.averaging,
    "statistical_linearization": lambda parts: iter(()),  # its figures are among those over time
    "asce7_16": design.calculations,
    "eurocode8": design.calculations,
    "design_search": design_figures.searches,
    "overturning_spectrum": design_figures.spectra,
    "scenarios": scenario_sections.scenarios,
    "spectral_moments": reliability_sections.spectral_moments,
}
