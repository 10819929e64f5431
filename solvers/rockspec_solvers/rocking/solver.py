"""The solver of a block on a rigid base."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import ClassVar

import attrs
import numpy as np
from attrs import field, frozen

from rockspec.declaring.fields import fields_of
from rockspec.errors import InputError
from rockspec.model.systems.base import System
from rockspec.model.systems.blocks import Block
from rockspec.model.systems.bolts import Bolts
from rockspec.model.systems.supports import Anchors, FreeStanding, SlidingIsolator, Winkler
from rockspec.results.systems.blocks import BlockProperties, SideProperties
from rockspec.results.verdicts import Doubt
from rockspec.units import GRAVITY, Array, Integers, Quantity
from rockspec_solvers.dynamics.base import SYSTEM_SOLVERS, Dynamics, Peaks
from rockspec_solvers.dynamics.blocks import TRACE, BlockSolver, Tail, blank_outcomes, peaks_of
from rockspec_solvers.motions.waveform import Waveform
from rockspec_solvers.numerics.compiling import Struct, Structs, as_struct
from rockspec_solvers.numerics.packs import aligned_zeros
from rockspec_solvers.rocking.caveats import caveats
from rockspec_solvers.rocking.kernel import integrate, tail_of
from rockspec_solvers.rocking.lanes import LANES, SIZE
from rockspec_solvers.rocking.parameters import Parameters, Pivot, parameters
from rockspec_solvers.rocking.roster import FEW_MOTIONS, Shaking


def _side_properties(pivot: Pivot) -> SideProperties:
    return SideProperties(
        slenderness=Quantity(pivot.slenderness, "rad"),
        frequency_parameter=Quantity(math.sqrt(pivot.frequency_squared), "rad/s"),
        uplift_acceleration=Quantity(pivot.uplift_acceleration, "m/s^2"),
        restitution=pivot.restitution,
    )


def _fit_together(runs: Sequence[tuple[Waveform, Array]]) -> bool:
    samplings = {(motion.time_step, motion.acceleration.size) for motion, _ in runs}
    level = all(motion.others.vertical is None for motion, _ in runs)
    return len(samplings) == 1 and level and len(runs) <= FEW_MOTIONS and sum(own.size for _, own in runs) <= LANES


def _sharing_lanes(runs: Sequence[tuple[Waveform, Array]]) -> Iterator[Sequence[tuple[Waveform, Array]]]:
    """Neighbours that are sampled alike, such as the two components of a record. Full lanes cost less a history."""
    first = 0
    for end in range(1, len(runs) + 1):
        if end == len(runs) or not _fit_together(runs[first : end + 1]):
            yield runs[first:end]
            first = end


@SYSTEM_SOLVERS.register(FreeStanding, Anchors, Bolts, SlidingIsolator)
@frozen
class RockingSolver(BlockSolver):
    """Integrates the motion of a block that stands free, is anchored or sits on an isolator."""

    lanes: ClassVar[int] = LANES
    has_impacts: ClassVar[bool] = True

    _watches_shear: bool = field(kw_only=True, default=False, repr=False)
    _parameters: Parameters = field(init=False, repr=False, eq=False)

    @_parameters.default
    def _to_si(self) -> Parameters:
        if isinstance(self.system.support, Winkler):
            raise InputError("a block on a winkler support needs the WinklerSolver")
        return parameters(self.system, watch_shear=self._watches_shear)

    @cached_property
    def _struct(self) -> Struct:
        return as_struct(self._parameters)

    @property
    def properties(self) -> BlockProperties:
        positive, negative = self._parameters.positive, self._parameters.negative
        weaker, stronger = sorted((positive, negative))
        other = None if positive == negative else _side_properties(stronger)
        return BlockProperties(**fields_of(_side_properties(weaker)), stronger_side=other)

    @property
    def warnings(self) -> tuple[str, ...]:
        return caveats(self.system, self._parameters)

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        if self.system.is_planar and self.system.stands_on is None:
            return super().doubts
        return (*super().doubts, Doubt("This solver takes the block alone, in one plane.", "Run it in a case."))

    @cached_property
    def tail(self) -> Tail:
        return tail_of(self._parameters)

    @property
    def longest_step(self) -> float:
        return self._parameters.longest_step

    def with_system(self, system: System) -> Dynamics:
        assert isinstance(system, Block)
        return attrs.evolve(self, system=system)

    def at_worst(self, system: System) -> Dynamics:
        assert isinstance(system, Block)
        return RockingSolver(system, watches_shear=True)

    def least_pga(self, demand: str) -> float | None:
        system = self._parameters
        if system.isolated:  # it can amplify the ground's motion, so no PGA is too weak for it
            return None
        least = min(system.positive.uplift_acceleration, system.negative.uplift_acceleration)
        if demand not in ("sliding", "anchor_fracture"):
            return least
        holding = (
            system.anchor_friction * GRAVITY + system.anchor_shear if system.anchored else system.friction * GRAVITY
        )
        return min(least, holding)

    def peaks_of_each(self, runs: Sequence[tuple[Waveform, Array]]) -> list[Peaks]:
        return [peaks for together in _sharing_lanes(runs) for peaks in self._peaks_together(together)]

    def _peaks_together(self, runs: Sequence[tuple[Waveform, Array]]) -> list[Peaks]:
        if len(runs) == 1:
            return [self.peaks(*runs[0])]
        ground, time_step = np.array([motion.acceleration for motion, _ in runs]), runs[0][0].time_step
        self._check_work(ground.shape[1] * time_step)
        counts = [scales.size for _, scales in runs]
        scales, motions = np.concatenate([scales for _, scales in runs]), np.arange(len(runs)).repeat(counts)
        outcomes, no_vertical, no_trace = blank_outcomes(scales.size), np.zeros((0, 0)), np.zeros((0, 0), TRACE)
        self._integrate(ground, no_vertical, time_step, scales, 0.0, outcomes, no_trace, np.zeros(0), motions)
        return [peaks_of(outcomes[end - count : end]) for count, end in zip(counts, accumulate(counts), strict=True)]

    def _integrate(
        self,
        ground: Array,
        vertical: Array,
        time_step: float,
        scales: Array,
        tilt: float,
        outcomes: Structs,
        trace: Structs,
        impact_times: Array,
        motions: Integers | None = None,
    ) -> int:
        """`motions` gives the row of `ground` for each history."""
        rows = np.arange(scales.size) % len(ground) if motions is None else motions
        # Always contiguous and writable, so that one compiled kernel serves.
        shaking = Shaking(np.array(ground, order="C"), np.array(vertical, order="C"), rows, np.array(scales), time_step)
        lanes, wake = aligned_zeros(SIZE), np.full(scales.size, ground.shape[1])
        return integrate(self._struct, self.tail, shaking, tilt, outcomes, trace, impact_times, lanes, wake)
