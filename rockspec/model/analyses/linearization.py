"""Moments of an isolated structure's response, without sampling."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.keys import below, fraction, positive
from rockspec.model.analyses.base import ANALYSES, Analysis
from rockspec.model.systems.base import System
from rockspec.model.systems.isolated import IsolatedStructure


@ANALYSES.register
@frozen(kw_only=True)
class StatisticalLinearization(Analysis):
    """Mean, deviation and first-crossing reliability of an isolated structure, without sampling (Han et al.)."""

    kind: ClassVar[str] = "statistical_linearization"
    system_kinds: ClassVar[tuple[str, ...]] = ("isolated_structure",)
    motion_kinds: ClassVar[tuple[str, ...]] = ("pulse_plus_noise",)

    reliability: float | None = fraction(
        positive,
        below(1),
        doc="Also find the displacement capacity whose lower bound on reliability is this.",
        default=None,
    )

    def needs_instead(self, system: System) -> str | None:
        if isinstance(system, IsolatedStructure) and system.loop.n != 1:
            return "a loop with n = 1, for which it has closed forms (monte_carlo takes any n)"
        return super().needs_instead(system)
