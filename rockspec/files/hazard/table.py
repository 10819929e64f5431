"""From a curve as its file gives it to a `HazardTable`, with what the case adds."""

from itertools import pairwise
from typing import TypeVar

from rockspec.errors import InputError
from rockspec.files.hazard.curve import Curve, customary_unit
from rockspec.files.hazard.words import SOME_PERIOD
from rockspec.files.headers import agreed_unit
from rockspec.model.hazard import HazardFile, HazardTable, poisson_rate
from rockspec.model.intensity import LEVEL_DIMENSIONS, MOST_LEVELS, USUAL_DAMPING, Measure
from rockspec.units import Quantity, parse_unit, value_in

STEEP = 4  # a slope on logarithmic axes that few hazard curves reach at their lowest level
NO_HAZARD = "a site has no hazard at any level, so its rates are zero; check that it lies within the hazard model"
ONE_RATE = (
    "a site has a rate above zero at one level only. To be safe, that rate is held up to the next level, "
    "and rises steeply below; give lower levels for a better estimate"
)
T = TypeVar("T")


def _agreed(stated: T | None, given: T | None, what: str, example: str) -> T:
    if stated is None:
        if given is None:
            raise InputError(f"the file does not give {what}; add it to [hazard], such as {example}")
        return given
    if given is not None and stated != given:
        raise InputError(f"the file gives {what} as {stated}, but the case says {given}")
    return stated


def _measure(stated: Measure | None, spec: HazardFile) -> Measure:
    if stated == SOME_PERIOD:
        if spec.intensity != SOME_PERIOD.name:
            raise InputError(
                "the file is in spectral acceleration at a period that it does not state; "
                'give intensity = "spectral_acceleration" and period'
            )
        stated = None
    given = spec.measure
    if stated is not None and given is not None and given.period is not None:
        given = given._replace(damping_ratio=stated.damping_ratio or USUAL_DAMPING)  # it has no key for that
    return _agreed(stated, given, "the intensity measure", 'intensity = "pga"')


def _points(curve: Curve, holds: str, unit: str) -> tuple[list[float], list[float]]:
    """In order of level."""
    if len(curve.levels) > MOST_LEVELS:
        raise InputError(f"the curve has {len(curve.levels):,} levels; the limit is {MOST_LEVELS:,}")
    # A level of zero has no place on logarithmic axes, and no block fails there.
    order = sorted((at for at, level in enumerate(curve.levels) if level), key=lambda at: curve.levels[at])
    for before, after in pairwise(order):
        change = curve.values[after] - curve.values[before]
        if curve.levels[after] == curve.levels[before] or (change < 0 if holds == "return_periods" else change > 0):
            where = f"line {curve.lines[after]}: " if curve.lines else ""
            raise InputError(
                f"{where}{curve.levels[after]:g} {unit} is repeated, or exceeded more often than a lower level"
            )
    # A value too small to matter is zero, which ends the curve.
    return [curve.levels[at] for at in order], [
        0.0 if 0 < curve.values[at] < 1e-19 else curve.values[at] for at in order
    ]


def _around_one_rate(levels: list[float], rate: float) -> tuple[list[float], list[float]]:
    """A curve that lies above any that has this rate at the first level and none at the second."""
    lower = 0.99 * levels[0]
    upper = levels[1] * (levels[0] / levels[1]) ** 0.01
    return [lower, levels[0], upper, *levels[1:]], [rate / 0.99**STEEP, rate, rate, *[0.0] * (len(levels) - 1)]


def to_table(curve: Curve, spec: HazardFile) -> tuple[HazardTable, str, tuple[str, ...]]:
    """The table, how its values were read in words, and warnings."""
    measure = _measure(curve.measure, spec)
    unit = agreed_unit(customary_unit(measure) if curve.customary else curve.unit, spec.unit, *LEVEL_DIMENSIONS)
    if curve.doubt and spec.values is None:
        raise InputError(f'{curve.doubt}; give values = "probabilities", or values = "rates" if they are by the year')
    if curve.customary and curve.holds is None:
        holds = spec.values or "rates"
        if spec.values is None and max(curve.values) <= 1 and sum(value > 0.95 for value in curve.values) > 1:
            raise InputError(
                'the values level off at 1, as probabilities do; give values = "probabilities" and '
                'investigation_time, or values = "rates"'
            )
    else:
        holds = _agreed(curve.holds, spec.values, "the meaning of its values", 'values = "rates"')
    years = None if spec.investigation_time is None else value_in(spec.investigation_time, "year")
    if holds == "probabilities":
        years = _agreed(curve.years, years, "the investigation time in years", 'investigation_time = "50 year"')
    words = {"rates": "annual rates", "return_periods": "return periods"}.get(holds) or f"{holds} in {years:g} years"

    levels, values = _points(curve, holds, unit)
    notes = curve.notes
    if not levels:  # the levels at given rates are all zero
        levels, values, holds, years = [0.001, 1.0], [0.0, 0.0], "rates", None
    if holds != "return_periods" and not any(values):
        notes += (NO_HAZARD,)
    elif holds != "return_periods" and len(values) > 1 and not any(values[1:]) and levels[0] > 0:
        is_probability = holds == "probabilities" and years is not None and years > 0
        if holds == "rates" or (is_probability and values[0] < 1):
            levels, values = _around_one_rate(levels, poisson_rate(values[0], years) if years else values[0])
            holds, years, notes = "rates", None, (*notes, ONE_RATE)
    table = HazardTable(
        intensity=measure.name,
        period=measure.period and Quantity(measure.period, "s"),
        damping_ratio=None if measure.damping_ratio == USUAL_DAMPING else measure.damping_ratio,
        levels=tuple(Quantity(level, parse_unit(unit, *LEVEL_DIMENSIONS)) for level in levels),
        rates=tuple(Quantity(value, "1/year") for value in values) if holds == "rates" else None,
        return_periods=tuple(Quantity(value, "year") for value in values) if holds == "return_periods" else None,
        probabilities=tuple(values) if holds == "probabilities" else None,
        investigation_time=None if years is None else Quantity(years, "year"),
    )
    return table, words, notes
