"""Lognormal fragility curves from counts. Intensities are natural logarithms of SI values throughout."""

from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from rockspec.units import Array, Mask
from rockspec_solvers.statistics.probit import probit

# A curve this flat spans five orders of magnitude between 2.5 % and 97.5 %: the counts do not rise with intensity.
LARGEST_DISPERSION = 3.0
Trials: TypeAlias = float | Array  # at every level, or at each


class Lognormal(NamedTuple):
    """Curves, one entry each; NaN where the counts fix none. Jaimes and Candia, Eq. 7."""

    log_median: Array
    dispersion: Array

    @property
    def fitted(self) -> Mask:
        return np.isfinite(self.dispersion)

    def probability(self, log_intensity: Array) -> Array:
        """One row for each curve."""
        return np.asarray(special.ndtr((log_intensity - self.log_median[:, None]) / self.dispersion[:, None]))


def overlap(counts: Array, trials: Trials) -> Mask:
    """Whether, in each row, some motion fails at a lower level than one at which some motion survives.

    Without that the likelihood has no maximum: it grows as the curve steepens into a step.
    """
    fails, survives = counts > 0, (counts < trials)[:, ::-1]
    first_failure, last_survival = fails.argmax(axis=1), counts.shape[1] - 1 - survives.argmax(axis=1)
    rows = np.arange(len(counts))
    return np.asarray(fails[rows, first_failure] & survives[rows, -1 - last_survival] & (first_failure < last_survival))


def fit(log_levels: Array, counts: Array, trials: Trials) -> Lognormal:
    """Binomial maximum likelihood for each row of `counts`: a probit regression on the log of intensity."""
    centre, spread = log_levels.mean(), log_levels.std() or 1.0
    x = (log_levels - centre) / spread
    middle = np.average(x, weights=trials) if np.ndim(trials) else 0.0
    usable = overlap(counts, trials) & ((counts * (x - middle)).sum(axis=1) > 1e-9 * np.mean(trials))
    intercept, slope = np.full((2, len(counts)), np.nan)
    intercept[usable], slope[usable] = probit(x, counts[usable], trials)
    slope[~(slope > spread / LARGEST_DISPERSION)] = np.nan
    return Lognormal(centre - spread * intercept / slope, spread / slope)


def exact_bounds(counts: Array, trials: Trials, confidence: float) -> tuple[Array, Array]:
    """Clopper-Pearson bounds on a probability, also at no failures, at all failures and for fractional counts."""
    tail = (1 - confidence) / 2
    lower = np.where(counts > 0, special.betaincinv(np.maximum(counts, 1e-9), trials - counts + 1, tail), 0.0)
    upper = np.where(counts < trials, special.betaincinv(counts + 1, np.maximum(trials - counts, 1e-9), 1 - tail), 1.0)
    return lower, upper
