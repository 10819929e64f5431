"""One fourth-order Runge-Kutta-Nyström step between events, in stages, under a ground that changes linearly."""

from typing import NamedTuple

from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.numerics.elementary import fma
from rockspec_solvers.numerics.hysteresis import slide
from rockspec_solvers.rocking.equations import Ground, Push, State, Terms, accelerations, between
from rockspec_solvers.rocking.parameters import Parameters


class Stepped(NamedTuple):
    """The state after a step, and where tilt and displacement turned within it (their end values if they did not)."""

    state: State
    turning_tilt: float
    turning_displacement: float


@inline
def _z_after(system: Parameters, terms: Terms, side: float, z: float, tilted: float, moved: float) -> float:
    if terms.isolator:
        return slide(system.hysteresis, z, moved, terms.closed_form)
    if terms.anchors:
        elastic_plastic = min(fma(tilted, system.hysteresis.per_yield, z), 1.0)
        return elastic_plastic if system.slack else slide(system.hysteresis, z, side * tilted, terms.closed_form)
    return 0.0


@inline
def trial_z(system: Parameters, terms: Terms, start: State, time: float, bend: Push) -> float:
    tilted, moved = time * fma(time / 2, bend.angular, start.rate), time * fma(time / 2, bend.linear, start.velocity)
    return _z_after(system, terms, start.side, start.z, tilted, moved)


@inline
def trial(start: State, time: float, bend: Push, push: Push, z: float) -> State:
    """Positions from the accelerations `bend`, velocities from the accelerations `push`."""
    return State(
        start.side,
        start.tilt + time * fma(time / 2, bend.angular, start.rate),
        fma(time, push.angular, start.rate),
        start.displacement + time * fma(time / 2, bend.linear, start.velocity),
        fma(time, push.linear, start.velocity),
        z,
        start.grip,
    )


@inline
def midway(
    system: Parameters, terms: Terms, start: State, time: float, first: Push, z: float, ground: Ground
) -> tuple[Push, Push]:
    """The second and third stage, which share their positions."""
    second = accelerations(system, terms, trial(start, time / 2, first, first, z), ground)
    return second, accelerations(system, terms, trial(start, time / 2, first, second, z), ground)


@inline
def _until_turning(change: float, before: float, after: float, time: float) -> float:
    """The part of `change` that is made before the velocity changes sign."""
    reach = before * before * time / (2 * (before - after))
    return reach if before * after < 0 else change


@inline
def combined(terms: Terms, start: State, time: float, first: Push, second: Push, third: Push, fourth: Push) -> Stepped:
    """All but z, which is still that at the start."""
    sixth = time * (1 / 6)
    tilted = time * (start.rate + sixth * (first.angular + second.angular + third.angular))
    moved = time * (start.velocity + sixth * (first.linear + second.linear + third.linear))
    rate = start.rate + sixth * (first.angular + 2 * (second.angular + third.angular) + fourth.angular)
    velocity = start.velocity + sixth * (first.linear + 2 * (second.linear + third.linear) + fourth.linear)
    tilted_first = _until_turning(tilted, start.rate, rate, time) if terms.rocking else 0.0
    moved_first = _until_turning(moved, start.velocity, velocity, time) if terms.isolator else 0.0
    end = State(start.side, start.tilt + tilted, rate, start.displacement + moved, velocity, start.z, start.grip)
    return Stepped(end, start.tilt + tilted_first, start.displacement + moved_first)


@inline
def z_at_turn(system: Parameters, terms: Terms, start: State, stepped: Stepped) -> float:
    tilted, moved = stepped.turning_tilt - start.tilt, stepped.turning_displacement - start.displacement
    return _z_after(system, terms, start.side, start.z, tilted, moved)


@inline
def z_at_end(system: Parameters, terms: Terms, stepped: Stepped, z: float) -> float:
    """From its value at the turn."""
    end = stepped.state
    tilted, moved = end.tilt - stepped.turning_tilt, end.displacement - stepped.turning_displacement
    return _z_after(system, terms, end.side, z, tilted, moved)


@inline
def step(system: Parameters, terms: Terms, start: State, time: float, ground: Ground, ground_end: Ground) -> Stepped:
    first = accelerations(system, terms, start, ground)
    z = trial_z(system, terms, start, time / 2, first)
    second, third = midway(system, terms, start, time, first, z, between(ground, ground_end, 0.5))
    z = trial_z(system, terms, start, time, third)
    fourth = accelerations(system, terms, trial(start, time, third, third, z), ground_end)
    stepped = combined(terms, start, time, first, second, third, fourth)
    end, z = stepped.state, z_at_turn(system, terms, start, stepped)
    if stepped.turning_tilt != end.tilt or stepped.turning_displacement != end.displacement:
        z = z_at_end(system, terms, stepped, z)
    end = State(end.side, end.tilt, end.rate, end.displacement, end.velocity, z, end.grip)
    return Stepped(end, stepped.turning_tilt, stepped.turning_displacement)
