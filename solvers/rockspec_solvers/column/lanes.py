"""How histories lie side by side, and the vector algebra on them.

An array is made of rows, with one entry a lane, and a kernel takes a pack of lanes at a time. A vector takes three
rows. The names below say where their rows start.
"""

from typing import NamedTuple

from rockspec.units import Array
from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.numerics.packs import Packs, packed

LANES = 8  # on every machine, since the workers of a cluster share states

# A body: its axes are the columns of its rotation; its momentum is angular; all are in the ground's frame.
POSITION, VELOCITY, MOMENTUM, SPIN, FORCE, TORQUE, X_AXIS, Y_AXIS, Z_AXIS, TURN = range(0, 30 * LANES, 3 * LANES)
TURN_COSINE, BODY_SIZE = 30 * LANES, 31 * LANES  # with TURN, the quaternion

# Sums over a whole column. Work adds up over time; the energy is that of the last step.
GROUND_WORK, SHEAR_WORK, BODY_ENERGY, SUM_SIZE = range(0, 4 * LANES, LANES)


class Vector(NamedTuple):
    x: float
    y: float
    z: float


def rows_of(array: Array, start: int, count: int = 3) -> Array:
    """A view of some rows, with the lanes as the last axis."""
    return array.reshape(*array.shape[:-1], -1, LANES)[..., start // LANES : start // LANES + count, :]


@inline
def get(rows: Packs) -> Vector:
    return Vector(rows[0], rows[LANES], rows[2 * LANES])


@inline
def put(rows: Packs, a: Vector) -> None:
    rows[0], rows[LANES], rows[2 * LANES] = a.x, a.y, a.z


@inline
def zero() -> Vector:
    return Vector(packed(0.0), packed(0.0), packed(0.0))


@inline
def plus(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor b."""
    return Vector(a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z)


@inline
def times(factor: float, a: Vector) -> Vector:
    return Vector(factor * a.x, factor * a.y, factor * a.z)


@inline
def dot(a: Vector, b: Vector) -> float:
    return a.x * b.x + a.y * b.y + a.z * b.z


@inline
def cross(a: Vector, b: Vector) -> Vector:
    return Vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


@inline
def into_frame(body: Packs, a: Vector) -> Vector:
    return Vector(dot(get(body + X_AXIS), a), dot(get(body + Y_AXIS), a), dot(get(body + Z_AXIS), a))


@inline
def out_of_frame(body: Packs, a: Vector) -> Vector:
    return plus(plus(times(a.x, get(body + X_AXIS)), a.y, get(body + Y_AXIS)), a.z, get(body + Z_AXIS))
