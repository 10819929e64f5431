"""One fourth-order Runge-Kutta-Nyström step between events, in stages, under a ground that changes linearly."""

from typing import NamedTuple

from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.numerics.hysteresis import slide
from rockspec_solvers.numerics.packs import any_of, fma, where
from rockspec_solvers.rocking.equations import Ground, Push, State, Terms, accelerations, between
from rockspec_solvers.rocking.parameters import Parameters


class Stepped(NamedTuple):
    """The state after a step, and where tilt and displacement turned within it (their end values if they did not)."""

    state: State
    turning_tilt: float
    turning_displacement: float


@inline
def _z_after(system: Parameters, terms: Terms, side: float, z: float, tilted: float, moved: float) -> float:
    law = system.hysteresis
    if terms.anchors and system.slack:
        return min(fma(tilted, law.per_yield, z), 1.0)
    if terms.anchors or terms.isolator:
        return slide(law, z, moved if terms.isolator else side * tilted, law.closed_form)
    return z


@inline
def trial_z(system: Parameters, terms: Terms, start: State, time: float, bend: Push) -> float:
    half_square = time * time / 2
    tilted, moved = (
        fma(half_square, bend.angular, time * start.rate),
        fma(half_square, bend.linear, time * start.velocity),
    )
    return _z_after(system, terms, start.side, start.z, tilted, moved)


@inline
def trial(start: State, time: float, bend: Push, push: Push, z: float) -> State:
    """Positions from the accelerations `bend`, velocities from the accelerations `push`."""
    return State(
        start.side,
        fma(time * time / 2, bend.angular, fma(time, start.rate, start.tilt)),
        fma(time, push.angular, start.rate),
        fma(time * time / 2, bend.linear, fma(time, start.velocity, start.displacement)),
        fma(time, push.linear, start.velocity),
        z,
        start.grip,
    )


@inline
def midway(
    system: Parameters, terms: Terms, start: State, time: float, first: Push, z: float, ground: Ground
) -> tuple[Push, Push]:
    """The second and third stage, which share their positions. Only over an isolator do their velocities matter."""
    second = third = accelerations(system, terms, trial(start, time / 2, first, first, z), ground)
    if terms.isolator and terms.rocking:
        third = accelerations(system, terms, trial(start, time / 2, first, second, z), ground)
    return second, third


@inline
def _until_turning(change: float, before: float, after: float, time: float) -> float:
    """The part of `change` that is made before the velocity changes sign."""
    return where(before * after < 0, before * before * time / (2 * (before - after)), change)


@inline
def _summed(
    velocity: float, time: float, first: float, second: float, third: float, fourth: float
) -> tuple[float, float]:
    """From the accelerations of the four stages: the way that is made in a step, and the velocity at its end."""
    sixth, middle = time * (1 / 6), second + third
    way = fma(time * sixth, first + middle, time * velocity)
    return way, fma(sixth, fourth, fma(sixth, fma(2.0, middle, first), velocity))


@inline
def combined(
    system: Parameters, terms: Terms, start: State, time: float, first: Push, second: Push, third: Push, fourth: Push
) -> Stepped:
    tilted, rate = _summed(start.rate, time, first.angular, second.angular, third.angular, fourth.angular)
    moved, velocity = _summed(start.velocity, time, first.linear, second.linear, third.linear, fourth.linear)
    tilt, displacement = start.tilt + tilted, start.displacement + moved

    # z follows the path: to where it turns, if it does, and on from there.
    turning_tilt, turning_displacement = tilt, displacement
    z, from_tilt, from_displacement = start.z, start.tilt, start.displacement
    if any_of((terms.rocking & (start.rate * rate < 0)) | (terms.isolator & (start.velocity * velocity < 0))):
        turning_tilt = start.tilt + _until_turning(tilted, start.rate, rate, time)
        turning_displacement = start.displacement + _until_turning(moved, start.velocity, velocity, time)
        z = _z_after(system, terms, start.side, z, turning_tilt - from_tilt, turning_displacement - from_displacement)
        from_tilt, from_displacement = turning_tilt, turning_displacement
    z = _z_after(system, terms, start.side, z, tilt - from_tilt, displacement - from_displacement)
    end = State(start.side, tilt, rate, displacement, velocity, z, start.grip)
    return Stepped(end, turning_tilt, turning_displacement)


@inline
def step(system: Parameters, terms: Terms, start: State, time: float, ground: Ground, ground_end: Ground) -> Stepped:
    first = accelerations(system, terms, start, ground)
    z = trial_z(system, terms, start, time / 2, first)
    second, third = midway(system, terms, start, time, first, z, between(ground, ground_end, 0.5))
    z = trial_z(system, terms, start, time, third)
    fourth = accelerations(system, terms, trial(start, time, third, third, z), ground_end)
    return combined(system, terms, start, time, first, second, third, fourth)
