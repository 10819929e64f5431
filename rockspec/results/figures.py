"""Numbers, arrays and bounds as results hold them."""

import math
from typing import Any, Generic, TypeVar

import numpy as np
from attrs import frozen

from rockspec.declaring.fields import stored
from rockspec.units import Quantity

T = TypeVar("T")


def estimate(value: float | None, unit: str | None = None) -> Any:
    """A number or quantity for a result; None for what is not finite."""
    if value is None or not math.isfinite(value):
        return None
    return float(value) if unit is None else Quantity(float(value), unit)


def series(values: Any, unit: str | None = None) -> Any:
    """A read-only array for a result."""
    array = np.array(values)
    array.flags.writeable = False
    return array if unit is None else Quantity(array, unit)


@frozen
class Bounds(Generic[T]):
    """Confidence bounds. An end is null where the data set no limit."""

    lower: T | None = stored("The lower end.")
    upper: T | None = stored("The upper end.")


def bounds(lower: float, upper: float, unit: str | None = None) -> Bounds[Any]:
    return Bounds(estimate(lower, unit), estimate(upper, unit))
