"""The report of a design code's check."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from rockspec.display import figure, reworded, shown
from rockspec.files.exports import scalars
from rockspec.model.analyses.codes import CodeCheck
from rockspec.report.base import ANALYSIS_REPORTS, AnalysisReport, CsvTables, File, Item, Paragraph
from rockspec.report.cells import Cell, Table, show, table_by_system, verdict_cell
from rockspec.results.analyses.codes import BoltForces, CodeResult
from rockspec.results.base import Judged
from rockspec.units import is_quantity

MOST_CALCULATIONS = 30
_HEIGHTS = "z is the height of the attachment, and h or H that of the building."
_OF_A_BLOCK = "hc is the height of the centre of mass, e its offset, and b the width of the base."
_OF_BOLTS = (
    "hc is the height of the centre of mass. c is its distance from the corner on which the base pivots, and d that of "
    "a bolt, both along the force. n is the number of bolts, A their stress area and fu their tensile strength."
)


def _bolt_table(system: str, bolts: Sequence[BoltForces]) -> Table:
    rows = [
        [Cell(str(number)), *(Cell(show(value)) for value in (one.x, one.y, one.tension, one.shear, one.interaction))]
        for number, one in enumerate(bolts, 1)
    ]
    columns = ["Bolt", "x", "y", "Tension", "Shear", "T / Td + V / Vd"]
    return Table(f"{system}: each bolt", columns, rows, "Each figure is for the direction that is worst for it.")


@ANALYSIS_REPORTS.register(CodeCheck)
class CodeReport(AnalysisReport[CodeCheck, CodeResult]):
    method = (
        Paragraph(
            "Code checks",
            "put one static force at the centre of mass. They cover overturning, sliding, and the tension and shear "
            "of anchors. Bolts are checked one by one, for a force in any direction, under a rigid base that pivots on "
            "its farthest corner. The concrete is covered only through the strengths or capacities given.",
        ),
    )

    def subject(self, judged: Judged) -> str:
        return self.analysis.title

    def summary(self, *, wide: bool) -> Iterator[Table]:
        columns: dict[str, Callable[[CodeResult], Cell]] = {
            "Force": lambda part: Cell(show(part.horizontal_force)),
            "Anchor tension": lambda part: Cell(show(part.anchor_tension)),
            "Anchor shear": lambda part: Cell(show(part.anchor_shear)),
        }
        if any(part.bolts for part in self.parts.values()):
            if all(part.bolts or part.anchor_shear is None for part in self.parts.values()):
                del columns["Anchor tension"], columns["Anchor shear"]
            columns["Bolt tension"] = lambda part: Cell(show(part.bolt_tension))
            columns["Bolt shear"] = lambda part: Cell(show(part.bolt_shear))
        columns["Utilisation"] = lambda part: Cell(show(part.utilisation))
        columns["Verdict"] = lambda part: verdict_cell(part.verdict)
        yield table_by_system(f"{self.name}: {self.analysis.title}", self.parts, columns)

    def section(self) -> Iterator[Item]:
        columns = ["Step and clause", "Formula and numbers", "Result"]
        for system, part in islice(self.parts.items(), MOST_CALCULATIONS):
            rows = [
                [
                    Cell(step.what, step.clause),
                    Cell(step.formula, reworded(step.numbers, 4)),
                    Cell(shown(step.result, 4) if is_quantity(step.result) else figure(step.result, 4)),
                ]
                for step in part.steps
            ]
            caption = f"{_HEIGHTS} {_OF_BOLTS if part.bolts else _OF_A_BLOCK}"
            yield Table(f"{system}: {self.analysis.title}", columns, rows, caption, labels=2)
            if part.bolts:
                yield _bolt_table(system, part.bolts)

    def tables(self, tables: CsvTables) -> Iterator[File]:
        tables["codes"] += [self.place(system) | scalars(part) for system, part in self.parts.items()]
        for system, part in self.parts.items():
            tables["bolts"] += [self.place(system) | scalars(bolt) for bolt in part.bolts or ()]
        return iter(())
