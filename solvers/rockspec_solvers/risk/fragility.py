"""From outcomes to a fragility curve with bounds, or to an honest account of why there is none."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import attrs
import numpy as np
from scipy import special

from rockspec.display import shown
from rockspec.errors import counted
from rockspec.model.intensity import Measure
from rockspec.results.figures import Bounds, bounds, estimate, series
from rockspec.results.fragility import Fragility, FragilityCurve
from rockspec.results.nesting import CurveShape, uncrossed
from rockspec.units import Array, Quantity
from rockspec_solvers.risk.histories import Samples
from rockspec_solvers.statistics.fragility import band, parameter_ranges
from rockspec_solvers.statistics.lognormal import overlap
from rockspec_solvers.statistics.sample import Sample

NOTABLE_WIDENING = 1.1


def plotting_grid(sample: Sample) -> Array:
    return np.linspace(0, 1.1 * sample.levels[-1], 56)[1:]


def _curve(sample: Sample, shape: CurveShape, grid: Array, unit: str) -> FragilityCurve:
    lower, upper = band(attrs.evolve(sample), grid)  # on a copy, so that a result does not keep the resamples
    probability = special.ndtr(np.log(grid / shape.median) / shape.dispersion)
    return FragilityCurve(
        intensity=series(grid, unit),
        probability=series(probability),
        lower=series(np.minimum(lower, probability)),
        upper=series(np.maximum(upper, probability)),
    )


def level_text(sample: Sample, intensity: float, unit: str) -> str:
    return shown(Quantity(float(intensity), unit), 4 if len(sample.reached) == 1 else 3)


def _own_shape(sample: Sample) -> CurveShape:
    return CurveShape(math.exp(sample.curve.log_median[0]), float(sample.curve.dispersion[0]))


def fragilities(
    samples: Mapping[str, Samples], nested: Sequence[tuple[str, str]], measure: Measure
) -> dict[str, Fragility]:
    """With the keys that need no hazard. The curves of nested limit states do not cross."""
    shapes = {name: _own_shape(one.fitted) for name, one in samples.items() if one.fitted.fitted}
    shapes = uncrossed(shapes, [pair for pair in nested if set(pair) <= set(shapes)])
    return {name: _fragility(one.given, one.fitted, shapes.get(name), measure) for name, one in samples.items()}


def _fragility(given: Sample, fitted: Sample, shape: CurveShape | None, measure: Measure) -> Fragility:
    unit = measure.unit
    medians, dispersions = parameter_ranges(fitted)
    reached = given.reached.copy()
    reached.flags.writeable = False
    found = Fragility(
        intensity=str(measure),
        measure=measure,
        levels=series(given.levels, unit),
        counts=tuple(reached.sum(axis=0).tolist()),
        trials=tuple(np.broadcast_to(given.trials, given.levels.size).astype(int).tolist()),
        fraction_bounds=Bounds(tuple(given.exact[0].tolist()), tuple(given.exact[1].tolist())),
        median=None,
        median_bounds=bounds(*medians, unit),
        dispersion=None,
        dispersion_bounds=bounds(*dispersions),
        reached=reached,
        find_curve=None,
    )
    if shape is None:
        return found
    own = _own_shape(fitted)
    return attrs.evolve(
        found,
        median=estimate(shape.median, unit),
        median_bounds=bounds(min(medians[0], shape.median), medians[1], unit),
        dispersion=shape.dispersion,
        dispersion_bounds=bounds(dispersions[0], max(dispersions[1], shape.dispersion)),
        separate_median=None if own.median == shape.median else estimate(own.median, unit),
        separate_dispersion=None if own.dispersion == shape.dispersion else own.dispersion,
        find_curve=partial(_curve, attrs.evolve(fitted), shape, plotting_grid(given), unit),
    )


def fragility_warnings(samples: Samples, found: Fragility, unit: str) -> list[str]:
    given, sample = samples.given, samples.fitted
    if not sample.fitted:
        return [f"{_why_no_curve(given, unit)}; no curve is fitted, and only bounds are given"]
    warnings = []
    if sample.thin:
        warnings.append(
            f"motions of {sample.failing_stations} of {counted(sample.station_count, 'station')} "
            "reach the limit state, "
            f"and of {sample.surviving_stations} survive some level: too few for a bootstrap, so the bounds are wider"
        )
    if not sample.log_levels[0] <= sample.curve.log_median[0] <= sample.log_levels[-1]:
        warnings.append("the median lies outside the levels run, so it is extrapolated")
    if (found.separate_dispersion or math.inf) * NOTABLE_WIDENING < (found.dispersion or 0):
        warnings.append(
            f"its dispersion is raised from {found.separate_dispersion:.2f} to {found.dispersion:.2f}, so that its "
            "curve does not cross that of a nested limit state; its rate is from its own fit"
        )
    return warnings


def _why_no_curve(sample: Sample, unit: str) -> str:
    counts, levels = sample.counts, sample.levels
    text = partial(level_text, sample, unit=unit)
    if not counts.any():
        return f"no motion reaches the limit state up to {text(levels[-1])}"
    if (counts == sample.trials).all():
        return f"every motion reaches the limit state from {text(levels[0])} on"
    if levels.size == 1:
        return "one level cannot fix a curve"
    if overlap(counts[None], sample.trials)[0]:
        return "the counts do not rise with intensity"
    none, every = levels[counts == 0], levels[counts == sample.trials]
    ends = [f"none up to {text(level)}" for level in none[-1:]] + [f"all from {text(level)}" for level in every[:1]]
    return f"the counts are perfectly separated ({', '.join(ends)})"
