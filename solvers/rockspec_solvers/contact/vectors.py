"""Vectors and matrices of three, as values that stay in registers."""

import math
from typing import NamedTuple

from rockspec.units import Array
from rockspec_solvers.numerics.compiling import inline


class Vector(NamedTuple):
    x: float
    y: float
    z: float


class Matrix(NamedTuple):
    """By rows."""

    x: Vector
    y: Vector
    z: Vector


@inline
def vector(values: Array) -> Vector:
    return Vector(values[0], values[1], values[2])


@inline
def store(values: Array, new: Vector) -> None:
    values[0], values[1], values[2] = new.x, new.y, new.z


@inline
def matrix(values: Array) -> Matrix:
    """From nine values, row by row."""
    first, second = Vector(values[0], values[1], values[2]), Vector(values[3], values[4], values[5])
    return Matrix(first, second, Vector(values[6], values[7], values[8]))


@inline
def store_matrix(values: Array, new: Matrix) -> None:
    values[0], values[1], values[2] = new.x
    values[3], values[4], values[5] = new.y
    values[6], values[7], values[8] = new.z


@inline
def plus(one: Vector, other: Vector) -> Vector:
    return Vector(one.x + other.x, one.y + other.y, one.z + other.z)


@inline
def minus(one: Vector, other: Vector) -> Vector:
    return Vector(one.x - other.x, one.y - other.y, one.z - other.z)


@inline
def scaled(factor: float, one: Vector) -> Vector:
    return Vector(factor * one.x, factor * one.y, factor * one.z)


@inline
def add_to(values: Array, change: Vector) -> None:
    store(values, plus(vector(values), change))


@inline
def dot(one: Vector, other: Vector) -> float:
    return one.x * other.x + one.y * other.y + one.z * other.z


@inline
def cross(one: Vector, other: Vector) -> Vector:
    return Vector(
        one.y * other.z - one.z * other.y, one.z * other.x - one.x * other.z, one.x * other.y - one.y * other.x
    )


@inline
def level_length(one: Vector) -> float:
    """Of its horizontal part."""
    return math.sqrt(one.x * one.x + one.y * one.y)


@inline
def times(rows: Matrix, one: Vector) -> Vector:
    return Vector(dot(rows.x, one), dot(rows.y, one), dot(rows.z, one))


@inline
def back(rows: Matrix, one: Vector) -> Vector:
    """The transpose times a vector, which undoes a rotation."""
    return plus(plus(scaled(one.x, rows.x), scaled(one.y, rows.y)), scaled(one.z, rows.z))


@inline
def rotation_of(w: float, x: float, y: float, z: float) -> Matrix:
    """From a unit quaternion."""
    return Matrix(
        Vector(1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        Vector(2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
        Vector(2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
    )


@inline
def turned(rotation: Matrix, tensor: Matrix) -> Matrix:
    """A symmetric tensor of a body, in the axes of the floor."""
    first, second, third = times(tensor, rotation.x), times(tensor, rotation.y), times(tensor, rotation.z)
    return Matrix(times(rotation, first), times(rotation, second), times(rotation, third))
