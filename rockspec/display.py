"""Figures as people read them, in the metric or US units of a case."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

import pint

from rockspec.units import Array, Quantity, is_quantity, measures, root_of, unit_text

US_UNITS = {  # by the unit of a result: pint's name, and the label
    "m": ("in", "in"),
    "m/s": ("in/s", "in/s"),
    "m/s^2": ("standard_gravity", "g"),
    "m^2": ("in^2", "in²"),
    "m^3": ("ft^3", "ft³"),
    "m^2/s": ("in^2/s", "in²/s"),
    "m^2/s^2": ("in^2/s^2", "in²/s²"),
    "m^2/s^3": ("in^2/s^3", "in²/s³"),
    "kg": ("lb", "lb"),
    "kg*m^2": ("lb*ft^2", "lb·ft²"),
    "N": ("lbf", "lbf"),
    "N*m": ("lbf*in", "lbf·in"),
    "N/m": ("lbf/in", "lbf/in"),
    "N/m^2": ("ksi", "ksi"),
}
_in_us_units = ContextVar("in_us_units", default=False)
_own_words = ContextVar[tuple[str, ...]]("own_words", default=())
_METRIC_FIGURE = re.compile(r"(?<![\w.,])(\d[\d.]*(?:e[-+]?\d+)?) (kN·m|kN|MPa|mm²|mm|kg|m/s|m)(?![\w/²³^*·])")
_THOUSANDS = re.compile(r"\s*[+−-]?[1-9]\d{0,2}(,\d{3})+(?![\d,])")


@contextmanager
def unit_system(name: str | None, own_words: Iterable[str] = ()) -> Iterator[None]:
    """Read and show figures as a case with these `units` has them. Any within the user's `own_words` stay."""
    token = _in_us_units.set(name == "us")
    kept = _own_words.set(tuple(filter(_METRIC_FIGURE.search, own_words)) if name == "us" else ())
    try:
        yield
    finally:
        _own_words.reset(kept)
        _in_us_units.reset(token)


def in_us_units() -> bool:
    return _in_us_units.get()


def without_thousands(text: str) -> str:
    """In US units, `1,500 lbf` is `1500 lbf`."""
    grouped = _THOUSANDS.match(text) if in_us_units() else None
    return text if grouped is None else grouped[0].replace(",", "") + text[grouped.end() :]


@lru_cache(maxsize=128)
def us_unit(unit: pint.Unit) -> tuple[str, str] | None:
    """None for one that is the same in both systems."""
    return next((own for si, own in US_UNITS.items() if root_of(unit) == root_of(pint.Unit(si))), None)


_ENGINEERS = {
    "m/s^2": ("standard_gravity", "g"),
    "N": ("kN", "kN"),
    "N*m": ("kN*m", "kN·m"),
    "m*N": ("kN*m", "kN·m"),
    "m": ("mm", "mm"),
    "m^2": ("mm^2", "mm²"),
    "1/year": ("1/year", "/year"),
}


def engineers(quantity: Quantity) -> tuple[Array, str]:
    """Magnitude and unit label as reports show them: g, kN and mm, or g, lbf and in."""
    if not is_quantity(quantity):
        return quantity, "–"
    if in_us_units() and (customary := us_unit(quantity.units)):
        return quantity.m_as(customary[0]), customary[1]
    label = unit_text(quantity.units)
    if measures(quantity.units, "acceleration"):
        label = "m/s^2"
    unit, label = _ENGINEERS.get(label, (quantity.units, label))
    return quantity.m_as(unit), label


def figure(number: float, digits: int = 3) -> str:
    """A number for people to read: significant digits kept, an exponent only when it is far from one."""
    if number == 0:
        return "0"
    rounded = float(f"{number:.{digits}g}")
    if not 1e-3 <= abs(rounded) < 1e6:
        return re.sub(r"e\+?(-?)0*", r"e\1", f"{number:.{digits - 1}e}")
    return f"{rounded:.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def shown(quantity: Quantity, digits: int = 3) -> str:
    """A scalar for people to read, such as `1.41 g`."""
    magnitude, label = engineers(quantity)
    return f"{figure(float(magnitude), digits)} {label}"


def reworded(text: str, digits: int = 3) -> str:
    """Words of a result, whose figures are metric, in the units of the case."""
    kept = [found.span() for words in _own_words.get() for found in re.finditer(re.escape(words), text)]

    def converted(match: re.Match[str]) -> str:
        if any(start <= match.start() < end for start, end in kept):
            return match[0]
        return shown(Quantity(float(match[1]), match[2].replace("·", "*").replace("²", "^2")), digits)

    return _METRIC_FIGURE.sub(converted, text) if in_us_units() else text
