"""The solver of a block on a rigid base."""

import math
from functools import cached_property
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
from rockspec.units import GRAVITY, Array, Quantity
from rockspec_solvers.dynamics.base import SYSTEM_SOLVERS, Dynamics
from rockspec_solvers.dynamics.blocks import BlockSolver, Tail
from rockspec_solvers.numerics.compiling import Struct, Structs, as_struct
from rockspec_solvers.numerics.packs import aligned_zeros
from rockspec_solvers.rocking.caveats import caveats
from rockspec_solvers.rocking.kernel import integrate, tail_of
from rockspec_solvers.rocking.lanes import LANES, SIZE
from rockspec_solvers.rocking.parameters import Parameters, Pivot, parameters
from rockspec_solvers.rocking.roster import Shaking


def _side_properties(pivot: Pivot) -> SideProperties:
    return SideProperties(
        slenderness=Quantity(pivot.slenderness, "rad"),
        frequency_parameter=Quantity(math.sqrt(pivot.frequency_squared), "rad/s"),
        uplift_acceleration=Quantity(pivot.uplift_acceleration, "m/s^2"),
        restitution=pivot.restitution,
    )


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
    ) -> int:
        # Always contiguous and writable, so that one compiled kernel serves.
        shaking = Shaking(np.array(ground, order="C"), np.array(vertical, order="C"), np.array(scales), time_step)
        lanes, wake = aligned_zeros(SIZE), np.full(scales.size, ground.shape[1])
        return integrate(self._struct, self.tail, shaking, tilt, outcomes, trace, impact_times, lanes, wake)
