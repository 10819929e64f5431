"""From outcomes to a fragility curve with bounds, or to an honest account of why there is none."""

from functools import partial

import attrs
import numpy as np

from rockspec.results.figures import Bounds, bounds, estimate, series
from rockspec.results.fragility import Fragility, FragilityCurve
from rockspec.units import Array, Quantity, shown
from rockspec_solvers.statistics.fragility import band, parameter_ranges
from rockspec_solvers.statistics.lognormal import overlap
from rockspec_solvers.statistics.sample import Sample


def plotting_grid(sample: Sample) -> Array:
    return np.linspace(0, 1.1 * sample.levels[-1], 56)[1:]


def _curve(sample: Sample, unit: str) -> FragilityCurve:
    sample = attrs.evolve(sample)  # a copy, so that a result does not keep the resamples
    grid = plotting_grid(sample)
    lower, upper = band(sample, grid)
    return FragilityCurve(
        intensity=series(grid, unit),
        probability=series(sample.curve.probability(np.log(grid))[0]),
        lower=series(lower),
        upper=series(upper),
    )


def level_text(sample: Sample, intensity: float, unit: str) -> str:
    return shown(Quantity(float(intensity), unit), 4 if sample.trials == 1 else 3)


def fragility_of(sample: Sample, unit: str) -> Fragility:
    """With the keys that need no hazard."""
    median_range, dispersion_range = parameter_ranges(sample)
    reached = sample.reached.copy()
    reached.flags.writeable = False
    return Fragility(
        counts=tuple(sample.counts.tolist()),
        fraction_bounds=Bounds(tuple(sample.exact[0].tolist()), tuple(sample.exact[1].tolist())),
        median=estimate(np.exp(sample.curve.log_median[0]), unit),
        median_bounds=bounds(*median_range, unit),
        dispersion=estimate(sample.curve.dispersion[0]),
        dispersion_bounds=bounds(*dispersion_range),
        reached=reached,
        find_curve=partial(_curve, attrs.evolve(sample), unit) if sample.fitted else None,
    )


def fragility_warnings(sample: Sample, unit: str) -> list[str]:
    if not sample.fitted:
        return [f"{_why_no_curve(sample, unit)}; no curve is fitted, and only bounds are given"]
    warnings = []
    if sample.thin:
        failing = int(sample.reached.any(axis=1).sum())
        warnings.append(
            f"{failing} of {sample.trials} motions reach the limit state, and {(~sample.reached.all(axis=1)).sum()} "
            "survive some level: too few for resampling alone, so the bounds are widened to exact binomial ones"
        )
    if not sample.log_levels[0] <= sample.curve.log_median[0] <= sample.log_levels[-1]:
        warnings.append("the median lies outside the levels run, so it is extrapolated")
    return warnings


def _why_no_curve(sample: Sample, unit: str) -> str:
    counts, levels = sample.counts, sample.levels
    text = partial(level_text, sample, unit=unit)
    if not counts.any():
        return f"no motion reaches the limit state up to {text(levels[-1])}"
    if counts.min() == sample.trials:
        return f"every motion reaches the limit state from {text(levels[0])} on"
    if levels.size == 1:
        return "one level cannot fix a curve"
    if overlap(counts[None], sample.trials)[0]:
        return "the counts do not rise with intensity"
    none, every = levels[counts == 0], levels[counts == sample.trials]
    ends = [f"none up to {text(level)}" for level in none[-1:]] + [f"all from {text(level)}" for level in every[:1]]
    return f"the counts are perfectly separated ({', '.join(ends)})"
