"""Summary tables of the analyses of a stochastic motion."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rockspec.model.case import Case
from rockspec.report.cells import Cell, Table, bare, by_limit_state, show, verdict_cell, with_bounds
from rockspec.results.analyses.linearization import LinearizationResult
from rockspec.results.analyses.monte_carlo import MonteCarloResult
from rockspec.results.motions import PulseFit, SegmentedFit
from rockspec.units import shown


def probability(value: float | None) -> str:
    """Never rounded up to certainty."""
    if value is None:
        return show(value)
    return f"{min(value, 0.999999):.6f}" if 0.9999 < value < 1 else f"{value:.4f}" if value > 0.99 else f"{value:.3f}"


def _reliability_table(name: str, state_name: str, states: dict[str, Any], case: Case, caption: str) -> Table:
    columns: dict[str, Callable[[Any], Cell]] = {
        "Reliability": lambda s: with_bounds(s.reliability, s.reliability_bounds, probability),
        "Half fail by": lambda s: Cell(show(s.median_time)),
    }
    target = case.limit_states[state_name].target
    title = f"{name}: {state_name}"
    if target is not None and target.reliability is not None:
        columns["Verdict"] = lambda s: verdict_cell(s.verdict)
        title += f", target {target.reliability_words()}"
    rows = [[Cell(system), *(cell(state) for cell in columns.values())] for system, state in states.items()]
    return Table(title, ["System", *columns], rows, caption)


def demand_table(name: str, parts: Mapping[str, MonteCarloResult]) -> Table:
    rows = [
        [
            *map(Cell, (system, demand)),
            with_bounds(peak.mean, peak.mean_bounds),
            with_bounds(peak.deviation, peak.deviation_bounds),
            with_bounds(peak.percentile_95, peak.percentile_95_bounds),
        ]
        for system, part in parts.items()
        for demand, peak in part.demands.items()
    ]
    columns = ["System", "Demand", "Mean", "Deviation", "95th percentile"]
    return Table(f"{name}: peak response", columns, rows, "Over the motions without collapse.", labels=2)


def monte_carlo_tables(name: str, parts: Mapping[str, MonteCarloResult], case: Case, *, wide: bool) -> Iterator[Table]:
    counts = sorted({part.samples for part in parts.values()})
    samples = f"{counts[0]:,}" + f" to {counts[-1]:,}" * (len(counts) > 1)
    caption = f"{samples} motions. Below each figure are its {100 * next(iter(parts.values())).confidence:g} % bounds."
    states = by_limit_state(parts)
    for state_name, systems in states.items():
        yield _reliability_table(name, state_name, systems, case, caption)
    if not states or any("rotation" not in part.demands for part in parts.values()):
        yield demand_table(name, parts)


def averaging_tables(name: str, parts: Mapping[str, Any], case: Case, *, wide: bool) -> Iterator[Table]:
    caption = "An estimate. Below a figure are the bounds that the method's measured error sets."
    for state_name, states in by_limit_state(parts).items():
        yield _reliability_table(name, state_name, states, case, caption)
        sweeps = {system: state.sweep for system, state in states.items() if state.sweep is not None}
        if not sweeps:
            continue
        first = next(iter(sweeps.values()))
        columns: dict[str, Callable[[Any], Cell]] = {
            f"Median {first.intensity}": lambda s: Cell(show(s.median)),
            "Dispersion": lambda s: Cell(show(s.dispersion)),
        }
        if first.annual_rate is not None:
            columns["Rate a year"] = lambda s: with_bounds(s.annual_rate, s.annual_rate_bounds, bare)
        if first.verdict is not None:
            columns["Verdict"] = lambda s: verdict_cell(s.verdict)
        rows = [[Cell(system), *(cell(sweep) for cell in columns.values())] for system, sweep in sweeps.items()]
        yield Table(f"{name}: fragility of {state_name}", ["System", *columns], rows, caption)


def gaussian_tables(name: str, parts: Mapping[str, Any], case: Case, *, wide: bool) -> Iterator[Table]:
    caption = "Below each estimate are its bounds. The lower is one minus the expected crossings."
    for state_name, states in by_limit_state(parts).items():
        yield _reliability_table(name, state_name, states, case, caption)
    if isinstance(next(iter(parts.values())), LinearizationResult):
        keys = {"Largest mean": "peak_mean_displacement", "Largest deviation": "peak_displacement_deviation"}
        if wanted := getattr(case.analyses[name], "reliability", None):
            keys[f"Capacity for {100 * wanted:g} %"] = "displacement_capacity"
        rows = [
            [Cell(system), *(Cell(shown(getattr(part, key), 4)) for key in keys.values())]
            for system, part in parts.items()
        ]
        yield Table(f"{name}: displacement", ["System", *keys], rows)
        return
    rows = [
        [
            Cell(text)
            for text in (system, label, show(d.mean_peak), show(d.over_time.deviation.max()), show(d.bandwidth))
        ]
        for system, part in parts.items()
        for label, d in part.demands.items()
    ]
    yield Table(
        f"{name}: response", ["System", "Demand", "Mean peak", "Largest deviation", "Bandwidth"], rows, labels=2
    )


def fit_in_words(fit: PulseFit | SegmentedFit) -> list[str]:
    if isinstance(fit, SegmentedFit):
        return [f"{len(fit.peaks)} windows hold the record's {sum(fit.up_crossings)} up-crossings."]
    share = 100 * fit.explained_velocity
    pulse = f"The pulse (indicator {fit.pulse_indicator:.2f}) explains {share:.1f} % of the velocity's energy."
    return [
        f"Time zero is at {fit.start.magnitude:g} s of the record.",
        *[pulse] * fit.has_pulse,
        f"The noise has an energy of {show(fit.model_energy)}, and the rest of the record {show(fit.residual_energy)}.",
    ]
