"""Quantities: read from text by the dimension that is wanted, never evaluated as expressions.

Quantities belong to pint's application registry, whose definitions are left as they are.
"""

from __future__ import annotations

import math
import re
from contextlib import suppress
from functools import cache, lru_cache
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeGuard, cast

import numpy as np
import pint
from numpy.typing import NDArray
from pint.util import UnitsContainer

from rockspec.errors import InputError, quoted

if TYPE_CHECKING:
    Quantity: TypeAlias = Any  # a field takes a string too, and pint's types cannot say so
else:
    Quantity = pint.Quantity

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[np.int64]
Complex: TypeAlias = NDArray[np.complex128]

GRAVITY = 9.80665  # m/s²
LARGEST_MAGNITUDE = 1e20  # with its inverse, keeps products of inputs within floating point
LONGEST_TEXT = 100


class Dimension(NamedTuple):
    """What a quantity measures. `unit` is the one that solvers and results use."""

    label: str
    unit: str
    example: str


DIMENSIONS = {
    "length": Dimension("a length", "m", "1.5 m"),
    "mass": Dimension("a mass", "kg", "18.1 t"),
    "time": Dimension("a time", "s", "0.5 s"),
    "angle": Dimension("an angle", "rad", "2 deg"),
    "velocity": Dimension("a velocity", "m/s", "0.4 m/s"),
    "acceleration": Dimension("an acceleration", "m/s^2", "0.3 g"),
    "force": Dimension("a force", "N", "71 kN"),
    "frequency": Dimension("a frequency", "Hz", "25 Hz"),
    "circular_frequency": Dimension("a circular frequency", "rad/s", "12.6 rad/s"),
    "decay_rate": Dimension("a rate of decay", "1/s", "0.25 1/s"),
    "bed_stiffness": Dimension("a stiffness per length", "N/m^2", "6.88e6 N/m^2"),
    "bed_damping": Dimension("a contact damping", "N*s/m^3", "1.3e8 N*s/m^3"),
    "squared_frequency": Dimension("a squared frequency", "1/s^2", "40 1/s^2"),
    "stiffness": Dimension("a stiffness", "N/m", "987 kN/m"),
    "joint_stiffness": Dimension("a stiffness per area", "N/m^3", "1 GPa/m"),
    "inertia": Dimension("a moment of inertia", "kg*m^2", "15 t*m^2"),
    "moment": Dimension("a moment", "N*m", "150 kN*m"),
    "density": Dimension("a density", "kg/m^3", "2750 kg/m^3"),
    "damping": Dimension("a damping coefficient", "N*s/m", "31.4 kN*s/m"),
    "intensity": Dimension("an intensity", "m^2/s^3", "1.4e-3 m^2/s^3"),
    "area": Dimension("a squared length", "m^2", "1e-4 m^2"),
    "area_rate": Dimension("a squared length per time", "m^2/s", "1e-3 m^2/s"),
    "squared_velocity": Dimension("a squared velocity", "m^2/s^2", "0.01 m^2/s^2"),
    "volume": Dimension("a volume", "m^3", "0.2 m^3"),
    "rate": Dimension("a rate", "1/year", "0.002 1/year"),
    "years": Dimension("a time span", "year", "50 year"),
}

_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "·": "*", "⋅": "*", "²": "^2", "³": "^3", "¹": "^1", "⁻": "^-", "°": "deg", "º": "deg"}
    | {"′": "'", "’": "'", "″": '"', "”": '"'}
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
)
_FEET_AND_INCHES = re.compile(
    r"""(\d{1,9})\s*(?:ft\.?|feet|foot|')[\s-]*(\d{1,2}(?:\.\d+)?)(?:[\s-]+(\d\d?)/([1-9]\d?))?\s*(?:in\.?|inch|inches|"|'')""",
    re.IGNORECASE,
)
_PART_OF_AN_INCH = re.compile(r"""(?:(\d{1,4})[\s-]+)?(\d\d?)/([1-9]\d?)\s*(?:in\.?|inch|inches|"|'')""", re.IGNORECASE)
_NUMBER_AND_UNIT = re.compile(r"([+-]?[0-9.,]*[0-9][.]?(?:[eE][+-]?[0-9]+)?)\s*(.*)", re.DOTALL)
_FACTOR = re.compile(r"\s*([*/]?)\s*([^\W\d]+(?:_0)?|%)(?:(?:\s*\^\s*)?([+-]?[1-9]))?\s*")
_AS_ACCELERATION = {
    "g": "standard_gravity",
    "gram": "standard_gravity",
    "gal": "galileo",
    "gals": "galileo",
    "gallon": "galileo",
    "mg": "millistandard_gravity",
    "milli-g": "millistandard_gravity",
    "millig": "millistandard_gravity",
    "%g": "centistandard_gravity",
} | dict.fromkeys(("ug", "µg", "μg", "micro-g", "microg"), "microstandard_gravity")
# What people mean by these, whatever pint makes of them: `Mm` would be a thousand kilometres.
_EVERYDAY = {"Mm": "mm", "Ms": "ms", "y": "year", "Y": "year"}
_MARKS = {"'": "ft", '"': "in"}
# Units that may be in any letter case. None has a twin that differs only by case and is in use, as mN and MN are.
_ANY_CASE = {
    name.lower(): name
    for group in (
        "mm cm m km in inch inches ft feet foot meter meters metre metres",
        "kg kgs t tonne tonnes lb lbs N kN daN kgf tf lbf kip kips Pa kPa MPa GPa psi ksi",
        "ms msec s sec second seconds Hz yr yrs year years deg degree degrees rad",
    )
    for name in group.split()
}
_SYMBOLS = {"standard_gravity": "g", "millistandard_gravity": "mg", "centistandard_gravity": "%g"} | {
    "microstandard_gravity": "ug",
    "megameter": "megameter",
    "megasecond": "megasecond",
    "ton": "short_ton",
    "force_ton": "short_ton_force",
    "year": "year",
}


def _registry() -> pint.registry.ApplicationRegistry:
    return cast(pint.registry.ApplicationRegistry, pint.get_application_registry())  # type: ignore[no-untyped-call]


@cache
def _parsed(unit: str) -> UnitsContainer:
    return cast(UnitsContainer, _registry().Unit(unit)._units)


def with_unit(value: object, unit: str) -> Quantity:
    """As `Quantity(value, unit)`, but without parsing the unit each time. For the units of results."""
    return Quantity(value, _parsed(unit))


def parse_number(text: str) -> float:
    """A number with a decimal point or comma. A comma that could group thousands is refused."""
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", text):
        raise InputError(f"{text!r} is ambiguous: write {text.replace(',', '')} or {text.replace(',', '.')}")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{quoted(text)} is not a number; leave out thousands separators") from None


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit's text."""
    spelling = text.translate(_TYPOGRAPHY).strip() if len(text) <= LONGEST_TEXT else ""
    if mixed := _FEET_AND_INCHES.fullmatch(spelling):
        inches = float(mixed[2]) + (int(mixed[3]) / int(mixed[4]) if mixed[3] else 0)
        if inches >= 12:
            raise InputError(f"{quoted(text)} has 12 inches or more beside its feet")
        return 12 * int(mixed[1]) + inches, "in"
    if (part := _PART_OF_AN_INCH.fullmatch(spelling)) and int(part[2]) < int(part[3]):
        return int(part[1] or 0) + int(part[2]) / int(part[3]), "in"
    match = _NUMBER_AND_UNIT.fullmatch(spelling)
    if not match:
        raise InputError(f"{quoted(text)} is not a finite number followed by a unit")
    return parse_number(match[1]), match[2]


def _unit_name(word: str) -> str:
    if re.fullmatch(r"(k|kilo)?tons?(_force)?", word, re.IGNORECASE):
        raise InputError(f"{word!r} is ambiguous: say t (1000 kg) or short_ton (2000 lb)")
    if word.lower() == "mt":  # a metric ton to some, and a kilogram to pint
        raise InputError(f"{word!r} is ambiguous: say t (1000 kg)")
    try:
        return str(_registry().get_name("percent" if word == "%" else _EVERYDAY.get(word, word)))
    except (pint.PintError, ValueError):
        raise InputError(f"unknown unit {word!r}") from None


def _unit_powers(text: str) -> list[tuple[str, int]]:
    """Names and powers in a product such as `kN*s/m^3`, `cm/sec/sec`, `1/year` or `kg/(m*s)`."""
    rest = re.sub(r"^1\s*(?=/)", "", text.replace("**", "^").replace("^-^", "^-"))
    rest = re.sub(r"\bper\b", "/", rest)
    rest = re.sub(r"/\s*\(([^()/]+)\)", lambda group: "/" + "/".join(group[1].replace("*", " ").split()), rest)
    powers: list[tuple[str, int]] = []
    position = 0
    while position < len(rest):
        factor = _FACTOR.match(rest, position)
        if factor is None or (powers and not factor[1] and not rest[position - 1].isspace()):
            raise InputError(f"cannot read the unit {quoted(text)}; give one number and one unit, no arithmetic")
        powers.append((_unit_name(factor[2]), int(factor[3] or 1) * (-1 if factor[1] == "/" else 1)))
        position = factor.end()
    return powers


def _product(powers: list[tuple[str, int]]) -> pint.Unit:
    return cast(pint.Unit, math.prod((pint.Unit(name) ** power for name, power in powers), start=pint.Unit("")))


@lru_cache(maxsize=512)
def root_of(unit: pint.Unit) -> object:
    """Base units with the radian kept, so that neither a percentage nor 1/s passes for an angle's."""
    return _registry().get_root_units(unit)[1]


@lru_cache(maxsize=512)
def measures(unit: pint.Unit, dimension: str) -> bool:
    """Whether a pint unit is one of `dimension`."""
    return bool(root_of(unit) == root_of(pint.Unit(DIMENSIONS[dimension].unit)))


def _fitting(spelling: str, dimensions: tuple[str, ...]) -> pint.Unit | None:
    try:
        unit = _product(_unit_powers(spelling))
        return unit if any(measures(unit, dimension) for dimension in dimensions) else None
    except pint.PintError:
        return None


@lru_cache(maxsize=512)
def parse_unit(text: str, *dimensions: str) -> pint.Unit:
    """The pint unit that `text` means for a quantity of one of `dimensions`."""
    spelling = text.translate(_TYPOGRAPHY).strip()
    if len(spelling) > LONGEST_TEXT:
        raise InputError(f"unknown unit {quoted(text)}")
    if "acceleration" in dimensions and (name := _AS_ACCELERATION.get(spelling.lower().replace(" ", ""))):
        return pint.Unit(name)
    if "circular_frequency" in dimensions and spelling in ("Hz", "hertz"):
        return pint.Unit("turn/s")
    spelling = _MARKS.get(spelling, spelling)
    with suppress(InputError):
        if (unit := _fitting(spelling, dimensions)) is not None:
            return unit
    recased = re.sub(r"[A-Za-z]+", lambda word: _ANY_CASE.get(word[0].lower(), word[0]), spelling)
    if (unit := _fitting(recased, dimensions)) is None:
        raise InputError(f"{quoted(text)} is not a unit of {wanted(*dimensions)}")
    return unit


def wanted(*dimensions: str) -> str:
    """Such as `a length, such as "1.5 m"`."""
    kinds = [DIMENSIONS[dimension] for dimension in dimensions]
    return f'{" or ".join(kind.label for kind in kinds)}, such as "{kinds[0].example}"'


def is_quantity(value: object) -> TypeGuard[Quantity]:
    """Whether `value` is a quantity of any pint registry."""
    return isinstance(value, pint.facets.plain.PlainQuantity)


def adopt(value: Quantity, *dimensions: str) -> tuple[object, pint.Unit]:
    """Magnitude and our unit for a quantity of any registry, whose own units we may not know."""
    try:
        return value.magnitude, parse_unit(_spell(value, symbols=False), *dimensions)
    except InputError:
        root = value.to_root_units()
        try:
            return root.magnitude, parse_unit(_spell(root, symbols=False), *dimensions)
        except InputError:
            raise InputError(f"'{value.units}' is not a unit of {wanted(*dimensions)}") from None


def finite(value: object) -> float:
    """A plain number of workable size."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"expected a number, not {quoted(value)}")
    size = abs(cast(float, value))
    if size != size or size == math.inf:
        raise InputError(f"must be finite, not {value}")
    if size > LARGEST_MAGNITUDE or 0 < size < 1 / LARGEST_MAGNITUDE:
        raise InputError(f"{quoted(value)} is outside the range {1 / LARGEST_MAGNITUDE:g} to {LARGEST_MAGNITUDE:g}")
    return float(value)


def to_quantity(value: object, *dimensions: str) -> Quantity:
    """A scalar quantity, in the unit that it was given in, from text or any pint registry."""
    if is_quantity(value):
        magnitude, unit = adopt(value, *dimensions)
        return Quantity(finite(magnitude), unit)
    if isinstance(value, str):
        magnitude, spelling = split_quantity(value)
        if spelling:
            return Quantity(finite(magnitude), parse_unit(spelling, *dimensions))
    elif isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"expected {wanted(*dimensions)}, not {quoted(value)}")
    raise InputError(f"{quoted(value)} has no unit; expected {wanted(*dimensions)}")


def dimension_of(quantity: Quantity, *dimensions: str) -> str:
    """The first of `dimensions` that the quantity has."""
    return next(name for name in dimensions or DIMENSIONS if measures(quantity.units, name))


@lru_cache(maxsize=512)
def _factor(unit: pint.Unit, target: str) -> float:
    return float(Quantity(1.0, unit).m_as(target))


def value_in(quantity: Quantity, unit: str) -> float:
    """A scalar in `unit`, rounded to 14 digits.

    Rocking amplifies the last bit of its input, and "1020 mm" must give the numbers that "1.02 m" gives.
    """
    return float(f"{quantity.magnitude * _factor(quantity.units, unit):.14g}")


def array_in(quantity: Quantity, unit: str) -> Array:
    return np.asarray(quantity.magnitude * _factor(quantity.units, unit), dtype=np.float64)


def _spell(quantity: Quantity, *, symbols: bool) -> str:
    return _spelled(tuple(quantity.unit_items()), symbols)


@lru_cache(maxsize=512)
def _spelled(powers: tuple[tuple[str, float], ...], symbols: bool) -> str:
    """It is not cached by the unit, since to pint `kg*m^2` equals `m^2*kg`."""
    registry = _registry()
    above: list[str] = []
    below: list[str] = []
    for name, power in powers:
        word = _SYMBOLS.get(name) or (registry.get_symbol(name) if symbols else name)
        (above if power > 0 else below).append(word if abs(power) == 1 else f"{word}^{abs(power):g}")
    return "/".join(["*".join(above) or "1", *below])


def unit_text(unit: pint.Unit) -> str:
    """A unit as a case file writes it."""
    return _spell(Quantity(1, unit), symbols=True)


def quantity_text(quantity: Quantity) -> str:
    """A scalar as a case file writes it, to the last digit."""
    number = repr(quantity.magnitude).removesuffix(".0")
    if number.endswith("0000") and abs(quantity.magnitude) >= 1e6:
        number = np.format_float_scientific(quantity.magnitude, trim="-", exp_digits=1).replace("+", "")
    return f"{number} {unit_text(quantity.units)}"


def in_g(acceleration: Quantity) -> float | Array:
    """An acceleration as a plain number, or an array, in units of standard gravity. To pint, "g" means grams."""
    if not is_quantity(acceleration):
        return float(to_quantity(acceleration, "acceleration").m_as("standard_gravity"))
    magnitude, unit = adopt(acceleration, "acceleration")
    return cast("float | Array", Quantity(magnitude, unit).m_as("standard_gravity"))


def mass_of(mass: Quantity | None, weight: Quantity | None) -> float:
    """In kilograms, from whichever is given. A weight may be a force, or pounds."""
    if weight is not None and measures(weight.units, "force"):
        return float(f"{value_in(weight, 'N') / GRAVITY:.14g}")
    return value_in(weight if mass is None else mass, "kg")
