"""The forces of bolts and bearings in three dimensions."""

import math

from rockspec.units import GRAVITY
from rockspec_solvers.contact.joints import band_of, over_top, push
from rockspec_solvers.contact.parts import Scene, Setup
from rockspec_solvers.contact.records import Kick
from rockspec_solvers.contact.vectors import (
    Vector,
    add_to,
    dot,
    level_length,
    matrix,
    minus,
    plus,
    scaled,
    store,
    times,
    vector,
)
from rockspec_solvers.numerics.compiling import Struct, inline, subroutine
from rockspec_solvers.numerics.hysteresis import Hysteresis, slide

FARTHEST_PART = 0.2  # of the saturation: a bearing's movement is followed in parts of at most this


@inline
def _pull(body: Struct, point: Struct, stretch: float, band: float) -> float:
    """Over the bolt's strength."""
    if body.slack:
        point.z = max(point.z, stretch * body.per_yield - 1)
        return float(max(stretch * body.per_yield - point.z, 0.0))
    beta, gamma, power, saturation = body.loop[0], body.loop[1], body.loop[2], body.loop[3]
    law = Hysteresis(body.per_yield, beta, gamma, power, saturation, power == 1 and beta == gamma)
    point.z = slide(law, point.z, stretch - point.stretch, law.closed_form) if stretch > band else 0.0
    point.stretch = stretch
    return float(point.z)


@subroutine
def pull_bolts(scene: Scene, number: int, duration: float, step: float) -> bool:
    """Each is ductile in tension, and elastic up to its strength in shear. Returns whether one breaks."""
    lower, upper = scene.bodies[number - 1], scene.bodies[number]
    whole = upper.bolts
    for index in range(upper.first, upper.end):
        point = scene.points[index]
        if not point.bolted:
            continue
        moved = minus(over_top(lower, upper, vector(point.place)), Vector(point.home[0], point.home[1], 0.0))
        if moved.z * upper.per_yield >= upper.bolt_ductility or level_length(moved) * upper.per_yield > 1:
            point.bolted = False
            upper.bolts -= 1
            continue
        tension = upper.bolt_strength * _pull(upper, point, max(moved.z, 0.0), band_of(step))
        stiffness = upper.bolt_shear * upper.per_yield
        force = times(matrix(lower.rotation), Vector(stiffness * moved.x, stiffness * moved.y, tension))
        arm = times(matrix(upper.rotation), vector(point.place))
        push(upper, arm, scaled(-duration, force))
        push(lower, plus(arm, minus(vector(upper.position), vector(lower.position))), scaled(duration, force))
    return bool(upper.bolts < whole)


@inline
def bear(setup: Setup, scene: Scene, run: Struct, kick: Kick) -> None:
    """The kick on the isolator's base, and the force of its bearings, which is in proportion to their load."""
    base, mass = scene.bodies[0], 0.0
    for number in range(run.count):
        mass += scene.bodies[number].mass
    spring, friction = scaled(setup.isolator_stiffness, vector(base.position)), vector(run.bearing)
    force = plus(spring, scaled(setup.isolator_friction, friction))
    change = plus(scaled(mass / base.mass * max(kick.impulse.z, 0.0) / GRAVITY, force), kick.impulse)
    add_to(base.velocity, Vector(-change.x, -change.y, 0.0))


@inline
def _slope(law: Hysteresis, z: Vector, movement: Vector) -> Vector:
    """The Bouc-Wen law that is the same in every direction."""
    size, work = level_length(z), dot(z, movement)
    if not size:
        return movement
    power = 1 / size if law.n == 1 else math.pow(size, law.n - 2)
    return minus(movement, scaled(power * (law.beta * work + law.gamma * abs(work)), z))


@inline
def move_bearing(law: Hysteresis, run: Struct, distance: Vector) -> None:
    longest = FARTHEST_PART * law.saturation / (law.n * max(1.0, abs(law.beta - law.gamma) / (law.beta + law.gamma)))
    parts = min(math.ceil(level_length(distance) * law.per_yield / longest), 10_000)
    z = vector(run.bearing)
    for _ in range(parts):
        movement = scaled(law.per_yield / parts, distance)
        z = plus(z, _slope(law, plus(z, scaled(0.5, _slope(law, z, movement))), movement))
    store(run.bearing, z)
