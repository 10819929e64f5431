"""Numbers, arrays and bounds as results hold them."""

import math
from typing import Generic, TypeVar, overload

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from rockspec.declaring.fields import stored
from rockspec.units import Array, Quantity, with_unit

T = TypeVar("T")


@overload
def estimate(value: float | None) -> float | None: ...
@overload
def estimate(value: float | None, unit: str | None) -> Quantity: ...
def estimate(value: float | None, unit: str | None = None) -> Quantity | float | None:
    """A number or quantity for a result; None for what is not finite."""
    if value is None or not math.isfinite(value):
        return None
    return float(value) if unit is None else with_unit(float(value), unit)


@overload
def series(values: ArrayLike) -> Array: ...
@overload
def series(values: ArrayLike, unit: str | None) -> Quantity: ...
def series(values: ArrayLike, unit: str | None = None) -> Quantity | Array:
    """A read-only array for a result."""
    array = np.array(values)
    array.flags.writeable = False
    return array if unit is None else with_unit(array, unit)


def probability_within(years: float, annual_rate: float) -> float:
    """Of at least one event of a Poisson process."""
    return -math.expm1(-annual_rate * years)


@frozen
class Bounds(Generic[T]):
    """Confidence bounds. An end is null where the data set no limit."""

    lower: T | None = stored("The lower end.")
    upper: T | None = stored("The upper end.")


def bounds(lower: float, upper: float, unit: str | None = None) -> Bounds[Quantity]:
    return Bounds(estimate(lower, unit), estimate(upper, unit))
