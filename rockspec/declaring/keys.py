"""Field helpers: each declares a key's form, bounds, default and description in one place."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import NamedTuple, TypeVar, cast

import attrs
import numpy as np

from rockspec import units
from rockspec.declaring.forms import Choice, Form, Leaf, Schema, to_text
from rockspec.errors import InputError, located, quoted
from rockspec.units import DIMENSIONS, Quantity

MOST_SAMPLES = 2_000_000
T = TypeVar("T")


def key(form: Form[T], *, doc: str, default: object = attrs.NOTHING) -> T:
    """A field of any form. A default of None makes it optional. To a type checker it is the value that it holds."""

    def convert(value: object, field: attrs.Attribute[object]) -> T | None:
        if value is None and default is None:
            return None
        with located(field.name):
            return form.convert(value)

    field = attrs.field(
        default=default,
        converter=attrs.Converter(convert, takes_field=True),
        eq=lambda value: None if value is None else form.identity(value),
        metadata={"form": form, "doc": doc},
    )
    return cast(T, field)


class Bound(NamedTuple):
    """A condition on a number, in words and in JSON Schema."""

    words: str
    holds: Callable[[float], bool]
    schema: Schema


def at_least(limit: float) -> Bound:
    return Bound(f"at least {limit:,}", lambda value: value >= limit, {"minimum": limit})


def at_most(limit: float) -> Bound:
    return Bound(f"at most {limit:,}", lambda value: value <= limit, {"maximum": limit})


def below(limit: float) -> Bound:
    return Bound(f"below {limit:,}", lambda value: value < limit, {"exclusiveMaximum": limit})


positive = Bound("positive", lambda value: value > 0, {"exclusiveMinimum": 0})
nonzero = Bound("other than zero", lambda value: value != 0, {"not": {"const": 0}})


def _check(value: float, bounds: tuple[Bound, ...], given: object) -> None:
    for bound in bounds:
        if not bound.holds(value):
            raise InputError(f"must be {bound.words}, not {given}")


def _summary(label: str, bounds: tuple[Bound, ...]) -> str:
    return ", ".join([label, *(bound.words for bound in bounds)])


def _schema(kind: str, bounds: tuple[Bound, ...]) -> Schema:
    return {"type": kind} | {name: limit for bound in bounds for name, limit in bound.schema.items()}


def quantity_form(dimension: str | tuple[str, ...], *bounds: Bound) -> Leaf[Quantity]:
    dimensions = (dimension,) if isinstance(dimension, str) else dimension

    def convert(value: object) -> Quantity:
        converted = units.to_quantity(value, *dimensions)
        _check(converted.magnitude, bounds, value)
        return converted

    def identity(value: Quantity) -> tuple[float, str]:
        unit = DIMENSIONS[units.dimension_of(value, *dimensions)].unit
        return units.value_in(value, unit), unit

    schema: Schema = {
        "type": "string",
        "pattern": r"^\s*[+−-]?[0-9.,]*[0-9].*[^0-9\s.,].*$",
        "examples": [DIMENSIONS[name].example for name in dimensions],
    }
    label = " or ".join(DIMENSIONS[name].label.split(" ", 1)[1] for name in dimensions)
    return Leaf(_summary(label, bounds), schema, convert, units.quantity_text, identity)


def quantity(dimension: str | tuple[str, ...], *bounds: Bound, doc: str, default: object = attrs.NOTHING) -> Quantity:
    return key(quantity_form(dimension, *bounds), doc=doc, default=default)


def number_form(*bounds: Bound) -> Leaf[float]:
    def convert(value: object) -> float:
        converted = units.finite(value)
        _check(converted, bounds, value)
        return converted

    return Leaf(_summary("number", bounds), _schema("number", bounds), convert)


def number(*bounds: Bound, doc: str, default: object = attrs.NOTHING) -> float:
    return key(number_form(*bounds), doc=doc, default=default)


def to_fraction(value: object) -> float:
    """A plain number, or a percentage such as "5 %"."""
    if units.is_quantity(value) and value.unitless:
        return units.finite(value.m_as(""))
    if not isinstance(value, str):
        return units.finite(value)
    magnitude, unit = units.split_quantity(value)
    if unit not in ("%", "percent"):
        raise InputError(f'expected a number without quotes or a percentage such as "5 %", not {quoted(value)}')
    return units.finite(magnitude) / 100


def fraction_form(*bounds: Bound) -> Leaf[float]:
    def convert(value: object) -> float:
        converted = to_fraction(value)
        hint = f' (a percentage is written "{value} %")' if converted > 1 and not isinstance(value, str) else ""
        _check(converted, bounds, f"{value}{hint}")
        return converted

    schema: Schema = {"anyOf": [_schema("number", bounds), {"type": "string", "pattern": r"(%|percent)\s*$"}]}
    return Leaf(_summary("number or percentage", bounds), schema, convert)


def fraction(*bounds: Bound, doc: str, default: object = attrs.NOTHING) -> float:
    return key(fraction_form(*bounds), doc=doc, default=default)


def integer_form(*bounds: Bound) -> Leaf[int]:
    def convert(value: object) -> int:
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise InputError(f"expected a whole number, not {quoted(value)}")
        _check(int(value), bounds, value)
        return int(value)

    return Leaf(_summary("integer", bounds), _schema("integer", bounds), convert)


def integer(*bounds: Bound, doc: str, default: object = attrs.NOTHING) -> int:
    return key(integer_form(*bounds), doc=doc, default=default)


def flag(*, doc: str, default: bool | None) -> bool:
    def convert(value: object) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"expected true or false without quotes, not {quoted(value)}")
        return bool(value)

    return key(Leaf("true or false", {"type": "boolean"}, convert), doc=doc, default=default)


def either(dimensional: Leaf[Quantity], plain: Leaf[float]) -> Leaf[Quantity | float]:
    """A quantity, or a pure number."""

    def form_of(value: object) -> Leaf[Quantity | float]:
        if isinstance(value, str):
            return plain if value.strip().endswith(("%", "percent")) else dimensional
        return dimensional if units.is_quantity(value) and not value.unitless else plain

    return Leaf(
        f"{dimensional.summary}; or {plain.summary}",
        {"anyOf": [dimensional.schema, plain.schema]},
        lambda value: form_of(value).convert(value),
        lambda value: form_of(value).write(value),
        lambda value: form_of(value).identity(value),
    )


TEXT = Leaf("text", {"type": "string"}, to_text)


def text(*, doc: str, default: object = attrs.NOTHING) -> str:
    return key(TEXT, doc=doc, default=default)


def choice(*choices: str, doc: str, default: object = attrs.NOTHING) -> str:
    return key(Choice(choices), doc=doc, default=default)


def unit(*dimensions: str, doc: str) -> str:
    """An optional unit, kept as text."""

    def convert(value: object) -> str:
        return units.unit_text(units.parse_unit(to_text(value), *dimensions))

    return key(Leaf("unit", {"type": "string"}, convert), doc=doc, default=None)


def samples(dimension: str, *, doc: str, default: object = attrs.NOTHING) -> Quantity:
    """A read-only array with one unit, written `{ value = [...], unit = "g" }`."""

    def convert(value: object) -> Quantity:
        if units.is_quantity(value):
            values, its_unit = units.adopt(value, dimension)
        elif isinstance(value, Mapping) and set(value) == {"value", "unit"}:
            values, its_unit = value["value"], units.parse_unit(to_text(value["unit"]), dimension)
        else:
            raise InputError('expected a pint quantity, or numbers and their unit as {"value": [...], "unit": "g"}')
        return Quantity(_to_array(values), its_unit)

    def write(value: Quantity) -> Schema:
        return {"unit": units.unit_text(value.units), "value": value.magnitude.tolist()}

    schema: Schema = {
        "type": "object",
        "properties": {"value": {"type": "array", "items": {"type": "number"}}, "unit": {"type": "string"}},
        "required": ["value", "unit"],
        "additionalProperties": False,
    }
    summary = f'`{{ value = [...], unit = "..." }}`, {dimension}'
    si = DIMENSIONS[dimension].unit
    form = Leaf(summary, schema, convert, write, lambda value: units.array_in(value, si).tobytes())
    return key(form, doc=doc, default=default)


def _to_array(values: object) -> units.Array:
    try:
        array = np.array(values)
    except ValueError:
        array = np.array(None)
    if array.ndim != 1 or array.dtype.kind not in "iuf" or np.ma.is_masked(values):
        raise InputError("expected one flat list of numbers, without gaps")
    if not 2 <= array.size <= MOST_SAMPLES:
        raise InputError(f"has {array.size:,} samples; it needs 2 to {MOST_SAMPLES:,}")
    array = array.astype(np.float64, copy=False)
    if (bad := np.flatnonzero(~(np.abs(array) <= units.LARGEST_MAGNITUDE))).size:
        raise InputError(f"sample {bad[0]} is {array[bad[0]]}")
    array.flags.writeable = False
    return array
