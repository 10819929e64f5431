"""The report of `remedy_search`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice

import attrs

from rockspec.declaring.forms import FrozenMap
from rockspec.display import reworded
from rockspec.errors import counted
from rockspec.files.exports import scalars
from rockspec.model.analyses.remedies import RemedySearch
from rockspec.report.base import ANALYSIS_REPORTS, AnalysisReport, CsvTables, File, Item, Paragraph, reports_of
from rockspec.report.cells import NOTHING, Cell, Table, bare, show, table_by_system, verdict_cell, with_bounds
from rockspec.results.analyses.remedies import RemedyResult, Standard, Work
from rockspec.results.base import AnalysisResult, Judged
from rockspec.units import Quantity

MOST_SHOWN, MOST_WORK = 12, 15
_FIGURES: dict[str, Callable[[Standard], Quantity | float | None]] = {
    "Utilisation": lambda one: one.utilisation,
    "Travel": lambda one: one.required_travel,
    "Clearance": lambda one: one.required_clearance,
}


def money(cost: float | None) -> str:
    return NOTHING if cost is None else f"{cost:,.2f}".removesuffix(".00")


def _columns(entries: Sequence[Standard]) -> dict[str, Callable[[Standard], Cell]]:
    """Those for which any entry has a figure."""
    columns: dict[str, Callable[[Standard], Cell]] = {}
    if any(one.cost is not None for one in entries):
        columns["Cost"] = lambda one: Cell(money(one.cost))
    if any(one.annual_rate is not None for one in entries):
        columns["Annual rate"] = lambda one: with_bounds(one.annual_rate, one.annual_rate_bounds, bare)
    for heading, figure in _FIGURES.items():
        if any(figure(one) is not None for one in entries):
            columns[heading] = _cell_of(figure)
    return columns | {"Verdict": lambda one: verdict_cell(one.verdict)}


def _cell_of(figure: Callable[[Standard], Quantity | float | None]) -> Callable[[Standard], Cell]:
    return lambda one: Cell(show(figure(one)))


def _trial_table(system: str, part: RemedyResult) -> Table:
    entries = [part.before, *part.trials]
    columns = _columns(entries)
    rows = [
        [Cell(one.remedy or "As it is", reworded(one.reason or "")), *(cell(one) for cell in columns.values())]
        for one in entries
    ]
    caption = "From the cheapest up. A remedy that misses a code check is not run for its risk."
    return Table(f"{system}: remedies tried", ["Remedy", *columns], rows, caption)


def work_table(work: Sequence[Work], most: int | None = None) -> Table:
    rows = [
        [
            Cell(one.system, "; ".join(one.notes.values()) if most is None else next(iter(one.notes.values()), "")),
            Cell(one.remedy or "none passes", reworded(one.description or "") if most is None else ""),
            Cell(NOTHING if one.rank is None else str(one.rank)),
            Cell(bare(one.risk_removed)),
            Cell(money(one.cost)),
            Cell(money(one.cumulative_cost)),
        ]
        for one in work[:most]
    ]
    done = [one for one in work if one.remedy is not None]
    caption = f"In order of the annual rate removed for the money. {counted(len(done), 'item')} can be made to pass"
    if done and done[-1].cumulative_cost is not None:
        caption += f", for {money(done[-1].cumulative_cost)} in all"
    if len(done) < len(work):
        caption += f". No remedy passes for {counted(len(work) - len(done), 'item')}, at the end of the list"
    if len(rows) < len(work):
        caption += f". These are the first {most}; work_list.csv has all"
    columns = ["Item", "Remedy", "Order", "Rate removed", "Cost", "Cost so far"]
    return Table(f"{work[0].analysis}: work list", columns, rows, f"{caption}.", labels=2)


@ANALYSIS_REPORTS.register(RemedySearch)
class RemedyReport(AnalysisReport[RemedySearch, RemedyResult]):
    method = (
        Paragraph(
            "Remedies",
            "are tried from the cheapest up, with the same analyses and motions, until one passes them all. In a stack "
            "a remedy changes the lowest body, and every body must pass. A wider base adds no mass.",
        ),
    )

    def heading(self, judged: Judged) -> str:
        return f"with the cheapest remedy that passes ({self.name})"

    def advice(self, system: str) -> str | None:
        part = self.parts[system]
        if not part.trials:
            return None
        if part.remedy is None:
            return f"{part.reason} {part.next_step or ''}".strip()
        details = [self.result.case.remedies[part.remedy].description]
        details.append(None if part.cost is None else f"cost {money(part.cost)}")
        words = f"It passes with “{part.remedy}”" + (f" ({'; '.join(filter(None, details))})." if any(details) else ".")
        if part.stack[0] != system:
            words += f" That is applied to {part.stack[0]}."
        if part.required_travel is not None:
            words += f" The isolator needs a travel of {show(part.required_travel)} each way."
        if part.required_clearance is not None:
            words += f" Keep {show(part.required_clearance)} free on every side."
        return words

    @property
    def _work(self) -> list[Work]:
        return [one for one in self.result.work_list or () if one.analysis == self.name]

    @property
    def _tried(self) -> dict[str, RemedyResult]:
        return {system: part for system, part in self.parts.items() if part.trials}

    def summary(self, *, wide: bool) -> Iterator[Table]:
        if self._work:
            yield work_table(self._work, MOST_WORK)
        own: Mapping[str, Standard] = {
            name: part for name, part in self._tried.items() if name in self.result.case.systems
        }
        if own:
            columns = {"Remedy": lambda one: Cell(one.remedy or "none passes")} | _columns(list(own.values()))
            yield table_by_system(f"{self.name}: the cheapest remedy that passes", own, columns)

    def section(self) -> Iterator[Item]:
        if self._work:
            yield work_table(self._work)
        for system, part in islice(self._tried.items(), MOST_SHOWN):
            yield _trial_table(system, part)
        yield from self._designs()

    def _designs(self) -> Iterator[Item]:
        """The other analyses' own figures and tables, for the systems with their remedies."""
        results: dict[str, dict[str, AnalysisResult]] = {}
        systems = dict(self.result.systems)
        for system, part in islice(self._tried.items(), MOST_SHOWN):
            if part.system is not None:
                systems[label := f"{system} with {part.remedy}"] = part.system
                for name, own in part.results.items():
                    results.setdefault(name, {})[label] = own
        for report in reports_of(attrs.evolve(self.result, results=FrozenMap(results), systems=FrozenMap(systems))):
            yield from map(report.marked, report.summary(wide=True))
            yield from report.section()

    def tables(self, tables: CsvTables) -> Iterator[File]:
        for system, part in self.parts.items():
            tables["remedies"] += [self.place(system) | scalars(one) for one in (part.before, *part.trials)]
        tables["work_list"] += [scalars(one) for one in self._work]
        return iter(())
