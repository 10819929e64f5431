"""A hazard curve as its file gives it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rockspec.errors import InputError, quoted
from rockspec.files.text import plain_signs
from rockspec.model.intensity import USUAL_DAMPING, Measure

MOST_SITES = 200_000


class Site(NamedTuple):
    name: str | None = None
    location: tuple[float, float] | None = None  # longitude, latitude
    ground: str | None = None  # such as a site class, of which a file may hold several for one place

    def is_called(self, name: str) -> bool:
        """By its name, or by its ground with or without the word before it: `400` or `vs30 400`."""
        names = (self.name, self.ground, (self.ground or "").rpartition(" ")[2])
        return plain_signs(name).casefold() in (plain_signs(known).casefold() for known in names if known)

    def __str__(self) -> str:
        place = self.location and f"[{self.location[0]:.8g}, {self.location[1]:.8g}]"
        return " ".join(part for part in (self.name and repr(self.name), place, self.ground) if part)


class Curve(NamedTuple):
    """What is None the file does not say."""

    levels: Sequence[float]
    values: Sequence[float]
    site: Site = Site()
    measure: Measure | None = None
    unit: str | None = None
    holds: str | None = None  # rates, return_periods or probabilities
    years: float | None = None  # of the probabilities
    customary: bool = False  # levels in the customary unit of the measure, and values as rates unless it says
    lines: Sequence[int] | None = None  # where each value stands
    notes: tuple[str, ...] = ()
    doubt: str | None = None  # why the case must say what the values are


def measure_of(code: str) -> Measure | None:
    """From `PGA`, `PGV`, `SA(0.2)` or `SA0P2`; None for any other measure."""
    if code.upper() in ("PGA", "PGV"):
        return Measure(code.lower())
    period = re.fullmatch(r"SA\(?(\d{1,3}(?:[.,P]\d{1,9})?)\)?", code.upper())
    if period is None:
        return None
    seconds = float(re.sub("[,P]", ".", period[1]))
    return Measure("spectral_acceleration", seconds, USUAL_DAMPING) if seconds else Measure("pga")


def unknown_measure(code: str) -> InputError:
    return InputError(f"the curve is in {quoted(code)}; rockspec scales by PGA, PGV or spectral acceleration")


def customary_unit(measure: Measure) -> str:
    """The unit in which OpenQuake and the USGS give a measure."""
    return "cm/s" if measure.name == "pgv" else "g"
