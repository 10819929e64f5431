"""How histories lie side by side, and the vector algebra on them.

An array is made of rows, with one entry a lane. The rows are at constant offsets, so that a loop over the lanes
compiles to vector instructions. A vector takes three rows.
"""

from typing import NamedTuple

from rockspec.units import Array
from rockspec_solvers.numerics.compiling import inline

LANES = 16

# A body: its axes are the columns of its rotation; its momentum is angular; all are in the ground's frame.
POSITION, VELOCITY, MOMENTUM, SPIN, FORCE, TORQUE, X_AXIS, Y_AXIS, Z_AXIS, TURN = range(0, 30, 3)
TURN_COSINE, BODY_ROWS = 30, 31  # with TURN, the quaternion

# Sums over a whole column. Work adds up over time; the energy is that of the last step.
GROUND_WORK, SHEAR_WORK, BODY_ENERGY, SUM_ROWS = range(4)


class Vector(NamedTuple):
    x: float
    y: float
    z: float


@inline
def get(rows: Array, row: int, lane: int) -> Vector:
    return Vector(rows[row * LANES + lane], rows[(row + 1) * LANES + lane], rows[(row + 2) * LANES + lane])


@inline
def put(rows: Array, row: int, lane: int, a: Vector) -> None:
    rows[row * LANES + lane], rows[(row + 1) * LANES + lane], rows[(row + 2) * LANES + lane] = a.x, a.y, a.z


@inline
def plus(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor b."""
    return Vector(a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z)


@inline
def times(factor: float, a: Vector) -> Vector:
    return Vector(factor * a.x, factor * a.y, factor * a.z)


@inline
def add(rows: Array, row: int, lane: int, factor: float, a: Vector) -> None:
    put(rows, row, lane, plus(get(rows, row, lane), factor, a))


@inline
def dot(a: Vector, b: Vector) -> float:
    return a.x * b.x + a.y * b.y + a.z * b.z


@inline
def cross(a: Vector, b: Vector) -> Vector:
    return Vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


@inline
def into_frame(body: Array, lane: int, a: Vector) -> Vector:
    return Vector(dot(get(body, X_AXIS, lane), a), dot(get(body, Y_AXIS, lane), a), dot(get(body, Z_AXIS, lane), a))


@inline
def out_of_frame(body: Array, lane: int, a: Vector) -> Vector:
    return plus(plus(times(a.x, get(body, X_AXIS, lane)), a.y, get(body, Y_AXIS, lane)), a.z, get(body, Z_AXIS, lane))
