"""The forces in a joint, in the frame of the lower body's top face.

The contact points lie on spokes from the centre of the upper face. A spoke ends at the edge of either face, and carries
area as its length squared. So the points stay within the overlap, which shrinks as the drums slide.
The loops are kept short: the processor then overlaps the divisions and roots of one spoke with those of the next.
"""

import math
from typing import NamedTuple

from rockspec.units import Array
from rockspec_solvers.column.lanes import (
    FORCE,
    LANES,
    POSITION,
    SPIN,
    TORQUE,
    VELOCITY,
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    Vector,
    cross,
    get,
    into_frame,
    out_of_frame,
    plus,
    put,
    times,
    zero,
)
from rockspec_solvers.numerics.compiling import Struct, inline
from rockspec_solvers.numerics.packs import Packs, any_of, packed, where

# Of an edge of the lower face: its normal over its distance, along the upper face's axes and then in the lower's frame.
ALONG_X, ALONG_Y, NORMAL_X, NORMAL_Y, EDGE_SIZE = range(0, 5 * LANES, LANES)
# Of a spoke: its tip, the lean of its normal, its area, the slip in one step at the centre, and what the tip adds.
TIP, LEAN_X, LEAN_Y, AREA, SLIP_X, SLIP_Y, MORE_X, MORE_Y, SPOKE_SIZE = 0, *range(3 * LANES, 11 * LANES, LANES)
POINT_SIZE = 2 * LANES  # the shear force


class Face(NamedTuple):
    """The upper face: its centre, two of its axes, and its motion."""

    centre: Vector
    x: Vector
    y: Vector
    velocity: Vector
    spin: Vector


class Ending(NamedTuple):
    """The edge that ends a spoke: its normal over its distance, and the joint's radius over the spoke's length."""

    x: float
    y: float
    shortness: float


class Energies(NamedTuple):
    """Twice the work of shear in one step, and twice the energy of the normal springs."""

    shearing: float
    stored: float


@inline
def relative_motion(level: Struct, lower: Packs, upper: Packs) -> Face:
    arm = times(-level.below, get(upper + Z_AXIS))
    reach = plus(plus(get(upper + POSITION), -1.0, get(lower + POSITION)), 1.0, arm)
    own_spin, lower_spin = get(upper + SPIN), get(lower + SPIN)
    velocity = plus(get(upper + VELOCITY), 1.0, cross(own_spin, arm))
    velocity = plus(velocity, -1.0, plus(get(lower + VELOCITY), 1.0, cross(lower_spin, reach)))
    centre = into_frame(lower, reach)
    return Face(
        Vector(centre.x, centre.y, centre.z - level.lower_above),
        into_frame(lower, get(upper + X_AXIS)),
        into_frame(lower, get(upper + Y_AXIS)),
        into_frame(lower, velocity),
        into_frame(lower, plus(own_spin, -1.0, lower_spin)),
    )


@inline
def locate_edge(level: Struct, face: Face, x: float, y: float, edge: Packs) -> None:
    nearness = level.radius / max(level.lower_apothem - face.centre.x * x - face.centre.y * y, 1e-3 * level.radius)
    edge[ALONG_X] = nearness * (face.x.x * x + face.x.y * y)
    edge[ALONG_Y] = nearness * (face.y.x * x + face.y.y * y)
    edge[NORMAL_X], edge[NORMAL_Y] = nearness * x, nearness * y


@inline
def nearly_aligned(level: Struct, face: Face, near: float, far: float) -> bool:
    """Whether, in every lane, each spoke must end at one of the two edges beside it.

    `near` and `far` are the cosines from a spoke to the normals of those edges, and of the next ones.
    """
    apothem, offset = level.lower_apothem, abs(face.centre.x) + abs(face.centre.y)
    turned = abs(face.x.x - 1) + abs(face.x.y) + abs(face.y.x) + abs(face.y.y - 1)
    aligned = (offset < apothem / 2) & ((near - turned) * (apothem - offset) > (far + turned) * (apothem + offset))
    return not any_of(not aligned)


@inline
def endless() -> Ending:
    return Ending(packed(0.0), packed(0.0), packed(0.0))


@inline
def nearer(ending: Ending, x: float, y: float, edge: Packs) -> Ending:
    """Of two, along the spoke in the direction x, y."""
    shortness = x * edge[ALONG_X] + y * edge[ALONG_Y]
    is_nearer = shortness > ending.shortness
    return Ending(
        where(is_nearer, edge[NORMAL_X], ending.x),
        where(is_nearer, edge[NORMAL_Y], ending.y),
        max(ending.shortness, shortness),
    )


@inline
def aim_spoke(
    radius: float, face: Face, x: float, y: float, ending: Ending, least: float, step: float, spoke: Packs
) -> None:
    """`least` is the spoke's shortness where the upper face ends it."""
    length = 1 / max(ending.shortness, least)
    tip = times(length, plus(times(radius * x, face.x), radius * y, face.y))
    # Across the lower face's edge, the contact's normal is at right angles to that edge and to the spoke.
    lean = where(ending.shortness > least, -tip.z * (1 / radius), 0.0)
    lean_x, lean_y, middle, outward = lean * ending.x, lean * ending.y, face.velocity, cross(face.spin, tip)
    put(spoke + TIP, tip)
    spoke[LEAN_X], spoke[LEAN_Y], spoke[AREA] = lean_x, lean_y, length * length
    spoke[SLIP_X] = step * (middle.x - lean_x * middle.z)
    spoke[SLIP_Y] = step * (middle.y - lean_y * middle.z)
    spoke[MORE_X] = step * (outward.x - lean_x * outward.z)
    spoke[MORE_Y] = step * (outward.y - lean_y * outward.z)


@inline
def _press_point(
    level: Struct, gap: float, spoke: Packs, share: float, weight: float, shear: Packs, sums: Energies
) -> tuple[Vector, Energies]:
    """The point at `share` of the spoke's length: a spring without tension, and one that slips by Coulomb's law."""
    area, closure = spoke[AREA], max(-gap - share * get(spoke + TIP).z, 0.0)
    pressure, spring = weight * level.normal_stiffness * area * closure, weight * level.shear_stiffness * area
    by_x = spoke[SLIP_X] + share * spoke[MORE_X]
    by_y = spoke[SLIP_Y] + share * spoke[MORE_Y]
    old_x, old_y = shear[0], shear[LANES]
    x, y = old_x - spring * by_x, old_y - spring * by_y
    kept = min(1.0, level.friction * pressure / math.sqrt(x * x + y * y + 1e-200))
    force = Vector(kept * x, kept * y, pressure)
    shear[0], shear[LANES] = force.x, force.y
    shearing = sums.shearing - ((old_x + force.x) * by_x + (old_y + force.y) * by_y)
    return force, Energies(shearing, sums.stored + pressure * closure)


@inline
def _leaning(force: Vector, x: float, y: float) -> Vector:
    """From shear and pressure at a contact with the normal (x, y, 1)."""
    return Vector(force.x + x * force.z, force.y + y * force.z, force.z - x * force.x - y * force.y)


@inline
def press_spoke(
    level: Struct, gap: float, rings: Array, spoke: Packs, shears: Packs, sums: Energies
) -> tuple[Vector, Vector, Energies]:
    """The force of its points, and their moment about the centre, where the joint is open by `gap`."""
    total = levered = zero()
    for ring in range(len(rings)):
        share, shear = rings[ring, 0], shears + ring * POINT_SIZE
        force, sums = _press_point(level, gap, spoke, share, rings[ring, 1], shear, sums)
        total, levered = plus(total, 1.0, force), plus(levered, share, force)
    x, y = spoke[LEAN_X], spoke[LEAN_Y]
    return _leaning(total, x, y), cross(get(spoke + TIP), _leaning(levered, x, y)), sums


@inline
def pass_loads(level: Struct, lower: Packs, upper: Packs, load: Vector, moment: Vector) -> None:
    """The upper body's loads begin here, and the lower one's are completed."""
    force, arm = out_of_frame(lower, load), times(-level.below, get(upper + Z_AXIS))
    torque = plus(out_of_frame(lower, moment), 1.0, cross(arm, force))
    apart = plus(get(upper + POSITION), -1.0, get(lower + POSITION))
    put(upper + FORCE, force)
    put(upper + TORQUE, torque)
    put(lower + FORCE, plus(get(lower + FORCE), -1.0, force))
    put(lower + TORQUE, plus(get(lower + TORQUE), -1.0, plus(torque, 1.0, cross(apart, force))))
