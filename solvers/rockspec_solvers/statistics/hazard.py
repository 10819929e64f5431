"""Hazard curves, and their integrals with a fragility. Intensities are natural logarithms of SI values."""

import math
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from rockspec.units import Array
from rockspec_solvers.statistics.lognormal import Lognormal


class HazardCurve(NamedTuple):
    """Annual rates of exceedance, straight between points on logarithmic axes."""

    log_levels: Array
    log_rates: Array
    ceiling: float = math.inf  # a level that is never exceeded

    @property
    def slopes(self) -> Array:
        return -np.diff(self.log_rates) / np.diff(self.log_levels)

    @property
    def last_rate(self) -> float:
        return math.exp(self.log_rates[-1])

    def rate(self, log_intensity: Array) -> Array:
        """Rate of the curve's events that exceed each intensity. Those past its end are placed at its end."""
        inside = np.exp(np.interp(log_intensity, self.log_levels, self.log_rates))
        return np.where(log_intensity > self.log_levels[-1], 0.0, inside)

    def down_to(self, log_intensity: float) -> Self:
        """With the first segment continued. Hazard curves flatten towards weak shaking, so this overstates them."""
        if log_intensity >= self.log_levels[0]:
            return self
        log_rate = self.log_rates[0] + min(self.slopes[0] * (self.log_levels[0] - log_intensity), 300.0)
        return self._replace(
            log_levels=np.insert(self.log_levels, 0, log_intensity), log_rates=np.insert(self.log_rates, 0, log_rate)
        )

    def without_events_below(self, log_intensity: float) -> Self:
        if not self.log_levels[0] < log_intensity < self.log_levels[-1]:
            return self
        levels = np.append(log_intensity, self.log_levels[self.log_levels > log_intensity])
        return self._replace(log_levels=levels, log_rates=np.interp(levels, self.log_levels, self.log_rates))

    def lognormal_rate(self, curves: Lognormal) -> Array:
        """Jaimes and Candia, Eq. 8, plus P(y) λ(y) at the curve's end.

        Integrated by parts it is P λ at the start plus ∫ λ dP, which has a closed form on each segment.
        """
        log_median, dispersion = curves.log_median[:, None], curves.dispersion[:, None]
        z, shift = (self.log_levels - log_median) / dispersion, self.slopes * dispersion
        log_scale = self.log_rates[:-1] + shift * z[:, :-1] + shift**2 / 2
        # Φ(b) − Φ(a) is taken in the tail where it does not cancel.
        start, end = z[:, :-1] + shift, z[:, 1:] + shift
        low, high = np.where(start > 0, -end, start), np.where(start > 0, -start, end)
        segments = np.exp(log_scale + special.log_ndtr(high)) - np.exp(log_scale + special.log_ndtr(low))
        return np.asarray(np.exp(self.log_rates[0] + special.log_ndtr(z[:, 0])) + segments.sum(axis=1))

    def unknown_tail_rate(self, curves: Lognormal) -> Array:
        """The most that events past the curve's end could add to `lognormal_rate`."""
        at_end, at_ceiling = curves.probability(np.array([self.log_levels[-1], self.ceiling])).T
        return np.asarray(self.last_rate * (at_ceiling - at_end))

    def interpolated_rate(self, log_levels: Array, fractions: Array) -> Array:
        """The rate for rows of fractions joined by straight lines: zero below the first level, flat above the last."""
        edges = np.union1d(log_levels, np.clip(self.log_levels, log_levels[0], log_levels[-1]))
        log_rates = np.interp(edges, self.log_levels, self.log_rates)
        pieces = np.diff(edges) * np.exp(log_rates[:-1]) * special.exprel(np.diff(log_rates))
        pieces[edges[:-1] >= self.log_levels[-1]] = 0.0
        interval = np.searchsorted(log_levels, edges[:-1], side="right") - 1
        mean_rates = np.bincount(interval, pieces, log_levels.size - 1) / np.diff(log_levels)
        weights = -np.diff([*self.rate(log_levels[:1]), *mean_rates, 0.0])
        return np.asarray(np.einsum("ij,j->i", fractions, np.maximum(weights, 0.0)))

    def stepped_rate(self, starts: Array, probabilities: Array) -> float:
        """The rate for a probability that is zero up to the first start, and constant from each to the next."""
        return float(probabilities @ -np.diff(self.rate(starts), append=0.0))

    def rate_below(self, probability: Callable[[Array], Array], log_intensity: Array) -> Array:
        """The part of the rate that comes from events up to each intensity, by a fine sum."""
        ends = self.log_levels[[0, -1]]
        edges = np.union1d(np.linspace(ends[0], ends[1], 4000), np.clip(log_intensity, *ends))
        slices = probability((edges[1:] + edges[:-1]) / 2) * -np.diff(self.rate(edges))
        inside = np.interp(log_intensity, edges, np.concatenate([[0.0], np.cumsum(slices)]))
        return np.asarray(inside + (log_intensity > ends[1]) * probability(ends[1:]) * self.last_rate)

    def stronger(self, factor: float) -> Self:
        """With every event's intensity multiplied."""
        shift = math.log(factor)
        return self._replace(log_levels=self.log_levels + shift, ceiling=self.ceiling + shift)

    def level_at(self, rate: float) -> float:
        """The intensity, in SI, that is exceeded at a rate. Past its ends the curve goes on."""
        nearest = float(np.clip(math.log(rate), self.log_rates[-1], self.log_rates[0]))
        slope = max(self.slopes[0 if math.log(rate) > nearest else -1], 1.0)
        log_level = np.interp(-nearest, -self.log_rates, self.log_levels) + (nearest - math.log(rate)) / slope
        return math.exp(min(log_level, self.ceiling))
