"""Moments of an isolated structure's response, without sampling."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.keys import below, fraction, positive
from rockspec.model.analyses.base import ANALYSES, Approximation
from rockspec.model.motions.base import GroundMotion
from rockspec.model.motions.pulse_plus_noise import PulsePlusNoise
from rockspec.model.systems.base import System
from rockspec.model.systems.isolated import IsolatedStructure


@ANALYSES.register
@frozen(kw_only=True)
class StatisticalLinearization(Approximation):
    """Mean, deviation and first-crossing reliability of an isolated structure, without sampling (Han et al.)."""

    kind: ClassVar[str] = "statistical_linearization"
    system_types: ClassVar[tuple[type[System], ...]] = (IsolatedStructure,)
    motion_types: ClassVar[tuple[type[GroundMotion], ...]] = (PulsePlusNoise,)

    reliability: float | None = fraction(
        positive,
        below(1),
        doc="Also find the displacement capacity that has this reliability.",
        default=None,
    )

    def needs_instead(self, system: System) -> str | None:
        if isinstance(system, IsolatedStructure) and system.loop.n != 1:
            return "a loop with n = 1, for which it has closed forms"
        return super().needs_instead(system)
