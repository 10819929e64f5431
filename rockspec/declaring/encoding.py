"""Results as plain JSON data."""

from collections.abc import Mapping
from typing import TypedDict, TypeGuard

import attrs
import numpy as np

from rockspec.declaring.fields import stored_fields
from rockspec.units import is_quantity, unit_text


class EncodedQuantity(TypedDict):
    value: float | list[float]
    unit: str


def encode(value: object) -> object:
    if attrs.has(type(value)):
        return encode_table(value)
    if is_quantity(value):
        return {"value": encode(value.magnitude), "unit": unit_text(value.units)}
    if isinstance(value, Mapping):
        return {name: encode(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [encode(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def encode_table(result: object) -> dict[str, object]:
    return {field.name: encode(getattr(result, field.name)) for field, _ in stored_fields(type(result))}


def is_encoded_quantity(data: object) -> TypeGuard[EncodedQuantity]:
    """And not a table whose entries a user happened to name so."""
    return isinstance(data, dict) and data.keys() == {"value", "unit"} and isinstance(data["unit"], str)


def is_number(data: object) -> TypeGuard[float]:
    """And not true or false."""
    return type(data) in (int, float)
