"""A block on a floor: the building filters each motion, and intensity stays that of the ground."""

from collections.abc import Mapping, Sequence
from typing import Protocol, Self, runtime_checkable

import attrs
import numpy as np
from attrs import frozen

from rockspec.errors import InputError
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import System
from rockspec.model.systems.rigid import Spatial
from rockspec.results.base import Properties, Response
from rockspec.results.systems.blocks import BlockResponse
from rockspec.results.verdicts import Doubt
from rockspec.units import Array, Quantity
from rockspec_solvers.dynamics.base import Dynamics, Ensemble, Peaks
from rockspec_solvers.motions.measures import pga
from rockspec_solvers.motions.waveform import ONE_COMPONENT, Motion, Others, Waveform, waveform

HEAVIEST_SHARE = 0.25  # of the building's mass
_TOO_HEAVY = Doubt(
    "It has more than a quarter of the building's mass, which would feel it.",
    "Check the units of both masses, or model it as a part of the building.",
)


@runtime_checkable
class Building(Protocol):
    @property
    def system(self) -> System: ...

    @property
    def warnings(self) -> tuple[str, ...]: ...

    @property
    def doubts(self) -> tuple[Doubt, ...]: ...

    @property
    def long_period(self) -> bool: ...

    def floor_motion(self, ground: Array, time_step: float, level: int) -> tuple[Array, int]:
        """A floor's absolute acceleration for rows of ground, and how many of its steps make one of the ground's."""


@frozen
class OnFloor(Dynamics):
    """The solver of a block, under the motion of its `floor`. Vertically the building is taken to be rigid."""

    block: Dynamics
    building: Building

    @property
    def system(self) -> System:  # type: ignore[override]
        return self.block.system

    @property
    def properties(self) -> Properties:
        return self.block.properties

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.block.warnings, *self.building.warnings)

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        own, whole = self.system.total_mass, self.building.system.total_mass
        heavy = (_TOO_HEAVY,) if own and whole and own > HEAVIEST_SHARE * whole else ()
        return (*self.block.doubts, *self.building.doubts, *heavy)

    @property
    def long_period(self) -> bool:
        return self.block.long_period or self.building.long_period

    def at_worst(self, system: System) -> Self:
        return attrs.evolve(self, block=self.block.at_worst(system))

    @property
    def has_imperfections(self) -> bool:
        return self.block.has_imperfections

    def imperfect(self, seed: Sequence[int]) -> Self:
        return attrs.evolve(self, block=self.block.imperfect(seed))

    def watching(self, limit_states: Mapping[str, LimitState]) -> Self:
        return attrs.evolve(self, block=self.block.watching(limit_states))

    def with_system(self, system: System) -> Self:
        return attrs.evolve(self, block=self.block.with_system(system))

    def seconds(self, samples: float, duration: float) -> float:
        return self.block.seconds(samples, duration)

    def _filtered(self, ground: Array, time_step: float, others: Others) -> tuple[Array, int, Others]:
        if self.system.floor is None:
            raise InputError("the block needs a floor to stand on", "floor")
        rows, parts = self.building.floor_motion(ground, time_step, self.system.floor.level)
        across = None
        if others.across is not None and isinstance(self.system.mechanism, Spatial):
            across = self.building.floor_motion(np.atleast_2d(others.across), time_step, self.system.floor.level)[0]
        if others.vertical is None:
            return rows, parts, Others(across, None, others.azimuth)
        coarse, fine = np.arange(ground.shape[1]), np.arange(rows.shape[1]) / parts
        vertical = [np.interp(fine, coarse, row, right=0.0) for row in np.atleast_2d(others.vertical)]
        return rows, parts, Others(across, np.array(vertical), others.azimuth)

    def _felt(self, motion: Waveform) -> Waveform:
        rows, parts, others = self._filtered(motion.acceleration[None], motion.time_step, motion.others)
        return Waveform(motion.name, motion.time_step / parts, rows[0], others.row(0))

    def peaks(self, motion: Waveform, scales: Array) -> Peaks:
        return self.block.peaks(self._felt(motion), scales)

    def ensemble(self, ground: Array, time_step: float, others: Others = ONE_COMPONENT) -> Ensemble:
        rows, parts, others = self._filtered(ground, time_step, others)
        found = self.block.ensemble(rows, time_step / parts, others)
        return found._replace(
            traces={name: t[:, : ground.shape[1] * parts : parts] for name, t in found.traces.items()}
        )

    def solve(
        self,
        motion: Motion | None = None,
        *,
        scale: float = 1.0,
        initial_rotation: Quantity | None = None,
        limit_states: Mapping[str, LimitState] | None = None,
    ) -> Response:
        """The history's `ground_acceleration` is the floor's."""
        ground = None if motion is None else waveform(motion)
        felt = None if ground is None else self._felt(ground)
        response = self.block.solve(felt, scale=scale, initial_rotation=initial_rotation, limit_states=limit_states)
        if ground is None or not isinstance(response, BlockResponse):
            return response
        return attrs.evolve(response, pga=Quantity(abs(scale) * pga(ground), "m/s^2"), floor_acceleration=response.pga)
