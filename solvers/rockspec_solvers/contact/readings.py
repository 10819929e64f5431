"""What is read off the bodies: tilt, slide, twist and clearance, and whether one has fallen."""

import math
from typing import NamedTuple

from rockspec.units import GRAVITY
from rockspec_solvers.contact.joints import over_top, within_top
from rockspec_solvers.contact.parts import Scene, Setup
from rockspec_solvers.contact.vectors import Vector, back, dot, level_length, matrix, minus, times, vector
from rockspec_solvers.numerics.compiling import Struct, inline, subroutine

LEAST_LEAN = 2e-5  # rad; a body has lifted once it leans more
LEAST_SLIDE = 1e-4  # m; likewise for sliding, and for leaving the floor


class Footprint(NamedTuple):
    """Where a base would lie on the body below, if it were set upright about its lowest point."""

    x: float
    y: float
    twist_cosine: float  # of half the twist
    twist_sine: float


@inline
def footprint(scene: Scene, number: int) -> Footprint:
    lower, upper = scene.bodies[number - 1], scene.bodies[number]
    own, other = upper.turn, lower.turn
    w = other[0] * own[0] + other[1] * own[1] + other[2] * own[2] + other[3] * own[3]
    z = other[0] * own[3] - other[1] * own[2] + other[2] * own[1] - other[3] * own[0]
    inverse = 1 / math.sqrt(w * w + z * z)
    w, z = inverse * w, inverse * z
    cosine, sine = w * w - z * z, 2 * w * z
    place = vector(scene.points[upper.lowest].place)
    pivot, own_place = over_top(lower, upper, place), minus(place, vector(upper.base))
    x = pivot.x - cosine * own_place.x + sine * own_place.y
    return Footprint(x, pivot.y - sine * own_place.x - cosine * own_place.y, w, z)


@inline
def _lean(body: Struct) -> float:
    """The sine of its tilt."""
    return math.sqrt(body.rotation[2] ** 2 + body.rotation[5] ** 2)


@inline
def tilt_of(body: Struct) -> float:
    return math.atan2(_lean(body), body.rotation[8])


@inline
def _room(body: Struct, place: Footprint) -> float:
    """What its slide, lean and twist take."""
    slide = math.sqrt(place.x**2 + place.y**2)
    return float(slide + body.height * _lean(body) + 2 * abs(place.twist_sine) * body.sweep)


@inline
def _room_below(setup: Setup, scene: Scene) -> float:
    room = level_length(vector(scene.bodies[0].position))
    for number in range(1, setup.watched):
        room += _room(scene.bodies[number], footprint(scene, number))
    return room


@subroutine
def note_peaks(setup: Setup, scene: Scene, run: Struct, outcome: Struct, time: float) -> None:
    body, place = scene.bodies[setup.watched], footprint(scene, setup.watched)
    if body.rotation[8] < run.least_upright:
        run.least_upright = body.rotation[8]
        outcome.peak_rotation = max(outcome.peak_rotation, tilt_of(body))
        if outcome.peak_rotation > LEAST_LEAN:
            outcome.uplift_time = min(outcome.uplift_time, time)
    if setup.isolated:
        outcome.peak_displacement = max(outcome.peak_displacement, level_length(vector(scene.bodies[0].position)))
    outcome.peak_slide = max(outcome.peak_slide, math.sqrt(place.x**2 + place.y**2))
    outcome.clearance = max(outcome.clearance, _room_below(setup, scene) + _room(body, place))
    if body.bolts < body.end - body.first:  # whole bolts give a little, which is no sliding
        if outcome.peak_slide > LEAST_SLIDE:
            outcome.sliding_time = min(outcome.sliding_time, time)
        if scene.points[body.lowest].gap > LEAST_SLIDE:
            outcome.flight_time = min(outcome.flight_time, time)


@subroutine
def write_row(setup: Setup, scene: Scene, row: Struct) -> None:
    body, base, place = scene.bodies[setup.watched], scene.bodies[0], footprint(scene, setup.watched)
    row.rotation, row.angular_velocity = tilt_of(body), level_length(vector(body.spin))
    row.displacement, row.velocity = level_length(vector(base.position)), level_length(vector(base.velocity))
    row.x, row.y, row.twist = place.x, place.y, 2 * math.atan2(place.twist_sine, place.twist_cosine)
    row.lift, row.clearance = scene.points[body.lowest].gap, _room_below(setup, scene) + _room(body, place)


@inline
def first_fallen(scene: Scene, count: int) -> int:
    """The lowest body that is past saving, or whose base has its middle past the edge below; `count` if none."""
    for number in range(1, count):
        lower, upper = scene.bodies[number - 1], scene.bodies[number]
        if not upper.rotation[8] > upper.fallen_cosine:
            return number
        if number > 1:
            place = footprint(scene, number)
            middle = Vector(place.x, place.y, 0.0)
            outside = level_length(minus(within_top(lower, middle), middle)) > 0
            if outside or over_top(lower, upper, Vector(0.0, 0.0, 0.0)).z < 0:
                return number
    return count


@subroutine
def could_topple(scene: Scene, count: int) -> bool:
    """Whether the bodies have the energy that the least stable of them needs."""
    energy, level, barrier = 0.0, 0.0, math.inf
    for number in range(1, count):
        body = scene.bodies[number]
        velocity = minus(vector(body.velocity), vector(scene.bodies[0].velocity))
        spin = back(matrix(body.rotation), vector(body.spin))
        energy += (body.mass * dot(velocity, velocity) + dot(spin, times(matrix(body.inertia), spin))) / 2
        energy += body.mass * GRAVITY * (body.position[2] - level + body.base[2])
        level, barrier = level + body.height, min(barrier, body.barrier)
    return energy >= barrier
