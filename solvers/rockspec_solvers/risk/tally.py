"""What Monte Carlo keeps of its samples: sums over time, and one peak a motion."""

import math
from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from rockspec.model.limit_states import LimitState, demand_unit
from rockspec.results.analyses.monte_carlo import DemandStatistics
from rockspec.results.figures import bounds, estimate, series
from rockspec.results.reliability import Moments
from rockspec.units import Array
from rockspec_solvers.dynamics.base import Ensemble


def _first_passages(ensemble: Ensemble, demand: str, state: LimitState, time_step: float, size: int) -> Array:
    """The sample by which each failing motion has reached the limit state. What comes later counts at the last."""
    failing = ensemble.peaks.demands[demand] >= state.limit()
    times = ensemble.collapse_times[failing]
    if demand in ensemble.event_times:
        times = np.minimum(times, ensemble.event_times[demand][failing])
    else:
        sizes = np.abs(ensemble.traces[demand][failing])
        # A peak between two samples may pass the limit while no sample does; the largest then dates it.
        passed = sizes >= np.minimum(state.limit(), sizes.max(axis=1, keepdims=True, initial=0))
        times = np.where(
            np.isfinite(times) & (sizes.max(axis=1, initial=0) < state.limit()),
            times,
            passed.argmax(axis=1) * time_step,
        )
    return np.asarray(np.minimum(np.ceil(times / time_step - 1e-9), size - 1).astype(int))


class Tally(NamedTuple):
    samples: int
    unsettled: int
    warnings: tuple[str, ...]
    doubts: tuple[tuple[str, str], ...]
    failures: dict[str, Array]  # by limit state, newly at each sample
    doubtful: dict[str, int]  # by limit state: motions that do not reach it, but whose outcome the model cannot tell
    sums: dict[str, Array]  # by demand, where there is no collapse: rows for the response and its square
    peaks: dict[str, list[Array]]  # by demand, where there is no collapse

    @classmethod
    def of(cls, ensemble: Ensemble, limit_states: Mapping[str, LimitState], time_step: float, size: int) -> Self:
        peaks = ensemble.peaks
        standing = np.isinf(ensemble.collapse_times)
        sums = {}
        for name, trace in ensemble.traces.items():
            kept = trace[standing]
            sums[name] = np.stack([kept.sum(axis=0), np.einsum("ij,ij->j", kept, kept)])
        return cls(
            samples=len(standing),
            unsettled=peaks.unsettled,
            warnings=peaks.warnings,
            doubts=peaks.doubts,
            failures={
                name: np.bincount(
                    _first_passages(ensemble, state.response(name), state, time_step, size), minlength=size
                ).astype(float)
                for name, state in limit_states.items()
            },
            doubtful={
                name: int(peaks.may_reach(name, state).sum() - peaks.reaches(name, state).sum())
                for name, state in limit_states.items()
            },
            sums=sums,
            peaks={name: [peaks.demands[name][standing]] for name in sums},
        )

    def failed(self, name: str) -> int:
        return int(self.failures[name].sum())

    def merged(self, other: Self) -> Self:
        """The lists of peaks are extended in place."""
        for name, peaks in self.peaks.items():
            peaks += other.peaks[name]
        return self._replace(
            samples=self.samples + other.samples,
            unsettled=self.unsettled + other.unsettled,
            warnings=tuple(dict.fromkeys(self.warnings + other.warnings)),
            doubts=tuple(dict.fromkeys(self.doubts + other.doubts)),
            failures={name: counts + other.failures[name] for name, counts in self.failures.items()},
            doubtful={name: count + other.doubtful[name] for name, count in self.doubtful.items()},
            sums={name: sums + other.sums[name] for name, sums in self.sums.items()},
        )

    def statistics(self, demand: str, time_step: float, confidence: float) -> DemandStatistics:
        unit, peaks = demand_unit(demand), np.sort(np.concatenate(self.peaks[demand]))
        count, tail = peaks.size, (1 - confidence) / 2
        mean = float(peaks.mean()) if count else math.nan
        deviation = float(peaks.std(ddof=1)) if count > 1 else math.nan
        reach = special.stdtrit(count - 1, 1 - tail) / math.sqrt(count) if count > 1 else math.nan
        # The variance is itself a mean, of squared distances.
        variance_reach = reach * float(((peaks - mean) ** 2).std(ddof=1)) if count > 2 else math.nan

        def percentile(share: float) -> tuple[float, float, float]:
            """With bounds from the order statistics, which assume no distribution."""
            below = special.bdtr(np.arange(count + 1), count, share)
            padded = np.concatenate([[math.nan], peaks, [math.nan]])
            lower, upper = padded[np.searchsorted(below, [tail, 1 - tail]) + np.array([0, 1])]
            return float(np.quantile(peaks, share)) if count else math.nan, lower, upper

        (median, *median_ends), (high, *high_ends) = percentile(0.5), percentile(0.95)
        first, second = self.sums[demand][:, : None if count > 1 else 0] / max(count, 1)
        variance = np.maximum(second - first**2, 0) * count / max(count - 1, 1)
        variance_ends = np.sqrt(np.maximum(deviation**2 + np.array([-1, 1]) * variance_reach, 0))
        return DemandStatistics(
            count=count,
            mean=estimate(mean, unit),
            mean_bounds=bounds(np.maximum(mean - reach * deviation, 0), mean + reach * deviation, unit),
            deviation=estimate(deviation, unit),
            deviation_bounds=bounds(variance_ends[0], variance_ends[1], unit),
            median=estimate(median, unit),
            median_bounds=bounds(median_ends[0], median_ends[1], unit),
            percentile_95=estimate(high, unit),
            percentile_95_bounds=bounds(high_ends[0], high_ends[1], unit),
            over_time=Moments(
                time=series(np.arange(first.size) * time_step, "s"),
                mean=series(first, unit),
                deviation=series(np.sqrt(variance), unit),
            ),
        )
