"""The report of `scenarios`: surfaces over magnitude and distance, scatter plots and stripes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from rockspec.display import engineers
from rockspec.files.exports import in_users_units, scalars
from rockspec.files.spreadsheets import Row, slug, to_csv
from rockspec.model.analyses.scenarios import Scenarios
from rockspec.model.limit_states import demand_unit, has_size
from rockspec.model.systems.variation import magnitude
from rockspec.report.base import ANALYSIS_REPORTS, AnalysisReport, CsvTables, File, Item, Paragraph
from rockspec.report.cells import (
    NOTHING,
    Cell,
    Table,
    bare,
    by_limit_state,
    percent,
    table_by_system,
    verdict_cell,
    with_bounds,
)
from rockspec.report.colours import COLOURS, INK, colour
from rockspec.report.histories import demand_columns
from rockspec.report.plotting import Picture, in_groups, legend, panels, plain_log_ticks, short, small_multiples
from rockspec.results.analyses.scenarios import Scenario, ScenarioRisk, ScenariosResult
from rockspec.units import Array, Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_LABELLED, MOST_DOTS = 63, 4000
MOST_SCENARIOS = 8  # for each system; of more, the summary has the worst
MOST_SYSTEMS = 4


def _surfaces_figure(
    part: ScenariosResult, values: Mapping[str, Sequence[float | None]], top: float | None = 1.0
) -> Figure:
    """A map for each entry, with a cell for each scenario. `top` ends the scale of colour; by default the largest."""
    places = [(scenario.magnitude, scenario.distance.magnitude / 1000) for scenario in part.scenarios]
    magnitudes, distances = (sorted(set(axis)) for axis in zip(*places, strict=True))
    figure, grid = small_multiples(len(values), "Magnitude")
    for axes, (title, cells) in zip(grid, values.items(), strict=True):
        image = np.full((len(magnitudes), len(distances)), np.nan)
        for (size, distance), value in zip(places, cells, strict=True):
            image[magnitudes.index(size), distances.index(distance)] = np.nan if value is None else value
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


def _for_engineers(name: str, values: Array) -> tuple[Array, str]:
    """A demand and its label."""
    if (unit := demand_unit(name)) is None:
        return values, short(name.replace("_", " "), 24)
    sizes, label = engineers(Quantity(values, unit))
    return sizes, f"{short(name, 20)} ({label})"


def _scatter_figure(part: ScenariosResult) -> Figure:
    """Each demand against PGA, PGV and the pulse's period. Collapses are marked along the top."""
    cloud, names = part.cloud, list(part.scenarios[0].demands)[:3]
    velocities, unit = engineers(Quantity(cloud.pgv, "m/s"))
    across = {"PGA (g)": engineers(Quantity(cloud.pga, "m/s^2"))[0], f"PGV ({unit})": velocities}
    across["Pulse period (s)"] = cloud.pulse_period
    figure, grid = panels(len(names), 3, 0.6 + 2.2 * len(names), sharex="col", sharey="row")
    dot = 3 if cloud.pga.size > 500 else 6
    some = slice(None, None, 1 + cloud.pga.size // MOST_DOTS)
    for row, name in zip(grid, names, strict=True):
        sizes, label = _for_engineers(name, cloud.demands[name][some])
        fell, top = np.isinf(sizes), 1.1 * (sizes[np.isfinite(sizes)].max(initial=0) or 1)
        row[0].set_ylabel(label)
        for axes, values in zip(row, across.values(), strict=True):
            axes.semilogx(values[some][~fell], sizes[~fell], ".", ms=dot, alpha=0.45, color=COLOURS[0], rasterized=True)
            axes.semilogx(values[some][fell], np.full(fell.sum(), top), "x", ms=4, alpha=0.6, color=COLOURS[4])
    for axes, label in zip(grid[-1], across, strict=True):
        axes.set_xlabel(label)
        plain_log_ticks(axes.xaxis)
    return figure


def _stripes_figure(part: ScenariosResult, names: Sequence[str]) -> Figure:
    figure, grid = panels(1, 2, 3.6, sharey=True)
    lines = {}
    for axes, (measure, bands) in zip(grid[0], part.stripes.items(), strict=True):
        middles, unit = engineers(Quantity.from_list([(band.start + band.stop) / 2 for band in bands]))
        for index, name in enumerate(names):
            states = [band.limit_states[name] for band in bands]
            ends = [(state.probability_bounds.lower, state.probability_bounds.upper) for state in states]
            shifted = middles + 0.004 * middles.max() * (index - len(names) / 2)
            axes.vlines(shifted, *np.array(ends).T, color=colour(index), lw=0.7, alpha=0.5)
            (lines[name],) = axes.plot(
                shifted, [state.probability for state in states], "o", ms=3.5, color=colour(index)
            )
            fitted = np.array([state.lognormal_probability for state in states], dtype=float)
            axes.plot(shifted, fitted, color=colour(index), lw=1)
        axes.set(xlabel=f"{measure.upper()} ({unit})", xlim=(0, None), ylim=(-0.02, 1.02))
    grid[0][0].set_ylabel("Probability")
    legend(figure, lines, loc="outside lower center", ncols=4)
    return figure


def _surfaces(system: str, part: ScenariosResult) -> Iterator[Picture]:
    first, overview = part.scenarios[0], {}
    if first.collapse_probability is not None:
        overview["Probability of collapse"] = [one.collapse_probability for one in part.scenarios]
    for name in islice(first.demands, 5):
        means = [np.nan if (mean := one.demands[name].mean) is None else magnitude(mean) for one in part.scenarios]
        sizes, label = _for_engineers(name, np.array(means, dtype=float))
        overview[f"Mean {label}"] = sizes.tolist()
    yield Picture(_surfaces_figure(part, overview, top=None), f"{system}: means are of the histories without collapse.")

    for key, how in (("probability", "by counting"), ("lognormal_probability", "by Eq. 4 of Psycharis et al.")):
        values = {n: [getattr(one.limit_states[n], key) for one in part.scenarios] for n in first.limit_states}
        for group in in_groups({n: cells for n, cells in values.items() if any(cell is not None for cell in cells)}):
            yield Picture(_surfaces_figure(part, group), f"{system}: probability of reaching each limit state, {how}")


def _pictures(system: str, part: ScenariosResult) -> Iterator[Picture]:
    if len(part.scenarios) > 1:
        yield from _surfaces(system, part)
    yield Picture(_scatter_figure(part), f"{system}: a dot for each motion. Crosses along the top are collapses.")
    if names := list(part.scenarios[0].limit_states)[: len(COLOURS)]:
        caption = (
            f"{system}: the motions of all scenarios in bands of intensity, counted (dots, with exact bounds) and by "
            "Eq. 4 (lines). The curves hold only for this mix of scenarios."
        )
        yield Picture(_stripes_figure(part, names), caption)


def _share(value: float | None) -> str:
    return f"{value:.2f}" if value is not None and not 0 < value < 0.01 else f"{value or 0:.1g}"


def _scenario_row(system: str, scenario: Scenario, demands: Sequence[str], *, collapses: bool) -> list[Cell]:
    row = [Cell(system), Cell(f"{scenario.magnitude:g}"), Cell(f"{scenario.distance.magnitude / 1000:g} km")]
    if scenario.collapse_probability is not None:
        row.append(with_bounds(scenario.collapse_probability, scenario.collapse_probability_bounds, _share))
    elif collapses:
        row.append(Cell(NOTHING))
    for name in demands:
        demand = scenario.demands.get(name)
        row.append(Cell(NOTHING) if demand is None else with_bounds(demand.mean, demand.mean_bounds))
    return row


def _scenario_table(title: str, parts: Mapping[str, ScenariosResult], most: int | None = None) -> Table:
    def severity(scenario: Scenario) -> tuple[float, float]:
        return scenario.collapse_probability or 0, sum(state.count for state in scenario.limit_states.values())

    runs = []
    for system, part in parts.items():
        worst = sorted(part.scenarios, key=severity, reverse=True)[:most]
        runs += [(system, scenario) for scenario in part.scenarios if any(scenario is other for other in worst)]
    demands = list(dict.fromkeys(name for _, scenario in runs for name in scenario.demands))
    collapses = any(scenario.collapse_probability is not None for _, scenario in runs)
    rows = [_scenario_row(system, scenario, demands, collapses=collapses) for system, scenario in runs]
    caption = (
        f"{part.scenarios[0].samples} motions each. Below each figure is its "
        f"{100 * part.confidence:g} % confidence interval. "
    )
    caption += "Means are of the histories without collapse."
    if most is not None and len(part.scenarios) > most:
        caption += f" These are the {most} worst of {len(part.scenarios)} scenarios."
    means = [f"Mean {name.replace('_', ' ')}" for name in demands]
    columns = ["System", "Magnitude", "Distance"]
    if collapses:
        columns.append("Collapse")
    return Table(title, [*columns, *means], rows, caption)


def _cloud_csv(part: ScenariosResult) -> str:
    """A row for each motion. After a collapse its demands are empty."""
    cloud = part.cloud
    columns: dict[str, Sequence[object]] = {
        "magnitude": [part.scenarios[index].magnitude for index in cloud.scenario],
        "distance [m]": [part.scenarios[index].distance.magnitude for index in cloud.scenario],
        "pga [m/s^2]": cloud.pga.tolist(),
        "pgv [m/s]": cloud.pgv.tolist(),
        "pulse_period [s]": cloud.pulse_period.tolist(),
    }
    for name, sizes in cloud.demands.items():
        if not has_size(name):
            columns[name] = (sizes > 0).tolist()
        else:
            unit = demand_unit(name)
            columns[f"{name} [{unit}]" if unit else name] = [
                None if np.isinf(size) else size for size in sizes.tolist()
            ]
    return to_csv([in_users_units(dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)])


@ANALYSIS_REPORTS.register(Scenarios)
class ScenariosReport(AnalysisReport[Scenarios, ScenariosResult]):
    method = (
        Paragraph(
            "Scenarios.",
            "Each has one Latin hypercube of motions. Probabilities are counted, with exact binomial bounds, and "
            "are also given for a lognormal demand with collapses kept apart. Rates and verdicts rest on the "
            "counts.",
        ),
    )

    def summary(self, *, wide: bool) -> Iterator[Table]:
        for name, states in by_limit_state({system: part.limit_states for system, part in self.parts.items()}).items():
            first = next(iter(states.values()))
            life = f"In {first.design_life.magnitude:g} years"
            columns: dict[str, Callable[[ScenarioRisk], Cell]] = {
                "Annual rate": lambda risk: with_bounds(risk.annual_rate, risk.annual_rate_bounds, bare),
                life: lambda risk: with_bounds(risk.lifetime_probability, risk.lifetime_probability_bounds, percent),
            }
            title = f"{self.name}: {name}"
            target = self.result.case.limit_states[name].target
            if target is not None and first.verdict is not None:
                columns["Verdict"] = lambda risk: verdict_cell(risk.verdict)
                title += f", target {target.risk_words()}"
            yield table_by_system(title, states, columns, "From these scenarios alone.")
        yield _scenario_table(f"{self.name}: by scenario", self.parts, MOST_SCENARIOS)

    def section(self) -> Iterator[Item]:
        examples = {system: part.example for system, part in self.parts.items() if part.example is not None}
        yield from self.animations(examples)
        for system, part in islice(self.parts.items(), MOST_SYSTEMS):
            yield from _pictures(system, part)
        if len(self.first.scenarios) > MOST_SCENARIOS:
            yield _scenario_table("Every scenario", self.parts)

    def histories(self) -> Iterator[Row]:
        for system, part in self.parts.items():
            cloud, scenarios = part.cloud, part.scenarios
            columns: Row = {
                "record": np.array([f"sample {number + 1}" for number in range(cloud.pga.size)], dtype=object),
                "magnitude": np.array([one.magnitude for one in scenarios])[cloud.scenario],
                "distance [km]": np.array([one.distance.m_as("km") for one in scenarios])[cloud.scenario],
                "pga [m/s^2]": cloud.pga,
                "pgv [m/s]": cloud.pgv,
                "pulse_period [s]": cloud.pulse_period,
            }
            yield self.place(system) | columns | demand_columns(cloud.demands)

    def tables(self, tables: CsvTables) -> Iterator[File]:
        for system, part in self.parts.items():
            place = self.place(system)
            tables["scenarios"] += [place | scalars(scenario) for scenario in part.scenarios]
            for measure, stripes in part.stripes.items():
                tables["stripes"] += [place | {"intensity": measure} | scalars(stripe) for stripe in stripes]
            tables["risk"] += [
                place | {"limit_state": name} | scalars(risk) for name, risk in part.limit_states.items()
            ]
            yield f"motions/{len(tables['scenarios']):03}-{slug(self.name, system)}.csv", _cloud_csv(part)
