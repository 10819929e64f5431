"""Isolated and linear structures. They have no size of their own, so their drawings are schematic."""

from __future__ import annotations

from typing import TypeVar

from rockspec.model.systems.base import System
from rockspec.model.systems.isolated import IsolatedStructure
from rockspec.model.systems.linear import LinearSystem
from rockspec.report.base import SYSTEM_REPORTS, Drawing, Paragraph, SystemReport, Trace
from rockspec.report.cells import Cell, show
from rockspec.report.drawings import TALLEST
from rockspec.results.base import Properties
from rockspec.results.systems.structures import StructureResponse
from rockspec.units import Quantity

MOST_FLOORS = 20
S = TypeVar("S", bound=System, covariant=True)


class StructureReport(SystemReport[S, StructureResponse]):
    history_caption = "Relative to the ground."

    def peaks(self, response: StructureResponse) -> dict[str, Quantity | float | None]:
        return {"Displacement": response.peak_displacement}

    def events(self, response: StructureResponse) -> dict[str, Cell | None]:
        others = "; ".join(f"{name} {show(peak)}" for name, peak in response.peak_demands.items())
        return {"Velocity": Cell(show(response.peak_velocity)), "Other peaks": Cell(others) if others else None}

    def severity(self, response: StructureResponse, properties: Properties) -> float:
        return float(response.peak_displacement.magnitude)

    def base_motion(self, response: StructureResponse) -> Trace:
        return Trace("Ground", response.history.time, response.history.ground_acceleration)

    def traces(self, response: StructureResponse, properties: Properties) -> list[Trace]:
        return [Trace("Displacement", response.history.time, response.history.displacement)]


@SYSTEM_REPORTS.register(IsolatedStructure)
class IsolatedReport(StructureReport[IsolatedStructure]):
    method = (
        Paragraph(
            "The isolated structure",
            "is one rigid mass on a spring, a dashpot and a Bouc-Wen element, after Han et al.",
        ),
    )

    def drawing(self, scale: float) -> Drawing:
        return Drawing(110, 90, base="bearings", floors=3)


@SYSTEM_REPORTS.register(LinearSystem)
class LinearReport(StructureReport[LinearSystem]):
    method = (
        Paragraph(
            "Linear structures",
            "stay elastic and have classical damping. Their modes are integrated exactly and summed.",
        ),
    )

    def drawing(self, scale: float) -> Drawing:
        floors = min(len(self.system.floor_places or ()), MOST_FLOORS)
        return Drawing(70, min(TALLEST, 45.0 + 25 * floors), floors=floors)
