"""Reliability under a stochastic motion: what several analyses share, and the figures that compare them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Protocol, cast

from rockspec.display import engineers
from rockspec.files.exports import arrays_csv, scalars
from rockspec.files.spreadsheets import slug
from rockspec.model.analyses.base import Analysis
from rockspec.report.base import UNSAFE, A, AnalysisReport, CsvTables, File, R
from rockspec.report.cells import NOTHING, Cell, Table, by_limit_state, show, table_by_system, verdict_cell, with_bounds
from rockspec.report.colours import GREY, colour
from rockspec.report.plotting import Picture, first_few, in_groups, legend, panels, short, small_multiples, thinned
from rockspec.results.base import AnalysisResult
from rockspec.results.reliability import Moments, Reliability

if TYPE_CHECKING:
    from matplotlib.figure import Figure


MOST_RESPONSES = 6
MOST_SYSTEMS = 27
CROSSINGS_CAPTION = "Below each estimate are the method's own bounds. The verdict comes from sampled motions."


def probability(value: float | None) -> str:
    """Never rounded up to certainty."""
    if value is None:
        return show(value)
    return f"{min(value, 0.999999):.6f}" if 0.9999 < value < 1 else f"{value:.4f}" if value > 0.99 else f"{value:.3f}"


def _confirmation_cell(state: Reliability) -> Cell:
    found = state.confirmation
    return Cell(NOTHING) if found is None else with_bounds(found.reliability, found.reliability_bounds, probability)


class HasCurve(Protocol):
    @property
    def over_time(self) -> object: ...


class _HasStates(Protocol):
    @property
    def limit_states(self) -> Mapping[str, Reliability]: ...


class _HasMoments(Protocol):
    @property
    def over_time(self) -> Moments: ...


class _HasDemands(Protocol):
    @property
    def demands(self) -> Mapping[str, _HasMoments]: ...


class ReliabilityReport(AnalysisReport[A, R]):
    """For an analysis whose results have a reliability for each limit state."""

    def reliabilities(self) -> Mapping[str, Mapping[str, Reliability]]:
        return {system: cast(_HasStates, part).limit_states for system, part in self.parts.items()}

    def reliability_tables(self, caption: str) -> Iterator[Table]:
        for name, states in by_limit_state(self.reliabilities()).items():
            columns: dict[str, Callable[[Reliability], Cell]] = {
                "Reliability": lambda state: with_bounds(state.reliability, state.reliability_bounds, probability),
                "Median time to failure": lambda state: Cell(show(state.median_time)),
            }
            title = f"{self.name}: {name}"
            target = self.result.case.limit_states[name].target
            if target is not None and target.reliability is not None:
                if not next(iter(states.values())).is_sampled:
                    columns["By sampling"] = _confirmation_cell
                columns["Verdict"] = lambda state: verdict_cell(state.verdict)
                title += f", target {target.reliability_words()}"
            yield table_by_system(title, states, columns, caption)

    def demands(self, system: str) -> Mapping[str, HasCurve]:
        return {}

    def tables(self, tables: CsvTables) -> Iterator[File]:
        """A row for each limit state and each demand, and a file for its curve over time."""
        for system, states in self.reliabilities().items():
            yield from self._with_curves(tables, "reliability", system, "limit_state", states)
            yield from self._with_curves(tables, "demands", system, "demand", self.demands(system))

    def _with_curves(
        self, tables: CsvTables, table: str, system: str, label: str, entries: Mapping[str, HasCurve]
    ) -> Iterator[File]:
        for name, entry in entries.items():
            file = f"{table}/{len(tables[table]) + 1:03}-{slug(self.name, system, name)}.csv"
            tables[table].append(self.place(system) | {label: name} | scalars(entry) | {"curve": file})
            if caution := self.caution(system):
                tables[table][-1]["caution"] = caution
            yield file, arrays_csv(entry.over_time)


class MomentsReport(ReliabilityReport[A, R]):
    """For one whose results also have the moments of each demand over time."""

    def demands(self, system: str) -> Mapping[str, _HasMoments]:
        return cast(_HasDemands, self.parts[system]).demands

    def moments(self) -> Mapping[str, Mapping[str, Moments]]:
        return {
            system: {name: demand.over_time for name, demand in self.demands(system).items()} for system in self.parts
        }


def _survival_panels(systems: Mapping[str, Mapping[str, Reliability]]) -> Figure:
    """For each system, every analysis's reliability over time, over the band of Monte Carlo."""
    figure, cells = small_multiples(len(systems), "Reliability", sharey=True)
    analyses, lines = list(dict.fromkeys(name for states in systems.values() for name in states)), {}
    drawn = [state for states in systems.values() for state in states.values()]
    # A band is drawn whole, and the target too, so that a case without failures does not fill the plot.
    ends = [state.reliability_bounds.lower if state.is_sampled else None for state in drawn]
    ends += [state.target_reliability for state in drawn]
    lowest = min(
        *(state.reliability for state in drawn),
        *(min(end, max(1 - 2 * (1 - end), 0.7)) for end in ends if end is not None),
        1.0,
    )
    for axes, (system, states) in zip(cells, systems.items(), strict=True):
        for name, state in states.items():
            curve, shade = state.over_time, colour(analyses.index(name))
            sampled = state.is_sampled
            if sampled and curve.lower and curve.upper:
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


def _moment_panels(responses: Mapping[str, Mapping[str, Moments]]) -> Figure:
    """For each response a row: its mean and its deviation over time, by each analysis."""
    figure, grid = panels(len(responses), 2, 0.7 + 1.9 * len(responses), sharex=True)
    analyses, lines = list(dict.fromkeys(name for found in responses.values() for name in found)), {}
    for row, (label, found) in zip(grid, responses.items(), strict=True):
        for axes, part in zip(row, ("mean", "deviation"), strict=True):
            for name, moments in found.items():
                values, unit = engineers(getattr(moments, part))
                index = analyses.index(name)
                (lines[name],) = axes.plot(
                    *thinned(moments.time.magnitude, values), color=colour(index), lw=1.0, ls="--" if index else "-"
                )
                axes.set(ylabel=f"{part.capitalize()} ({unit})")
        row[0].set_title(short(label, 50))
    for axes in grid[-1]:
        axes.set_xlabel("Time (s)")
    legend(figure, lines, loc="outside lower center", ncols=4)
    return figure


def over_time(reports: Iterable[AnalysisReport[Analysis, AnalysisResult]]) -> Iterator[Picture]:
    """Figures that set the analyses of a stochastic motion side by side."""
    states: dict[str, dict[str, dict[str, Reliability]]] = {}
    moments: dict[str, dict[str, Moments]] = {}
    for report in reports:
        for system, own in report.reliabilities().items():
            label = f"{report.name} {UNSAFE}" if report.caution(system) else report.name
            for name, state in own.items():
                states.setdefault(name, {}).setdefault(system, {})[label] = state
        for system, demands in report.moments().items():
            for name, found in demands.items():
                moments.setdefault(f"{system}: {name}", {})[report.name] = found
    for name, systems in states.items():
        shown, remark = first_few(systems, MOST_SYSTEMS)
        caption = (
            f"{name}: probability of not yet having reached it. A band is the confidence interval of Monte Carlo, and "
            f"a dotted line the target.{remark}"
        )
        for group in in_groups(shown):
            yield Picture(_survival_panels(group), caption)
    responses, remark = first_few(moments, MOST_RESPONSES)
    for rows in in_groups(responses, 3):
        yield Picture(_moment_panels(rows), f"Mean and standard deviation of the response.{remark}")
