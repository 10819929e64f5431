"""While all bodies lie flat on each other they move as one, and need no sweeps."""

import math

from rockspec.units import GRAVITY
from rockspec_solvers.contact.joints import band_of, over_top, within_top
from rockspec_solvers.contact.parts import Scene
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

STILL = 0.02  # times g Δt: bodies that move more slowly against each other may be laid flat


@inline
def nearly_still(scene: Scene, count: int, step: float) -> bool:
    slowest = (STILL * GRAVITY * step) ** 2
    for number in range(1, count):
        body = scene.bodies[number]
        spin, apart = vector(body.spin), minus(vector(body.velocity), vector(scene.bodies[1].velocity))
        if dot(spin, spin) * body.height**2 + dot(apart, apart) + body.velocity[2] ** 2 > slowest:
            return False
    return True


@inline
def _support(scene: Scene, number: int, index: int, centre: Vector) -> Vector:
    """Where a point rests, from a centre of mass."""
    lower, upper = scene.bodies[number - 1], scene.bodies[number]
    point = within_top(lower, over_top(lower, upper, vector(scene.points[index].place)))
    own = plus(vector(lower.base), Vector(point.x, point.y, lower.height))
    return minus(plus(vector(lower.position), times(matrix(lower.rotation), own)), centre)


@inline
def _polygon(scene: Scene, number: int, centre: Vector, band: float) -> None:
    """The edges between the points that touch. Those go round the centre, so a load within all of them is held."""
    body, previous, touching = scene.bodies[number], 0, 0
    for entry in range(body.first, body.near_end):
        if scene.points[scene.points[entry].near].gap <= band:
            previous, touching = scene.points[entry].near, touching + 1
    for entry in range(body.first, body.near_end if touching >= 3 else body.first):
        index = scene.points[entry].near
        if scene.points[index].gap > band:
            continue
        start, end = _support(scene, number, previous, centre), _support(scene, number, index, centre)
        length = level_length(minus(end, start))
        if length:
            x, y = (end.y - start.y) / length, (start.x - end.x) / length
            store(scene.points[entry].edge, Vector(x, y, x * start.x + y * start.y))
            body.lever = -start.z
        previous = index


@inline
def _strip(scene: Scene, number: int, centre: Vector, band: float) -> None:
    """Of a body that rocks in one plane: the two edges across that plane."""
    body, ahead, behind = scene.bodies[number], -math.inf, -math.inf
    heading = Vector(body.heading[0], body.heading[1], 0.0)
    for entry in range(body.first, body.near_end):
        if scene.points[scene.points[entry].near].gap <= band:
            point = _support(scene, number, scene.points[entry].near, centre)
            ahead, behind, body.lever = max(ahead, dot(point, heading)), max(behind, -dot(point, heading)), -point.z
    if ahead + behind > 0:
        store(scene.points[body.first].edge, Vector(heading.x, heading.y, ahead))
        store(scene.points[body.first + 1].edge, Vector(-heading.x, -heading.y, behind))


@subroutine
def find_edges(scene: Scene, count: int, step: float) -> bool:
    """Of the area on which each joint rests. Returns whether every joint has its load within one."""
    mass, moment = 0.0, Vector(0.0, 0.0, 0.0)
    for number in range(count - 1, 0, -1):
        body = scene.bodies[number]
        mass += body.mass
        moment = plus(moment, scaled(body.mass, vector(body.position)))
        for entry in range(body.first, body.near_end):
            store(scene.points[entry].edge, Vector(0.0, 0.0, math.inf))
        if body.heading[0] or body.heading[1]:
            _strip(scene, number, scaled(1 / mass, moment), band_of(step))
        else:
            _polygon(scene, number, scaled(1 / mass, moment), band_of(step))
        body.margin = math.inf
        for entry in range(body.first, body.near_end):
            body.margin = min(body.margin, scene.points[entry].edge[2])
        if not 0 < body.margin < math.inf:
            return False
    return True


@inline
def holds(scene: Scene, count: int, load: Vector) -> bool:
    """Whether every joint carries a load per unit mass without slipping or tipping."""
    along = level_length(load) * (1 - 1e-12)
    for number in range(1, count):
        body = scene.bodies[number]
        if along > body.friction * load.z:
            return False
        if body.lever * along <= body.margin * load.z:
            continue
        for entry in range(body.first, body.near_end):
            edge = vector(scene.points[entry].edge)
            if -body.lever * (edge.x * load.x + edge.y * load.y) > edge.z * load.z:
                return False
    return True


@inline
def moves_as_one(scene: Scene, run: Struct, kick: Vector, step: float) -> bool:
    """Takes the step if the bodies stay flat: at rest on their base, or sliding on it. That has had its kick."""
    base, lowest, mass = scene.bodies[0], scene.bodies[1], 0.0
    for number in range(1, run.count):
        mass += scene.bodies[number].mass
    free, share = minus(vector(lowest.velocity), kick), mass * base.mobility[0]
    stopping = scaled(1 / (1 + share), minus(vector(base.velocity), free))
    needed, most = level_length(stopping), lowest.friction * kick.z
    stuck = needed <= most
    if not stuck and (lowest.bolts or most <= 0):
        return False
    friction = scaled(1.0 if stuck else most / needed, Vector(stopping.x, stopping.y, 0.0))
    if not holds(scene, run.count, Vector(friction.x, friction.y, kick.z)):
        return False
    add_to(base.velocity, scaled(-share, friction))
    velocity = vector(base.velocity) if stuck else Vector(free.x + friction.x, free.y + friction.y, 0.0)
    add_to(base.position, scaled(step, vector(base.velocity)))
    for number in range(1, run.count):
        body = scene.bodies[number]
        store(body.velocity, velocity)
        store(body.spin, Vector(0.0, 0.0, 0.0))
        add_to(body.position, scaled(step, velocity))
    run.stuck = stuck
    return True
