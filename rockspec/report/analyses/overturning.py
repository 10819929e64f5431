"""The report of `overturning_spectrum`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from rockspec.files.exports import scalars
from rockspec.model.analyses.overturning import OverturningSpectrum
from rockspec.report.base import ANALYSIS_REPORTS, AnalysisReport, CsvTables, File, Item
from rockspec.report.cells import NOTHING, Cell, Table, show
from rockspec.report.plotting import Picture, in_groups, legend, short, small_multiples
from rockspec.results.analyses.overturning import OverturningResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MODES = {"Topples after an impact": "#f0b27a", "Topples without one": "#7fa8d6"}
MOST_FIGURES = 3


def _figure(parts: Mapping[str, OverturningResult]) -> Figure:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    figure, grid = small_multiples(len(parts), "Amplitude / uplift acceleration")
    figure.set_figheight(figure.get_figheight() + 1.0)
    for axes, (system, part) in zip(grid, parts.items(), strict=True):
        ratios, colours = [point.frequency_ratio for point in part.points], ListedColormap(["white", *_MODES.values()])
        axes.pcolormesh(ratios, part.amplitude_ratios, part.modes.T, cmap=colours, vmin=0, vmax=2, rasterized=True)
        axes.set(title=short(system), xlabel="Pulse's frequency ω / p", xlim=(0, None), ylim=(0, None))
    legend(figure, {name: Patch(color=fill) for name, fill in _MODES.items()}, loc="outside lower center", ncols=2)
    return figure


@ANALYSIS_REPORTS.register(OverturningSpectrum)
class OverturningReport(AnalysisReport[OverturningSpectrum, OverturningResult]):
    def summary(self, *, wide: bool) -> Iterator[Table]:
        rows = [
            [
                Cell(system),
                Cell(f"{point.frequency_ratio:.3g}"),
                *(Cell(show(value)) for value in (point.period, point.with_impact, point.without_impact)),
            ]
            for system, part in self.parts.items()
            for point in part.points[:: -max(len(part.points) // 5, 1)][::-1]
        ]
        caption = f"{NOTHING} means that no pulse in the range does."
        yield Table(
            f"{self.name}: weakest pulses that topple",
            ["System", "ω / p", "Period", "With impact", "Without"],
            rows,
            caption,
        )

    def section(self) -> Iterator[Item]:
        for group in in_groups(self.parts)[:MOST_FIGURES]:
            yield Picture(_figure(group), "Overturning spectra. Where they are white, the block stays up.")

    def tables(self, tables: CsvTables) -> Iterator[File]:
        for system, part in self.parts.items():
            tables["overturning"] += [self.place(system) | scalars(point) for point in part.points]
        return iter(())
