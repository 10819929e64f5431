"""The report of `time_history`. A column appears if the report of any of the systems gives it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rockspec.display import figure
from rockspec.files.exports import arrays_csv, scalars
from rockspec.files.spreadsheets import Row, slug
from rockspec.model.analyses.time_history import TimeHistory
from rockspec.model.systems.base import System
from rockspec.report.base import ANALYSIS_REPORTS, AnalysisReport, CsvTables, File, Item, Paragraph, SystemReport, Trace
from rockspec.report.cells import NOTHING, Cell, Table, number_cell, show
from rockspec.report.colours import COLOURS, GREY, INK, colour
from rockspec.report.plotting import Picture, legend, panels, plot_over_time, short
from rockspec.results.analyses.time_history import TimeHistoryResult
from rockspec.results.base import Properties, Response
from rockspec.units import Quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


MOST_MOTION_ROWS = 6  # for each system; more motions are summed up
MOST_HISTORIES = 3
FARTHEST = 1.5  # times the brink: a panel shows no more of a fall


class _Run(NamedTuple):
    """One system under one motion."""

    system: str
    report: SystemReport[System, Response]
    response: Response
    properties: Properties

    @property
    def severity(self) -> float:
        return self.report.severity(self.response, self.properties)

    @property
    def reached(self) -> str:
        return ", ".join(name for name, reached in self.response.limit_states.items() if reached)


def _table(
    title: str, rows: Sequence[Sequence[Mapping[str, Cell | None]]], caption: str = "", labels: int = 1
) -> Table:
    """Each row has the same groups of cells, by heading. A heading without any cell is left out."""
    columns: list[tuple[int, str]] = []
    for group in range(len(rows[0])):
        headings = dict.fromkeys(heading for row in rows for heading in row[group])
        columns += [(group, heading) for heading in headings if any(row[group].get(heading) for row in rows)]
    cells = [[row[group].get(heading) or Cell(NOTHING) for group, heading in columns] for row in rows]
    return Table(title, [heading for _, heading in columns], cells, caption, labels)


def _response_row(run: _Run, *, full: bool) -> list[Mapping[str, Cell | None]]:
    response = run.response
    pga = Cell(show(response.pga), f"× {figure(response.scale)}" if full else "")
    peaks = run.report.peaks(response)
    ending = {"Outcome": run.report.outcome(response)}
    if full and response.limit_states:
        ending["Limits reached"] = Cell(run.reached or NOTHING)
    return [
        {"System": Cell(run.system), "Motion": Cell(response.name), "PGA": pga},
        {heading: None if peak is None else Cell(show(peak)) for heading, peak in peaks.items()},
        run.report.events(response) if full else {},
        ending,
    ]


def _share_of_copies(runs: Sequence[_Run]) -> str | None:
    """That topple, over all motions. A perfect mesh can stand where most of its copies fall."""
    chances = [chance for run in runs if (chance := run.report.toppling_chance(run.response)) is not None]
    return f"{100 * np.mean(chances):.0f} %" if chances else None


def _summed_row(runs: Sequence[_Run], *, has_limits: bool) -> list[Mapping[str, Cell | None]]:
    """Of one system under all motions."""
    toppled = [run.report.toppled(run.response) for run in runs]
    counts = {
        "System": Cell(runs[0].system),
        "Motions": number_cell(len(runs)),
        "Reach a limit": number_cell(sum(bool(run.reached) for run in runs)) if has_limits else None,
        "Topple": None if toppled[0] is None else number_cell(toppled.count(True)),
        "Imperfect copies that topple": Cell(share) if (share := _share_of_copies(runs)) else None,
    }
    standing: dict[str, list[Quantity | float]] = {}
    for run, fell in zip(runs, toppled, strict=True):
        for heading, peak in run.report.peaks(run.response).items():
            if peak is not None and not fell:
                standing.setdefault(heading, []).append(peak)
    return [counts, {f"Largest {heading.lower()}": Cell(show(max(peaks))) for heading, peaks in standing.items()}]


def _mark_brink(axes: Axes, brink: float, traces: Sequence[Trace]) -> None:
    for side in (-1, 1):
        axes.axhline(side * brink, color=GREY, ls="--", lw=0.8)
    reach = min(FARTHEST * brink, max(float(np.abs(trace.values).max()) for trace in traces)) or brink
    axes.set_ylim(-1.1 * reach, 1.1 * reach)


def _figure(runs: Sequence[_Run], base: Trace) -> Figure:
    """Several systems under one motion."""
    traces = [run.report.traces(run.response, run.properties) for run in runs]
    labels = list(dict.fromkeys(trace.label for own in traces for trace in own))
    ratios = [1.0] + [1.5] * len(labels)
    figure, grid = panels(len(ratios), 1, 2.7 + 1.3 * len(labels), sharex=True, height_ratios=ratios)
    ground = grid[0][0]
    panel = {label: row[0] for label, row in zip(labels, grid[1:], strict=True)}
    plot_over_time(ground, base.time, base.values, base.label, color=INK, lw=0.6)
    ground.set_title(short(runs[0].response.name, 70))
    lines = {}
    for index, (run, own) in enumerate(zip(runs, traces, strict=True)):
        name = f"{short(run.system, 20)} (topples)" if run.report.toppled(run.response) else run.system
        for trace in own:
            lines[name] = plot_over_time(panel[trace.label], trace.time, trace.values, trace.label, color=colour(index))
    for label, axes in panel.items():
        drawn = [trace for own in traces for trace in own if trace.label == label]
        if drawn[0].brink is not None:
            _mark_brink(axes, drawn[0].brink, drawn)
    legend(figure, lines, loc="outside lower center", ncols=4)
    grid[-1][0].set(xlabel="Time (s)", xlim=(0, base.time[-1].magnitude or 1))
    return figure


@ANALYSIS_REPORTS.register(TimeHistory)
class TimeHistoryReport(AnalysisReport[TimeHistory, TimeHistoryResult]):
    method = (
        Paragraph(
            "Single histories",
            "of rocking are sensitive: a small change to the motion or the block can change the outcome. "
            "Statistics over many motions are stable.",
        ),
    )

    def _runs(self) -> list[list[_Run]]:
        """By system, then by motion."""
        return [
            [_Run(system, self.system_report(system), response, part.properties) for response in part.motions]
            for system, part in self.parts.items()
        ]

    def _responses(self, title: str, *, full: bool) -> Table:
        return _table(title, [_response_row(run, full=full) for runs in self._runs() for run in runs], labels=2)

    def summary(self, *, wide: bool) -> Iterator[Table]:
        if len(self.first.motions) <= MOST_MOTION_ROWS:
            yield self._responses(f"{self.name}: peak response", full=False)
        else:
            rows = [_summed_row(runs, has_limits=bool(self.result.case.limit_states)) for runs in self._runs()]
            yield _table(f"{self.name}: all motions", rows, "Peaks are of the histories without collapse.")

    def observation(self, system: str) -> str:
        report, responses = self.system_report(system), self.parts[system].motions
        reached = {name: sum(bool(one.limit_states[name]) for one in responses) for name in responses[0].limit_states}
        toppled = [report.toppled(one) for one in responses]
        findings = {} if toppled[0] is None else {"topples": toppled.count(True)}
        states = self.result.case.limit_states
        findings |= {f"reaches {name}": count for name, count in reached.items() if states[name].demand != "toppling"}
        if len(responses) == 1:
            opening = f"Under {responses[0].name} at a PGA of {show(responses[0].pga)}"
            outcome = " and ".join(event for event, count in findings.items() if count) or "reaches no limit"
        else:
            opening = f"Of {len(responses)} motions"
            outcome = " and ".join(f"{event} under {count or 'none'}" for event, count in findings.items())
        properties = self.parts[system].properties
        if share := _share_of_copies([_Run(system, report, one, properties) for one in responses]):
            return f"{opening}, its perfect shape {outcome}. Rely on its imperfect copies, of which {share} topple."
        return f"{opening}, it {outcome}." if findings else "No limit state applies to it."

    def section(self) -> Iterator[Item]:
        by_system = self._runs()
        yield from self.animations(
            {runs[0].system: max(runs, key=lambda run: run.severity).response for runs in by_system}
        )
        by_motion = list(zip(*by_system, strict=True))
        worst = sorted(range(len(by_motion)), key=lambda index: -sum(run.severity for run in by_motion[index]))
        for index in sorted(worst[:MOST_HISTORIES]):
            yield from self._picture(by_motion[index])
        yield self._responses("Peaks and events", full=True)

    def _picture(self, runs: Sequence[_Run]) -> Iterator[Picture]:
        most_severe = {run.system for run in sorted(runs, key=lambda run: -run.severity)[: len(COLOURS)]}
        kept = [run for run in runs if run.system in most_severe]
        bases = [base for run in kept if (base := run.report.base_motion(run.response))]
        if not bases:
            return
        remarks = list(dict.fromkeys(run.report.history_caption for run in kept))
        if (count := len(self.first.motions)) > MOST_HISTORIES:
            remarks.append(f"This is one of the {MOST_HISTORIES} most severe of {count} motions.")
        if len(kept) < len(runs):
            remarks.append(f"The {len(kept)} systems that move most are shown.")
        yield Picture(_figure(kept, max(bases, key=lambda base: base.time[-1])), " ".join(remarks))

    def histories(self) -> Iterator[Row]:
        events = {motion.name: motion for motion in self.result.provenance.motions}
        for system, part in self.parts.items():
            for response in part.motions:
                known, figures = events.get(response.name), scalars(response)
                distance = np.nan if known is None or known.distance is None else known.distance.m_as("km")
                event = {"magnitude": (known and known.magnitude) or np.nan, "distance [km]": distance}
                figures = {name: value for name, value in figures.items() if value is not None}
                yield self.place(system) | {"record": [figures.pop("name")]} | event | figures

    def tables(self, tables: CsvTables) -> Iterator[File]:
        for system, part in self.parts.items():
            for response in part.motions:
                file = f"histories/{len(tables['responses']) + 1:03}-{slug(self.name, system, response.name)}.csv"
                tables["responses"].append(self.place(system) | scalars(response) | {"history": file})
                yield file, arrays_csv(response.history)
