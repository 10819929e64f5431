"""The report of `design_search`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from rockspec.display import engineers
from rockspec.files.exports import scalars
from rockspec.model.analyses.design_search import DesignSearch
from rockspec.model.systems.variation import Place
from rockspec.report.base import ANALYSIS_REPORTS, AnalysisReport, CsvTables, File, Item, Paragraph
from rockspec.report.cells import Cell, Table, bare, number_cell, show, verdict_cell, with_bounds
from rockspec.report.colours import GREY, INK, VERDICT_COLOURS
from rockspec.report.fragility import RISK_METHOD
from rockspec.report.labels import words_for
from rockspec.report.plotting import Picture, ends_of, legend, plain_log_ticks, short, small_multiples
from rockspec.results.analyses.design_search import SearchResult
from rockspec.results.base import Judged
from rockspec.results.verdicts import BEST_FIRST, Verdict
from rockspec.units import Array, Quantity, is_quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKS = {"pass": "o", "inconclusive": "s", "fail": "X", None: "o"}
MOST_SYSTEMS, MOST_LISTED = 12, 60


def _axis(part: SearchResult, index: int) -> tuple[Array, str]:
    values = [design.values[index] for design in part.designs]
    if not is_quantity(values[0]):
        return np.array(values), short(part.keys[index])
    sizes, unit = engineers(Quantity.from_list(values))
    return sizes, f"{short(part.keys[index])} ({unit})"


def _marks(axes: Axes, x: Array, y: Array, verdicts: list[Verdict | None]) -> None:
    for verdict, mark in _MARKS.items():
        chosen = np.array([found == verdict for found in verdicts])
        axes.plot(x[chosen], y[chosen], mark, color=VERDICT_COLOURS[verdict], ms=6, mec="white", mew=0.5)


def _figure(part: SearchResult) -> Figure:
    """For each limit state: the rate against one key, or as a map over two."""
    from matplotlib.colors import LogNorm
    from matplotlib.lines import Line2D

    names = list(part.designs[0].limit_states)[:6]
    x, label = _axis(part, 0)
    figure, grid = small_multiples(len(names), "Annual rate")
    figure.set_figheight(figure.get_figheight() + 0.8)
    for axes, name in zip(grid, names, strict=True):
        risks = [design.limit_states[name] for design in part.designs]
        rates, verdicts = np.array([risk.annual_rate.magnitude for risk in risks]), [risk.verdict for risk in risks]
        lower, upper = ends_of([risk.annual_rate_bounds for risk in risks])
        least = np.append(rates, upper)[np.append(rates, upper) > 0].min(initial=1.0) / 5
        axes.set(title=short(name), xlabel=label)
        if len(part.keys) == 1:
            axes.fill_between(x, np.maximum(lower, least), upper, color=GREY, alpha=0.18, lw=0)
            axes.semilogy(x, np.maximum(rates, least), color=GREY, lw=1)
            _marks(axes, x, np.maximum(rates, least), verdicts)
            if (target := risks[0].target_rate) is not None:
                axes.axhline(target.magnitude, color=INK, ls="--", lw=1)
            plain_log_ticks(axes.yaxis)
        else:
            y, other = _axis(part, 1)
            image = np.maximum(rates, least).reshape(np.unique(x).size, -1).T
            mesh = axes.pcolormesh(np.unique(x), np.unique(y), image, cmap="Greys", norm=LogNorm(), alpha=0.6)
            plain_log_ticks(figure.colorbar(mesh, ax=axes, label="Annual rate").ax.yaxis)
            _marks(axes, x, y, verdicts)
            axes.set_ylabel(other)
            axes.grid(False)
    keys = {v: Line2D([], [], ls="", marker=mark, color=VERDICT_COLOURS[v]) for v, mark in _MARKS.items() if v}
    legend(figure, keys, loc="outside lower center", ncols=3)
    return figure


def _next_lower(part: SearchResult) -> Cell:
    lower = [one for one in part.designs if part.least_value is None or one.values[0] < part.least_value]
    return Cell(show(lower[-1].values[0]), lower[-1].verdict or "") if lower else Cell(show(None))


def _design_table(system: str, part: SearchResult) -> Table:
    rows = [
        [
            *(Cell(show(value)) for value in one.values),
            *(with_bounds(risk.annual_rate, risk.annual_rate_bounds, bare) for risk in one.limit_states.values()),
            verdict_cell(one.verdict),
        ]
        for one in part.designs
    ]
    return Table(f"{system}: annual rates", [*part.keys, *part.designs[0].limit_states, "Verdict"], rows)


@ANALYSIS_REPORTS.register(DesignSearch)
class SearchReport(AnalysisReport[DesignSearch, SearchResult]):
    method = (
        Paragraph(
            "The search",
            "runs every design on the same motions. Its least value passes together with every larger value that "
            "was tried; risk is not monotonic, so a value between two of them may not.",
        ),
        *RISK_METHOD,
    )

    def heading(self, judged: Judged) -> str:
        return f"{self.first.keys[0]}: the least value that passes, or else the largest tried ({self.name})"

    def advice(self, system: str) -> str | None:
        part = self.parts[system]
        if len(part.keys) > 1 or part.designs[0].verdict is None:
            return None
        key = words_for(part.keys[0], self.result.systems[system]).lower()
        if part.least_value is None:
            return f"No value of “{key}” up to {show(part.designs[-1].values[0])} meets the target."
        return f"It meets the target with “{key}” at {show(part.least_value)} or more."

    def _given(self, system: str) -> Cell:
        place = Place(self.result.systems[system], self.first.keys[0])
        given = place.given()
        if isinstance(given, tuple):  # a range of friction
            return Cell(" to ".join(map(show, given)))
        return Cell(show(None if given is None else place.read(given)))

    def summary(self, *, wide: bool) -> Iterator[Table]:
        keys = self.first.keys
        if len(keys) == 1:
            rows = [
                [Cell(system), self._given(system), Cell(show(part.least_value)), _next_lower(part)]
                for system, part in self.parts.items()
            ]
            columns = ["System", "As given", "Passes from", "Next lower value tried"]
            yield Table(f"{self.name}: {keys[0]}", columns, rows, "Values between those that were tried are not known.")
            return
        rows = []
        for system, part in self.parts.items():
            counts = Counter(design.verdict for design in part.designs)
            rows.append([Cell(system), *(number_cell(counts[verdict]) for verdict in BEST_FIRST)])
        yield Table(
            f"{self.name}: designs over {' and '.join(keys)}", ["System", *map(str.capitalize, BEST_FIRST)], rows
        )

    def section(self) -> Iterator[Item]:
        for system, part in islice(self.parts.items(), MOST_SYSTEMS):
            if part.designs[0].limit_states:
                caption = f"{system}: the rate of each design."
                if len(part.keys) == 1:
                    caption += " The band is its confidence interval, and a dashed line the target."
                yield Picture(_figure(part), caption)
                if len(part.designs) <= MOST_LISTED:
                    yield _design_table(system, part)

    def tables(self, tables: CsvTables) -> Iterator[File]:
        for system, part in self.parts.items():
            for design in part.designs:
                values = dict(zip(part.keys, design.values, strict=True))
                tables["designs"].append(self.place(system) | scalars(values) | scalars(design))
        return iter(())
