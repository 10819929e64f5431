"""Results as plain JSON data."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from rockspec.declaring.fields import stored_fields
from rockspec.units import is_quantity, unit_text


def encode(value: Any) -> Any:
    if attrs.has(type(value)):
        return {field.name: encode(getattr(value, field.name)) for field in stored_fields(type(value))}
    if is_quantity(value):
        return {"value": encode(value.magnitude), "unit": unit_text(value.units)}
    if isinstance(value, Mapping):
        return {name: encode(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [encode(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def is_encoded_quantity(data: Any) -> bool:
    """And not a table whose entries a user happened to name so."""
    return isinstance(data, dict) and data.keys() == {"value", "unit"} and isinstance(data["unit"], str)
