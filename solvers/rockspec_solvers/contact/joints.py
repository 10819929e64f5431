"""Where bodies touch, and the impulses at all those points together, by Gauss-Seidel sweeps."""

import math

from rockspec.units import GRAVITY
from rockspec_solvers.contact.law import Reduced, impulse_for, reduced
from rockspec_solvers.contact.parts import Scene
from rockspec_solvers.contact.vectors import (
    Matrix,
    Vector,
    add_to,
    back,
    cross,
    dot,
    level_length,
    matrix,
    minus,
    plus,
    scaled,
    store,
    store_matrix,
    times,
    turned,
    vector,
)
from rockspec_solvers.numerics.compiling import Struct, inline, subroutine

BAND = 0.05  # times g Δt²: a point that is nearer than this touches. A wider band would damp small wobbles
MOST_SWEEPS = 60
SETTLED = 1e-3  # times g Δt: a sweep that changes no velocity by more is the last
FEW_POINTS = 8  # of a body with more, only those that are near the floor are followed
NEAR = 0.01  # of its span
STEEPEST_BASE = 0.1  # as a cosine


@inline
def band_of(step: float) -> float:
    return BAND * GRAVITY * step * step


@inline
def over_top(lower: Struct, upper: Struct, place: Vector) -> Vector:
    """A point of the upper body, from the middle of the lower one's top and in its axes."""
    offset = plus(minus(vector(upper.position), vector(lower.position)), times(matrix(upper.rotation), place))
    found = minus(back(matrix(lower.rotation), offset), vector(lower.base))
    return Vector(found.x, found.y, found.z - lower.height)


@inline
def within_top(lower: Struct, point: Vector) -> Vector:
    """The nearest point over the top, at the same height."""
    if lower.round:
        share = min(1.0, lower.half_width / max(level_length(point), 1e-300))
        return Vector(share * point.x, share * point.y, point.z)
    x = min(max(point.x, -lower.half_width), lower.half_width)
    return Vector(x, min(max(point.y, -lower.half_depth), lower.half_depth), point.z)


@inline
def _touching_at(lower: Struct, upper: Struct, place: Vector) -> Vector:
    """As `over_top`. Where the base overhangs, it rests on the edge below."""
    point = over_top(lower, upper, place)
    inside = within_top(lower, point)
    if inside.x == point.x and inside.y == point.y:
        return point
    axis = back(matrix(lower.rotation), times(matrix(upper.rotation), Vector(0.0, 0.0, 1.0)))
    rise = -dot(axis, minus(inside, point)) / max(axis.z, STEEPEST_BASE)
    return Vector(inside.x, inside.y, point.z + rise)


@inline
def _gap(scene: Scene, number: int, index: int) -> float:
    body, place = scene.bodies[number], vector(scene.points[index].place)
    if number == 1:
        return float(body.position[2] + dot(matrix(body.rotation).z, place))
    return _touching_at(scene.bodies[number - 1], body, place).z


@inline
def measure_gaps(scene: Scene, count: int) -> None:
    """Into the `next_gap` of each point that is near the floor."""
    for number in range(1, count):
        for entry in range(scene.bodies[number].first, scene.bodies[number].near_end):
            index = scene.points[entry].near
            scene.points[index].next_gap = _gap(scene, number, index)


@subroutine
def _list_near(scene: Scene, number: int, reach: float) -> None:
    body, least = scene.bodies[number], math.inf
    for index in range(body.first, body.end):
        scene.points[index].next_gap = _gap(scene, number, index)
        least = min(least, scene.points[index].next_gap)
    body.near_end, body.leeway = body.first, reach
    for index in range(body.first, body.end):
        point = scene.points[index]
        if point.gap > 0:  # one that has just been seated keeps its gap of exactly zero
            point.gap = point.next_gap
        if point.next_gap <= least + reach:
            scene.points[body.near_end].near = index
            body.near_end += 1


@inline
def watch_near(scene: Scene, count: int, duration: float) -> None:
    """Makes sure that no point which is left off the lists can become the lowest within this time."""
    for number in range(1, count):
        lower, upper = scene.bodies[number - 1], scene.bodies[number]
        if upper.end - upper.first > FEW_POINTS:
            spin = minus(vector(upper.spin), vector(lower.spin))
            movement = duration * math.sqrt(dot(spin, spin)) * upper.span
            if movement >= upper.leeway:
                _list_near(scene, number, max(NEAR * upper.span, 2 * movement))
            upper.leeway -= movement


@inline
def _response(body: Struct, arm: Vector, impulse: Vector) -> Vector:
    """The change in a point's velocity, from an impulse at that point."""
    linear = Vector(body.mobility[0] * impulse.x, body.mobility[1] * impulse.y, body.mobility[2] * impulse.z)
    return plus(linear, cross(times(matrix(body.spin_mobility), cross(arm, impulse)), arm))


@inline
def push(body: Struct, arm: Vector, impulse: Vector) -> None:
    linear = Vector(body.mobility[0] * impulse.x, body.mobility[1] * impulse.y, body.mobility[2] * impulse.z)
    add_to(body.velocity, linear)
    add_to(body.spin, times(matrix(body.spin_mobility), cross(arm, impulse)))


@inline
def _inward(body: Struct, arm: Vector) -> Vector:
    spin = vector(body.spin)
    return cross(spin, cross(spin, arm))


@inline
def _on_floor(contact: Struct, floor: Struct, body: Struct, place: Vector, ahead: float) -> Matrix:
    arm = times(matrix(body.rotation), place)
    store(contact.arm, arm)
    store(contact.drift, scaled(ahead, _inward(body, arm)))
    return Matrix(
        plus(_response(body, arm, Vector(1.0, 0.0, 0.0)), Vector(floor.mobility[0], 0.0, 0.0)),
        plus(_response(body, arm, Vector(0.0, 1.0, 0.0)), Vector(0.0, floor.mobility[1], 0.0)),
        _response(body, arm, Vector(0.0, 0.0, 1.0)),
    )


@inline
def _between(lower: Struct, upper: Struct, contact: Struct, direction: Vector) -> Vector:
    axes = matrix(lower.rotation)
    impulse = times(axes, direction)
    both = plus(_response(upper, vector(contact.arm), impulse), _response(lower, vector(contact.lower_arm), impulse))
    return back(axes, both)


@subroutine
def _on_body(contact: Struct, lower: Struct, upper: Struct, place: Vector, ahead: float) -> Matrix:
    axes, point = matrix(lower.rotation), _touching_at(lower, upper, place)
    lower_arm = times(axes, plus(vector(lower.base), Vector(point.x, point.y, point.z + lower.height)))
    arm = minus(plus(vector(lower.position), lower_arm), vector(upper.position))
    store(contact.arm, arm)
    store(contact.lower_arm, lower_arm)
    store(contact.drift, scaled(ahead, back(axes, minus(_inward(upper, arm), _inward(lower, lower_arm)))))
    return Matrix(
        _between(lower, upper, contact, Vector(1.0, 0.0, 0.0)),
        _between(lower, upper, contact, Vector(0.0, 1.0, 0.0)),
        _between(lower, upper, contact, Vector(0.0, 0.0, 1.0)),
    )


@inline
def _velocity(scene: Scene, contact: Struct) -> Vector:
    lower, upper = scene.bodies[contact.body - 1], scene.bodies[contact.body]
    found = plus(minus(vector(upper.velocity), vector(lower.velocity)), cross(vector(upper.spin), vector(contact.arm)))
    if contact.body > 1:
        found = back(matrix(lower.rotation), minus(found, cross(vector(lower.spin), vector(contact.lower_arm))))
    return plus(found, vector(contact.drift))


@inline
def _apply(scene: Scene, contact: Struct, impulse: Vector) -> None:
    lower = scene.bodies[contact.body - 1]
    if contact.body > 1:
        impulse = times(matrix(lower.rotation), impulse)
        push(lower, vector(contact.lower_arm), scaled(-1.0, impulse))
    elif lower.mobility[0]:
        add_to(lower.velocity, Vector(-lower.mobility[0] * impulse.x, -lower.mobility[1] * impulse.y, 0.0))
    push(scene.bodies[contact.body], vector(contact.arm), impulse)


@inline
def update_mobilities(scene: Scene, count: int) -> None:
    for number in range(1, count):
        body = scene.bodies[number]
        store_matrix(body.spin_mobility, turned(matrix(body.rotation), matrix(body.inverse_inertia)))


@inline
def _gather(scene: Scene, count: int, band: float, ahead: float) -> int:
    """Fills the contacts, and returns their number."""
    found = 0
    for number in range(1, count):
        lower, upper = scene.bodies[number - 1], scene.bodies[number]
        for entry in range(upper.first, upper.near_end):
            index = scene.points[entry].near
            point = scene.points[index]
            if point.gap > band:
                store(point.force, Vector(0.0, 0.0, 0.0))
                continue
            contact = scene.contacts[found]
            contact.body, contact.point = number, index
            if number == 1:
                mobility = _on_floor(contact, lower, upper, vector(point.place), ahead)
            else:
                mobility = _on_body(contact, lower, upper, vector(point.place), ahead)
            store_matrix(contact.mobility, mobility)
            for at, value in enumerate(reduced(mobility)):
                contact.reduced[at] = value
            found += 1
    return found


@inline
def _relax(scene: Scene, contact: Struct) -> float:
    """Solves one contact with the others as they are. Returns the square of the change in its velocity."""
    mobility, old, kept = matrix(contact.mobility), vector(contact.impulse), contact.reduced
    free = minus(_velocity(scene, contact), times(mobility, old))
    point = Reduced(kept[0], kept[1], kept[2], kept[3], kept[4], kept[5], kept[6])
    new = impulse_for(point, free, scene.bodies[contact.body].friction)
    if new.z == 0 and old.z == 0:
        return 0.0
    store(contact.impulse, new)
    _apply(scene, contact, minus(new, old))
    change = times(mobility, minus(new, old))
    return dot(change, change)


@subroutine
def resolve(scene: Scene, count: int, step: float, ahead: float, duration: float) -> None:
    """The impulses that serve for a time of twice `ahead`. Forces act for `duration`, which is 0 in an impact."""
    touching = _gather(scene, count, band_of(step), ahead)
    for index in range(touching):
        contact = scene.contacts[index]
        start = scaled(duration if touching > 1 else 0.0, vector(scene.points[contact.point].force))
        store(contact.impulse, start)
        if start.z:
            _apply(scene, contact, start)
    for _ in range(MOST_SWEEPS if touching > 1 else 1):
        change = 0.0
        for index in range(touching):
            change = max(change, _relax(scene, scene.contacts[index]))
        if change <= (SETTLED * GRAVITY * step) ** 2:
            break
    for index in range(touching):
        contact = scene.contacts[index]
        scene.bodies[contact.body].loaded |= contact.impulse[2] > 0
        if duration:
            store(scene.points[contact.point].force, scaled(1 / duration, vector(contact.impulse)))
