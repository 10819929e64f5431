"""The solver of a block that can slide in one plane."""

import math

import numpy as np
from attrs import field, frozen

from rockspec.errors import InputError
from rockspec.model.systems.base import System
from rockspec.model.systems.blocks import Block
from rockspec.model.systems.rigid import ROUGHEST, Sliding
from rockspec.results.systems.blocks import BlockProperties
from rockspec.units import GRAVITY, Array, value_in
from rockspec_solvers.contact.planar import STATE, Plane
from rockspec_solvers.contact.planar_kernel import integrate
from rockspec_solvers.contact.records import OUTCOME
from rockspec_solvers.contact.solver import ContactSolver, Run, blank_trace
from rockspec_solvers.dynamics.base import SYSTEM_SOLVERS, Dynamics
from rockspec_solvers.dynamics.blocks import Tail, blank_outcomes
from rockspec_solvers.motions.waveform import Others
from rockspec_solvers.numerics.compiling import Structs
from rockspec_solvers.numerics.hysteresis import steepest_slope
from rockspec_solvers.rocking.kernel import tail_of
from rockspec_solvers.rocking.parameters import ROCKING_PHASE_STEP, SPRING_PHASE_STEP, parameters
from rockspec_solvers.rocking.solver import RockingSolver

LONGEST_STEP = 0.01  # s
SECONDS_A_STEP = 4e-8


def _lever(block: Block, side: int, mass_share: float) -> float:
    """How far from the corner a landing must act, to give the block's own restitution."""
    body = block.body()
    if block.restitution is None:
        return 0.0
    upright = body.gyration + (1 - mass_share) * body.centre_height**2
    arm = upright * (1 - block.restitution) / (body.arm(-side) + block.restitution * body.arm(side))
    return side * (arm - body.arm(side))


def plane_of(block: Block) -> Plane:
    """With the lowest of its frictions."""
    rocking, body = parameters(block, watch_shear=True), block.body()
    fastest = max(rocking.positive.frequency_squared, rocking.negative.frequency_squared)
    free_step = min(ROCKING_PHASE_STEP / math.sqrt(fastest), LONGEST_STEP)
    if rocking.isolated:  # a block that slides or flies leaves the base alone on its bearings
        bearings = rocking.isolator_stiffness + rocking.isolator_friction * steepest_slope(rocking.hysteresis)
        free_step = min(free_step, SPRING_PHASE_STEP * math.sqrt((1 - rocking.mass_share) / bearings))
    return Plane(
        rocking=rocking,
        positive_corner=body.arm(1),
        negative_corner=-body.arm(-1),
        positive_lever=_lever(block, 1, rocking.mass_share),
        negative_lever=_lever(block, -1, rocking.mass_share),
        per_gyration=1 / body.gyration,
        base_mobility=rocking.mass_share / (1 - rocking.mass_share),
        friction=min(block.frictions(), default=ROUGHEST),
        height=value_in(block.height, "m"),
        bolted_step=min(free_step, rocking.longest_step / 2) if rocking.anchored else free_step,
        free_step=free_step,
    )


def _at_rest(count: int, tilt: float) -> Structs:
    states = np.zeros(count, STATE)
    states["side"], states["rotation"], states["stuck"] = math.copysign(1.0, tilt), tilt, True
    states["sine"], states["cosine"] = math.sin(tilt), math.cos(tilt)
    return states


@SYSTEM_SOLVERS.register(Sliding)
@frozen
class SlidingSolver(ContactSolver):
    """Integrates the motion of a planar block with `friction`: free, anchored or on an isolator."""

    system: Block
    _plane: Plane = field(init=False, repr=False, eq=False)

    @_plane.default
    def _to_si(self) -> Plane:
        if not isinstance(self.system.mechanism, Sliding):
            raise InputError("needs a block with `friction`, and without `depth` or `stands_on`")
        return plane_of(self.system)

    @property
    def properties(self) -> BlockProperties:
        return RockingSolver(self.system).properties

    @property
    def warnings(self) -> tuple[str, ...]:
        return RockingSolver(self.system).warnings

    @property
    def long_period(self) -> bool:
        """How far a loose block slides follows the ground's velocity."""
        return not self._plane.rocking.anchored or RockingSolver(self.system).long_period

    @property
    def tail(self) -> Tail:
        return tail_of(self._plane.rocking)

    @property
    def shortest_step(self) -> float:
        return self._plane.bolted_step

    @property
    def is_planar(self) -> bool:
        return True

    def seconds(self, samples: float, duration: float) -> float:
        return SECONDS_A_STEP * max(samples, duration / self.shortest_step) * max(len(self.system.frictions()), 1)

    def with_system(self, system: System) -> Dynamics:
        assert isinstance(system, Block)
        return SlidingSolver(system)

    def least_pga(self, demand: str) -> float | None:
        plane, rocking = self._plane, self._plane.rocking
        if rocking.isolated:
            return None
        tipping = min(rocking.positive.uplift_acceleration, rocking.negative.uplift_acceleration)
        if demand in ("toppling", "rotation", "uplift"):
            return tipping
        return min(tipping, plane.friction * GRAVITY + (rocking.anchor_shear if rocking.anchored else 0.0))

    def _runs(
        self,
        ground: Array,
        others: Others,
        time_step: float,
        scales: Array,
        *,
        samples: int = 0,
        tilt: float | None = None,
    ) -> list[Run]:
        shaking, ends, runs = self._shaking(ground, others, time_step, scales), self.system.frictions(), []
        for friction in ends or [ROUGHEST]:
            outcomes, trace = blank_outcomes(scales.size, OUTCOME), blank_trace(scales.size, samples)
            states = _at_rest(scales.size, tilt or 0.0)
            last = integrate(self._plane._replace(friction=friction), self.tail, shaking, states, outcomes, trace)
            poses = None if tilt is None else self._poses_of(trace[0, : last + 1])
            runs.append(Run(outcomes, trace, last, friction if len(ends) > 1 else None, poses))
        return runs

    def _poses_of(self, trace: Structs) -> Array:
        plane, rotation = self._plane, trace["rotation"]
        corner = np.where(rotation > 0, plane.positive_corner, plane.negative_corner)
        sine, cosine, height = np.sin(rotation), np.cos(rotation), plane.rocking.centre_height
        poses = np.zeros((rotation.size, 1, 7))
        poses[:, 0, 0] = trace["displacement"] + trace["x"] + corner * (1 - cosine) + height * sine
        poses[:, 0, 2] = trace["lift"] + corner * sine + height * cosine
        poses[:, 0, 3], poses[:, 0, 5] = np.cos(rotation / 2), np.sin(rotation / 2)
        return poses

    def _outlines(self) -> tuple[Array, ...]:
        solid = self.system.solid()
        return (solid.outline - solid.centre,)
