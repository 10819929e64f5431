"""The tables that the terminal and the report both show, in engineers' units."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from rockspec.errors import listing
from rockspec.model.case import Case
from rockspec.model.limit_states import Target
from rockspec.report import design, inventory
from rockspec.report.cells import Cell, Table, bare, by_limit_state, percent, verdict_cell, with_bounds
from rockspec.report.reliability_summary import averaging_tables, gaussian_tables, monte_carlo_tables
from rockspec.report.responses import history_tables
from rockspec.report.scenario_summary import scenario_tables
from rockspec.results.analyses.codes import CodeResult
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.analyses.scenarios import ScenarioRisk
from rockspec.results.fragility import Fragility
from rockspec.results.result import Result

MOST_RANKED, MOST_NAMED = 15, 30


def _median(state: Fragility) -> Cell:
    cell = with_bounds(state.median, state.median_bounds)
    return cell if state.median else cell._replace(text="no curve")


def _risk_columns(states: dict[str, Fragility], *, wide: bool) -> dict[str, Callable[[Fragility], Cell]]:
    first = next(iter(states.values()))
    columns: dict[str, Callable[[Fragility], Cell]] = {"Median": _median}
    if wide or first.design_life is None:
        columns["Dispersion"] = lambda s: with_bounds(s.dispersion, s.dispersion_bounds)
    if first.design_life is not None:
        columns["Rate a year"] = lambda s: with_bounds(s.annual_rate, s.annual_rate_bounds, bare)
        if wide:
            columns["Reliability index"] = lambda s: with_bounds(s.reliability_index, s.reliability_index_bounds)
        life = f"In {first.design_life.magnitude:g} years"
        columns[life] = lambda s: with_bounds(s.lifetime_probability, s.lifetime_probability_bounds, percent)
    if first.verdict is not None:
        columns["Verdict"] = lambda s: verdict_cell(s.verdict)
    return columns


def risk_tables(name: str, parts: Mapping[str, IncrementalResult], case: Case, *, wide: bool) -> Iterator[Table]:
    part = next(iter(parts.values()))
    motions = f"{part.motion_count} motion{'s' * (part.motion_count != 1)}"
    caption = f"{motions} at {part.levels.size} levels of {part.intensity}. "
    caption += f"Below each figure are its {100 * part.confidence:g} % bounds."
    for state_name, states in by_limit_state(parts).items():
        target, columns = case.limit_states[state_name].target, _risk_columns(states, wide=wide)
        rows = [[Cell(system), *(cell(state) for cell in columns.values())] for system, state in states.items()]
        title = f"{name}: {state_name}" + (f", target {target.risk_words()}" if target and target.period else "")
        yield Table(title, ["System", *columns], rows, caption)


_TABLES: dict[str, Callable[..., Iterator[Table]]] = {
    "incremental": risk_tables,
    "time_history": history_tables,
    "monte_carlo": monte_carlo_tables,
    "energy_averaging": averaging_tables,
    "amplitude_averaging": averaging_tables,
    "statistical_linearization": gaussian_tables,
    "spectral_moments": gaussian_tables,
    "asce7_16": design.code_tables,
    "eurocode8": design.code_tables,
    "design_search": design.search_tables,
    "overturning_spectrum": design.overturning_tables,
    "scenarios": scenario_tables,
}


def summary_tables(result: Result, *, wide: bool) -> list[Table]:
    """Those with a verdict come first. An inventory's rankings stand for the analyses that they rank."""
    ranked, analyses = (
        list(inventory.ranked_tables(result, MOST_RANKED)),
        {row.analysis for row in result.ranking or ()},
    )
    whole, result = result, inventory.detailed(result)
    tables = [
        table
        for name, parts in result.results.items()
        if name not in analyses
        for table in _TABLES[result.case.analyses[name].kind](name, parts, result.case, wide=wide)
    ]
    if left_out := len(whole.systems) - len(result.systems):
        remark = f"{left_out:,} more systems are in the CSV tables."
        tables = [table._replace(caption=f"{table.caption} {remark}".strip()) for table in tables]
    return [*ranked, *design.side_by_side(result), *sorted(tables, key=lambda table: "Verdict" not in table.columns)]


class Finding(NamedTuple):
    """Which systems meet a target."""

    heading: str
    systems: dict[str, str]  # by verdict, their names
    from_bounds: bool  # and not from a code


def _verdicts(state: Any, target: Target) -> Iterator[tuple[str, str | None]]:
    """Each target that a limit state's result answers, in words, and the answer."""
    if isinstance(state, Fragility | ScenarioRisk):
        yield target.risk_words(), state.verdict
    else:
        yield target.reliability_words(), state.verdict
        if sweep := getattr(state, "sweep", None):
            yield target.risk_words(), sweep.verdict


def _named(systems: list[str]) -> str:
    return ", ".join(systems) if len(systems) <= MOST_NAMED else f"{len(systems):,} systems: {listing(systems, 3)}"


def findings(result: Result) -> list[Finding]:
    found: dict[str, dict[str, list[str]]] = {}
    codes = set()
    for name, parts in result.results.items():
        for system, part in parts.items():
            if isinstance(part, CodeResult):
                codes.add(heading := f"{design.CODE_NAMES[part.kind]} ({name})")
                found.setdefault(heading, {}).setdefault(part.verdict, []).append(system)
            for state_name, state in getattr(part, "limit_states", {}).items():
                target = result.case.limit_states[state_name].target
                for words, verdict in () if target is None else _verdicts(state, target):
                    if verdict is not None:
                        found.setdefault(f"{state_name}, {words} ({name})", {}).setdefault(verdict, []).append(system)
    order = ("pass", "inconclusive", "fail")
    return [
        Finding(heading, {v: _named(groups[v]) for v in order if v in groups}, heading not in codes)
        for heading, groups in found.items()
    ]
