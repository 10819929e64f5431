"""Histories of a structure on a Bouc-Wen isolation layer. Han et al., Eqs. 10 and 11."""

import math
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from attrs import frozen

from rockspec.model.systems.isolated import IsolatedStructure
from rockspec.results.figures import estimate
from rockspec.results.systems.structures import StructureProperties
from rockspec.units import Array, mass_of, value_in
from rockspec_solvers.dynamics.base import SYSTEM_SOLVERS, check_steps
from rockspec_solvers.dynamics.structures import VELOCITY, StructureSolver
from rockspec_solvers.numerics.compiling import Kernel, inline
from rockspec_solvers.numerics.hysteresis import Hysteresis, hysteresis_of, slide, steepest_slope
from rockspec_solvers.numerics.packs import WIDTH, aligned_zeros, any_of, fma, numbers_of, packs_of, where

PHASE_STEP = 0.1  # rad, on the layer's steepest stiffness
SOFTEST_RATIO = 0.02  # a softer layer is followed after the motion for as long as one of this ratio
LANES = 16
DISPLACEMENT, SPEED, Z, GROUND, GROUND_END, SIZE = range(0, 6 * LANES, LANES)


class Layer(NamedTuple):
    """Forces are per unit mass: damping × velocity + stiffness × displacement + strength × z."""

    damping: float
    stiffness: float
    strength: float
    law: Hysteresis

    @classmethod
    def of(cls, structure: IsolatedStructure) -> Self:
        if structure.period is None:
            initial = value_in(structure.stiffness, "N/m") / mass_of(structure.mass, structure.weight)
        else:
            initial = (2 * math.pi / value_in(structure.period, "s")) ** 2
        if structure.damping_ratio is None:
            damping = value_in(structure.damping, "N*s/m") / mass_of(structure.mass, structure.weight)
        else:
            damping = 2 * structure.damping_ratio * math.sqrt(initial)
        ratio, yielding = structure.post_yield_ratio, value_in(structure.yield_displacement, "m")
        return cls(damping, ratio * initial, (1 - ratio) * initial * yielding, hysteresis_of(structure.loop, yielding))


class State(NamedTuple):
    """Of one history, or of a pack of them."""

    displacement: float
    velocity: float
    z: float


@inline
def _acceleration(layer: Layer, displacement: float, z: float, load: float) -> float:
    return fma(-layer.strength, z, fma(-layer.stiffness, displacement, -load))


@inline
def _step(layer: Layer, state: State, time: float, ground: float, ground_end: float) -> State:
    """One fourth-order Runge-Kutta-Nyström step, with z advanced along the displacement.

    The third stage differs from the second only by damping: it is `keep × second + lag × first`. Each sum takes last
    the term that is known last, since one history is only as fast as its longest chain of operations.
    """
    law, damping, (x, v, z) = layer.law, layer.damping, state
    lag, keep = damping * time / 2, 1 - damping * time / 2
    first = fma(-damping, v, _acceleration(layer, x, z, ground))
    moved, load = fma(time * time / 8, first, time / 2 * v), (ground + ground_end) / 2 + damping * v + lag * first
    second = _acceleration(layer, x + moved, slide(law, z, moved, law.closed_form), load)
    third = fma(keep, second, lag * first)
    moved = fma(time * time / 2 * keep, second, time * (v + time / 2 * lag * first))
    load = ground_end + damping * (v + time * third)
    fourth = _acceleration(layer, x + moved, slide(law, z, moved, law.closed_form), load)
    moved = rest = fma(time * time / 6 * (1 + keep), second, time * (v + time / 6 * (1 + lag) * first))
    velocity = fma(time / 6, fourth, v + time / 6 * (first + 2 * (second + third)))
    turns = v * velocity < 0
    if any_of(turns):
        until_turning = where(turns, v * v * time / (2 * (v - velocity)), 0.0)
        z, rest = slide(law, z, until_turning, law.closed_form), moved - until_turning
    return State(x + moved, velocity, slide(law, z, rest, law.closed_form))


@inline
def _to_next_sample(
    layer: Layer, state: State, time_step: float, steps: int, ground: float, ground_end: float
) -> State:
    time, rise = time_step / steps, (ground_end - ground) * (1 / steps)
    for _ in range(steps):
        state = _step(layer, state, time, ground, ground + rise)
        ground += rise
    return state


@Kernel
def _integrate_one(layer: Layer, ground: Array, time_step: float, steps: int, found: Array) -> None:
    """`found` gets a row of displacements and one of velocities."""
    state = State(0.0, 0.0, 0.0)
    for sample in range(1, ground.size):
        state = _to_next_sample(layer, state, time_step, steps, ground[sample - 1], ground[sample])
        found[0, sample], found[1, sample] = state.displacement, state.velocity


@Kernel
def _integrate_many(layer: Layer, ground: Array, time_step: float, steps: int, rows: Array, found: Array) -> None:
    """As `_integrate_one`, to the same numbers, for up to `LANES` motions. `rows` are their lanes, as zeros."""
    lanes = numbers_of(rows)
    packs = packs_of(lanes)
    for sample in range(1, ground.shape[1]):
        for lane in range(len(ground)):
            lanes[GROUND + lane], lanes[GROUND_END + lane] = ground[lane, sample - 1], ground[lane, sample]
        for lane in range(0, len(ground), WIDTH):
            state = State(packs[DISPLACEMENT + lane], packs[SPEED + lane], packs[Z + lane])
            state = _to_next_sample(layer, state, time_step, steps, packs[GROUND + lane], packs[GROUND_END + lane])
            packs[DISPLACEMENT + lane], packs[SPEED + lane], packs[Z + lane] = state
        for lane in range(len(ground)):
            found[lane, 0, sample], found[lane, 1, sample] = lanes[DISPLACEMENT + lane], lanes[SPEED + lane]


def _integrate(layer: Layer, ground: Array, time_step: float, steps: int) -> Array:
    """By motion, a row of displacements and one of velocities."""
    found = np.zeros((len(ground), 2, ground.shape[1]))
    if len(ground) == 1:
        _integrate_one(layer, ground[0], time_step, steps, found[0])
        return found
    for first in range(0, len(ground), LANES):
        own = slice(first, first + LANES)
        _integrate_many(layer, ground[own], time_step, steps, aligned_zeros(SIZE), found[own])
    return found


@SYSTEM_SOLVERS.register(IsolatedStructure)
@frozen
class IsolatedSolver(StructureSolver):
    """Integrates the motion of an isolated structure."""

    system: IsolatedStructure

    @cached_property
    def layer(self) -> Layer:
        return Layer.of(self.system)

    @property
    def _initial_frequency(self) -> float:
        return math.sqrt(self.layer.stiffness + self.layer.strength * self.layer.law.per_yield)

    @property
    def periods(self) -> tuple[float, float]:
        initial = 2 * math.pi / self._initial_frequency
        return initial, initial / math.sqrt(max(self.system.post_yield_ratio, SOFTEST_RATIO))

    @property
    def properties(self) -> StructureProperties:
        return StructureProperties(
            first_period=estimate(self.periods[0], "s"),
            damping_ratio=self.layer.damping / (2 * self._initial_frequency),
            post_yield_period=estimate(2 * math.pi / math.sqrt(self.layer.stiffness), "s")
            if self.layer.stiffness
            else None,
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        saturation = self.layer.law.saturation
        if abs(saturation - 1) <= 0.01 or not self.layer.strength:
            return ()
        return (f"the loop levels off at {saturation:.2f} times the force at the stated yield displacement",)

    def _integrate(self, ground: Array, time_step: float, *, velocity: bool) -> dict[str, Array]:
        layer = self.layer
        fastest = max(math.sqrt(layer.stiffness + layer.strength * steepest_slope(layer.law)), layer.damping)
        check_steps(ground.shape[1] * time_step, PHASE_STEP / fastest)
        found = _integrate(layer, ground, time_step, math.ceil(time_step * fastest / PHASE_STEP))
        return {"displacement": found[:, 0]} | ({VELOCITY: found[:, 1]} if velocity else {})
