"""From the spec of a hazard to the curve that is integrated."""

import math

import numpy as np

from rockspec.errors import InputError
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.units import value_in
from rockspec_solvers.statistics.hazard import HazardCurve

NEVER = -2000.0  # the logarithm of a rate that is zero in floating point, whatever it is multiplied by
POWER_LAW_REACH = math.log(1e12)  # a power law is followed this far to either side of its point


def curve_of(hazard: HazardTable | PowerLaw) -> HazardCurve:
    """Levels that are certain or impossible to exceed have no logarithm; the curve runs between them."""
    if isinstance(hazard, PowerLaw):
        reach = np.array([-POWER_LAW_REACH, POWER_LAW_REACH])
        level = math.log(value_in(hazard.level, hazard.measure.unit))
        return HazardCurve(level + reach, math.log(hazard.annual_rate()) - hazard.exponent * reach)
    if not isinstance(hazard, HazardTable):
        raise InputError("expected a HazardTable or a PowerLaw; see rockspec.read_hazard", "hazard")
    log_levels = np.log([value_in(level, hazard.measure.unit) for level in hazard.levels])
    rates = np.array(hazard.annual_rates())
    if not rates.any():
        return HazardCurve(log_levels, np.full(rates.size, NEVER), float(log_levels[0]))
    usable = (rates > 0) & np.isfinite(rates)
    return HazardCurve(log_levels[usable], np.log(rates[usable]), float(log_levels[rates == 0].min(initial=math.inf)))
