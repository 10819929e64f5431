"""The solver of a block on a flexible foundation."""

import math
from functools import cached_property
from typing import ClassVar

import numpy as np
from attrs import frozen

from rockspec.errors import InputError
from rockspec.model.systems.supports import Winkler
from rockspec.results.systems.blocks import BlockProperties
from rockspec.results.verdicts import Doubt
from rockspec.units import GRAVITY, Array, Quantity
from rockspec_solvers.dynamics.base import SYSTEM_SOLVERS
from rockspec_solvers.dynamics.blocks import TOPPLED_TILT, BlockSolver, Tail
from rockspec_solvers.numerics.compiling import Structs
from rockspec_solvers.winkler import foundation
from rockspec_solvers.winkler.foundation import Foundation
from rockspec_solvers.winkler.kernel import LANES, Start, integrate

# A step advances upright rocking, and the rigid block's phase p t, by at most these angles.
UPRIGHT_PHASE_STEP, ROCKING_PHASE_STEP = 0.1, 0.015
STIFF_STEP = 1.5  # times the time constant of the fastest decay; Runge-Kutta is stable to 2.8
SMALL_ANGLES = math.radians(20)
LARGEST_OVERSHOOT = 0.5  # rad past toppling in one step; more means that the step failed


def longest_step(bed: Foundation, rocking_frequency: float) -> float:
    fastest = foundation.upright_damping(bed)
    if bed.coupled:
        b = bed.half_width
        sinking = GRAVITY / (2 * b * bed.stiffness)
        vertical = math.sqrt(GRAVITY / sinking)
        # Contact damping grows with depth, which is greatest when the block lands from the brink of toppling.
        landing_speed = 2 * b * rocking_frequency * math.atan(b / bed.half_height)
        deepest = 1 + landing_speed / (vertical * sinking)
        fastest = 4 * vertical + deepest * bed.damping * GRAVITY / bed.stiffness
    upright = foundation.upright_frequency(bed)
    return 1 / max(upright / UPRIGHT_PHASE_STEP, rocking_frequency / ROCKING_PHASE_STEP, fastest / STIFF_STEP)


@SYSTEM_SOLVERS.register(Winkler)
@frozen
class WinklerSolver(BlockSolver):
    """Integrates the motion of a block on a Winkler foundation."""

    lanes: ClassVar[int] = LANES
    has_impacts: ClassVar[bool] = False

    @cached_property
    def bed(self) -> Foundation:
        return Foundation.of(self.system)

    @property
    def _frequency(self) -> float:
        return math.sqrt(0.75 * GRAVITY / math.hypot(self.bed.half_width, self.bed.half_height))

    @cached_property
    def _critical_rotation(self) -> float:
        return foundation.critical_rotation(self.bed)

    @property
    def properties(self) -> BlockProperties:
        bed, lift = self.bed, foundation.uplift_rotation(self.bed)
        upright = foundation.upright_frequency(bed)
        return BlockProperties(
            slenderness=Quantity(math.atan2(bed.half_width, bed.half_height), "rad"),
            frequency_parameter=Quantity(self._frequency, "rad/s"),
            uplift_acceleration=Quantity(upright**2 * lift * bed.inertia / bed.half_height, "m/s^2"),
            first_period=Quantity(2 * math.pi / upright, "s"),
            uplift_rotation=Quantity(lift, "rad"),
            critical_rotation=Quantity(self._critical_rotation, "rad"),
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        found, slenderness = [], math.atan2(self.bed.half_width, self.bed.half_height)
        if slenderness > SMALL_ANGLES and not self.bed.coupled:
            found.append(
                f'the condensed model is for slender blocks, and α is {math.degrees(slenderness):.0f}°; use "coupled"'
            )
        if self.bed.as_published:
            found.append("condensed_as_published loses more energy than its own contact law, and overstates survival")
        return tuple(found)

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        found = list(super().doubts)
        if self.bed.as_published:
            found.append(Doubt("The damping as published overstates survival.", 'Set `support.model = "condensed"`.'))
        if math.atan2(self.bed.half_width, self.bed.half_height) > SMALL_ANGLES and not self.bed.coupled:
            found.append(Doubt("The block is too squat for a condensed model.", 'Set `support.model = "coupled"`.'))
        return tuple(found)

    @property
    def tail(self) -> Tail:
        return Tail(interval=0.02 / self._frequency, least=0, enough=5000, most=50_000)

    @property
    def longest_step(self) -> float:
        return longest_step(self.bed, self._frequency)

    def least_pga(self, demand: str) -> None:
        return None  # resonance lifts a block from any PGA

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
        if vertical.any():
            raise InputError("a winkler support cannot take vertical shaking; choose with systems = [...]")
        bed, slope = self.bed, abs(math.sin(tilt))
        # The bed carries the weight at the start. Eqs. 7 and 8, whose 2k is k.
        sinking = GRAVITY / (2 * bed.half_width * bed.stiffness)
        if bed.half_width * slope > sinking:
            sinking = math.sqrt(2 * GRAVITY * slope / bed.stiffness) - bed.half_width * slope
        # A history that is kept shows more of the decay.
        tail = self.tail._replace(least=2000) if impact_times.size else self.tail
        start = Start(sinking, self.longest_step, self._critical_rotation)
        last = int(integrate(bed, start, tail, ground, time_step, scales, tilt, outcomes, trace))
        if (outcomes["peak_rotation"] > TOPPLED_TILT + LARGEST_OVERSHOOT).any():
            raise InputError("the shaking is too violent for the time step on this foundation; lower the levels")
        outcomes["peak_rotation"] = np.minimum(outcomes["peak_rotation"], TOPPLED_TILT)
        return last
