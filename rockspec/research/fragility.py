"""A fragility from the user's own counts, and its risk."""

import logging
import math
from collections.abc import Sequence

import attrs
import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike
from scipy import special

from rockspec.declaring.forms import ListOf
from rockspec.declaring.keys import at_least, at_most, below, fraction_form, number, number_form, positive
from rockspec.declaring.keys import key as field_of
from rockspec.errors import InputError, located, quoted
from rockspec.files.reading import read_hazard
from rockspec.model.hazard import Hazard
from rockspec.model.intensity import LEVEL, LEVEL_DIMENSIONS
from rockspec.results.figures import Bounds, bounds, estimate, probability_within
from rockspec.units import DIMENSIONS, Array, Quantity, dimension_of, to_quantity, value_in
from rockspec_solvers.risk.rates import NOTABLE_SHARE
from rockspec_solvers.risk.sites import curve_of
from rockspec_solvers.statistics.likelihood import confidence_region
from rockspec_solvers.statistics.lognormal import Lognormal, fit, overlap
from rockspec_solvers.statistics.rates import EXTRAPOLATION

MOST_COUNTS = 100_000
_COUNTS = ListOf(number_form(at_least(0), at_most(10**9)), most=MOST_COUNTS)
_OPEN = Bounds[Quantity](None, None)


def _range(values: Array, unit: str | None = None) -> Bounds[Quantity]:
    """An end is open if the counts allow a flat curve."""
    return _OPEN if np.isnan(values).any() else bounds(values.min(), values.max(), unit)


@frozen(kw_only=True, eq=False)
class LognormalFragility:
    """The probability of failure at an intensity y: Φ(ln(y / median) / dispersion).

    Make one from a published `median` and `dispersion`, or with `fit_fragility`, which also gives their bounds.
    """

    median: Quantity = field_of(LEVEL, doc="The intensity at which half fail.")
    dispersion: float = number(positive, at_most(3), doc="Standard deviation of the logarithm of the capacity.")
    median_bounds: Bounds[Quantity] = _OPEN
    dispersion_bounds: Bounds[Quantity] = _OPEN
    _region: Lognormal | None = attrs.field(default=None, repr=False)

    def probability(self, levels: Quantity | Sequence[Quantity]) -> Array:
        """Of failure at each of some intensities."""
        with located("levels"):
            sizes, unit = _in_si(levels)
            if not self.median.is_compatible_with(unit):
                raise InputError("must be in the measure of the median")
        return np.asarray(special.ndtr(np.log(sizes / value_in(self.median, unit)) / self.dispersion))


@frozen(kw_only=True, eq=False)
class AnnualRisk:
    """How often a fragility is reached at a site. The bounds cover the sampling error of the counts alone."""

    annual_rate: Quantity
    annual_rate_bounds: Bounds[Quantity]

    def probability_in(self, period: Quantity) -> float:
        """Of at least one failure in a time such as "50 year"."""
        with located("period"):
            return probability_within(value_in(to_quantity(period, "years"), "year"), self.annual_rate.magnitude)


def _in_si(levels: object) -> tuple[Array, str]:
    """And their unit."""
    given = ListOf(LEVEL, most=MOST_COUNTS).convert(levels)
    unit, *others = {DIMENSIONS[dimension_of(level, *LEVEL_DIMENSIONS)].unit for level in given}
    if others:
        raise InputError("mixes accelerations and velocities")
    return np.array([value_in(level, unit) for level in given]), unit


def _numbers(values: ArrayLike, name: str, size: int) -> Array:
    with located(name):
        given = np.atleast_1d(values)
        if given.dtype.kind not in "biuf":
            raise InputError(f"expected numbers, not {quoted(values)}")
        found = np.array(_COUNTS.convert(given.astype(float).tolist()))
        if found.size != size and not (name == "trials" and found.size == 1):
            raise InputError(f"has {found.size} entries for {size} levels")
        if (found % 1).any():
            raise InputError("must be whole numbers, and not shares")
    return np.resize(found, size)


def fit_fragility(
    levels: Quantity | Sequence[Quantity], failures: ArrayLike, trials: ArrayLike, *, confidence: float = 0.95
) -> LognormalFragility:
    """Fit a lognormal fragility to counts, by binomial maximum likelihood.

    `failures` of `trials` reached the limit state at each of the `levels`, which may come in any order and repeat.
    `trials` is one number, or one for each level; with 1, each entry is a single test. The bounds are from the
    profile likelihood, and take all trials to be independent. They are too narrow if the same records were run at
    every level. Counts that fix no curve are refused.
    """
    with located("levels"):
        sizes, unit = _in_si(levels)
    with located("confidence"):
        confidence = fraction_form(at_least(0.5), below(1)).convert(confidence)
    failed, tried = _numbers(failures, "failures", sizes.size), _numbers(trials, "trials", sizes.size)
    if (failed > tried).any():
        raise InputError(f"entry {int((failed > tried).argmax())} is more than its trials", "failures")
    distinct, places = np.unique(sizes[tried > 0], return_inverse=True)
    failed, tried = (np.bincount(places, counts[tried > 0]).astype(np.float64) for counts in (failed, tried))
    if distinct.size < 2 or not overlap(failed[None], tried)[0]:
        raise InputError(
            "these counts fix no curve: some trial must fail at a lower level than one at which another survives. "
            "Add levels or trials where failures set in",
            "failures",
        )
    best = fit(np.log(distinct), failed[None], tried)
    if not best.fitted[0]:
        raise InputError("these counts fix no curve, since they do not rise with the level", "failures")
    region = confidence_region(np.log(distinct), failed, tried, best, confidence)
    return LognormalFragility(
        median=Quantity(math.exp(best.log_median[0]), unit),
        dispersion=float(best.dispersion[0]),
        median_bounds=_range(np.exp(region.log_median), unit),
        dispersion_bounds=_range(region.dispersion),
        region=region,
    )


def integrate_risk(fragility: LognormalFragility, hazard: Hazard) -> AnnualRisk:
    """The annual rate of failure: a fragility integrated over a hazard curve, which must be in the same measure.

    A warning is logged if over a tenth of the rate may come from beyond the ends of the curve.
    """
    if not isinstance(fragility, LognormalFragility):
        raise InputError(f"expected a LognormalFragility, not {quoted(fragility)}", "fragility")
    table = read_hazard(hazard)
    curve = curve_of(table)
    table.measure.check([fragility.median], "fragility.median")
    log_median = math.log(value_in(fragility.median, table.measure.unit))
    best = Lognormal(np.array([log_median]), np.array([fragility.dispersion]))

    def highest(curves: Lognormal) -> Array:
        extended = curve.down_to(curve.log_levels[0] - EXTRAPOLATION)
        return extended.lognormal_rate(curves) + curve.unknown_tail_rate(curves)

    rate, ends, region = float(curve.lognormal_rate(best)[0]), _OPEN, fragility._region
    if rate < (1 - NOTABLE_SHARE) * highest(best)[0]:
        logging.getLogger("rockspec").warning("Much of the risk may come from beyond the hazard curve; extend it.")
    if region is not None and region.fitted.all():
        with np.errstate(over="ignore", invalid="ignore"):  # a very flat curve has no finite rate
            ends = bounds(curve.lognormal_rate(region).min(), highest(region).max(), "1/year")
    return AnnualRisk(annual_rate=estimate(rate, "1/year"), annual_rate_bounds=ends)
