"""Summary tables of `scenarios`."""

from collections.abc import Iterator, Mapping

from rockspec.model.case import Case
from rockspec.report.cells import Cell, Table, bare, by_limit_state, percent, verdict_cell, with_bounds
from rockspec.results.analyses.scenarios import Scenario, ScenariosResult

MOST_SCENARIOS = 8  # for each system; of more, the summary has the worst


def _share(value: float | None) -> str:
    return f"{value:.2f}" if value is not None and not 0 < value < 0.01 else f"{value or 0:.1g}"


def scenario_table(title: str, parts: Mapping[str, ScenariosResult], most: int | None = None) -> Table:
    def severity(scenario: Scenario) -> tuple[float, float]:
        return scenario.collapse_probability or 0, sum(state.count for state in scenario.limit_states.values())

    runs = []
    for system, part in parts.items():
        worst = sorted(part.scenarios, key=severity, reverse=True)[:most]
        runs += [(system, scenario) for scenario in part.scenarios if any(scenario is other for other in worst)]
    demands = list(dict.fromkeys(name for _, scenario in runs for name in scenario.demands))
    collapses = any(scenario.collapse_probability is not None for _, scenario in runs)
    rows = [
        [
            *map(Cell, (system, f"{one.magnitude:g}", f"{one.distance.magnitude / 1000:g} km")),
            *[
                Cell("–")
                if one.collapse_probability is None
                else with_bounds(one.collapse_probability, one.collapse_probability_bounds, _share)
            ]
            * collapses,
            *(
                with_bounds(one.demands[name].mean, one.demands[name].mean_bounds) if name in one.demands else Cell("–")
                for name in demands
            ),
        ]
        for system, one in runs
    ]
    caption = (
        f"{part.scenarios[0].samples} motions each. Below each figure are its {100 * part.confidence:g} % bounds. "
    )
    caption += "Means are of the histories without collapse."
    if most is not None and len(part.scenarios) > most:
        caption += f" These are the {most} worst of {len(part.scenarios)} scenarios."
    means = [f"Mean {name.replace('_', ' ')}" for name in demands]
    return Table(title, ["System", "Magnitude", "Distance", *["Collapse"] * collapses, *means], rows, caption)


def scenario_tables(name: str, parts: Mapping[str, ScenariosResult], case: Case, *, wide: bool) -> Iterator[Table]:
    for state_name, states in by_limit_state(parts).items():
        target, first = case.limit_states[state_name].target, next(iter(states.values()))
        judged = first.verdict is not None
        rows = [
            [
                Cell(system),
                with_bounds(state.annual_rate, state.annual_rate_bounds, bare),
                with_bounds(state.lifetime_probability, state.lifetime_probability_bounds, percent),
                *[verdict_cell(state.verdict)] * judged,
            ]
            for system, state in states.items()
        ]
        title = f"{name}: {state_name}" + (f", target {target.risk_words()}" if target and judged else "")
        columns = ["System", "Rate a year", f"In {first.design_life.magnitude:g} years", *["Verdict"] * judged]
        yield Table(title, columns, rows, "From these scenarios alone.")
    yield scenario_table(f"{name}: by scenario", parts, MOST_SCENARIOS)
