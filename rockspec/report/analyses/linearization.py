"""The report of `statistical_linearization`. Its figures are among those over time."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rockspec.display import shown
from rockspec.model.analyses.linearization import StatisticalLinearization
from rockspec.report.base import ANALYSIS_REPORTS, Paragraph
from rockspec.report.cells import Cell, Table, show, table_by_system
from rockspec.report.reliability import CROSSINGS_CAPTION, MomentsReport
from rockspec.results.analyses.linearization import LinearizationResult


def _capacity_cell(part: LinearizationResult) -> Cell:
    """From sampling, over the method's own figure."""
    return Cell(show(part.displacement_capacity), f"linearized: {show(part.linearized_displacement_capacity)}")


@ANALYSIS_REPORTS.register(StatisticalLinearization)
class LinearizationReport(MomentsReport[StatisticalLinearization, LinearizationResult]):
    method = (
        Paragraph(
            "Statistical linearization",
            "takes the response to be Gaussian, and integrates its mean and covariance together. Its reliability "
            "takes crossings to be independent, which is too high where one pulse dominates or the layer yields. "
            "Verdicts and the displacement capacity come from sampled motions.",
        ),
    )

    def caution(self, system: str) -> str:
        return "Linearization can overstate the reliability, and understate the displacement, once the layer yields."

    def summary(self, *, wide: bool) -> Iterator[Table]:
        yield from self.reliability_tables(CROSSINGS_CAPTION)
        columns: dict[str, Callable[[LinearizationResult], Cell]] = {
            "Largest mean": lambda part: Cell(shown(part.peak_mean_displacement, 4)),
            "Largest deviation": lambda part: Cell(shown(part.peak_displacement_deviation, 4)),
        }
        if self.analysis.reliability is not None:
            heading = f"Capacity for {100 * self.analysis.reliability:g} %"
            columns[heading] = _capacity_cell
        yield table_by_system(f"{self.name}: displacement", self.parts, columns)
