"""What a result is expected to be."""

from typing import TypeAlias

import numpy as np
from attrs import frozen

from rockspec.declaring.forms import Leaf
from rockspec.declaring.keys import key, text
from rockspec.declaring.specs import Spec
from rockspec.errors import InputError, quoted
from rockspec.units import finite, is_quantity, quantity_text, split_quantity

Expected: TypeAlias = bool | float | str | tuple["Expected", ...]


def _to_amount(value: object) -> int | float | str:
    """A number, or a quantity as text: its unit can be read only once the result's dimension is known."""
    if is_quantity(value):
        value = quantity_text(type(value)(finite(value.magnitude), value.units))
    if isinstance(value, str):
        finite(split_quantity(value)[0])
        return value
    number = finite(value)
    return int(value) if isinstance(value, int | np.integer) else number


def _to_value(value: object, *, nested: bool = False) -> Expected:
    if isinstance(value, bool | str):
        return value
    if isinstance(value, list | tuple | np.ndarray) and not nested:
        return tuple(_to_value(item, nested=True) for item in value)
    return _to_amount(value)


def _to_tolerance(value: object) -> int | float | str:
    amount = _to_amount(value)
    if (split_quantity(amount)[0] if isinstance(amount, str) else amount) < 0:
        raise InputError(f"must not be negative, not {quoted(value)}")
    return amount


_AMOUNT = Leaf("number or quantity", {"type": ["number", "string"]}, _to_amount)
TOLERANCE = Leaf("percentage, number or quantity", {"type": ["number", "string"]}, _to_tolerance)
_VALUE = Leaf(
    "number, quantity, text, true or false, or a list of these",
    {"type": ["number", "string", "boolean", "array"]},
    _to_value,
    lambda value: list(value) if isinstance(value, tuple) else value,
)


@frozen(kw_only=True)
class Expectation(Spec):
    """A claim that `rockspec check` tests. Give `value`, or one or both of `at_least` and `at_most`."""

    result: str = text(doc="Dotted path under `results`. A number in it indexes a list, from 0.")
    value: Expected | None = key(_VALUE, doc="The expected value.", default=None)
    tolerance: float | str | None = key(
        TOLERANCE, doc="A share of `value` if in %, otherwise a difference. Without it, equality.", default=None
    )
    at_least: float | str | None = key(_AMOUNT, doc="The lowest value accepted.", default=None)
    at_most: float | str | None = key(_AMOUNT, doc="The highest value accepted.", default=None)

    def __attrs_post_init__(self) -> None:
        if (self.value is None) == (self.at_least is None and self.at_most is None):
            raise InputError("give either value, or at_least and at_most (one or both)")
        if self.tolerance is not None and self.value is None:
            raise InputError("applies only to value", "tolerance")
