"""A study in each measure that a site is run in. For every limit state, the worse one governs."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TypeVar

import attrs
import numpy as np

from rockspec.declaring.forms import FrozenMap
from rockspec.display import figure
from rockspec.errors import listing
from rockspec.model.hazard import HazardTable, PowerLaw, SiteHazard
from rockspec.model.intensity import Measure
from rockspec.model.limit_states import LimitState
from rockspec.results import verdicts
from rockspec.results.figures import Bounds, series
from rockspec.results.fragility import BySlope, Fragility, HazardPoints, Variant
from rockspec.results.verdicts import Basis, Doubt
from rockspec.units import Array, Quantity
from rockspec_solvers.dynamics.base import Dynamics
from rockspec_solvers.numerics.batches import Progress
from rockspec_solvers.risk.basis import travel_words
from rockspec_solvers.risk.sites import curve_of
from rockspec_solvers.risk.study import Findings, Study
from rockspec_solvers.statistics.hazard import HazardCurve

OTHER_SLOPES = (2.0, 3.0, 4.0)
NOTABLE_DISAGREEMENT = 3.0  # between the rates by two measures
T = TypeVar("T")
V = TypeVar("V", bound=Variant)


def _size(value: Quantity | None, otherwise: float = math.inf) -> float:
    return otherwise if value is None else float(value.magnitude)


def _severity(risk: Fragility) -> tuple[int, float]:
    return verdicts.severity(risk), _size(risk.best_rate, 0.0)


def _highest(ends: Sequence[Bounds[Quantity] | None]) -> Bounds[Quantity] | None:
    """Bounds on the largest of several figures."""
    known = [one for one in ends if one is not None]
    if not known:
        return None
    lower = max((one.lower for one in known), key=lambda value: _size(value, 0.0))
    return Bounds(lower, max((one.upper for one in known), key=_size))


def _worse_variant(variants: Sequence[V]) -> V:
    worse = max(variants, key=lambda one: _size(one.annual_rate, 0.0))
    ends = _highest([one.annual_rate_bounds for one in variants])
    assert ends is not None
    return attrs.evolve(worse, annual_rate_bounds=ends, verdict=verdicts.worst(one.verdict for one in variants))


def _spanned(lower: Bounds[T] | None, upper: Bounds[T] | None) -> Bounds[T] | None:
    """The lower end of the one, and the upper end of the other."""
    return None if lower is None or upper is None else Bounds(lower.lower, upper.upper)


def _variant(risk: Fragility) -> Variant:
    assert risk.annual_rate_bounds is not None
    return Variant(annual_rate=risk.best_rate, annual_rate_bounds=risk.annual_rate_bounds, verdict=risk.verdict)


def _governing(risks: Sequence[Fragility]) -> Fragility:
    """Of one limit state. The upper bound, the travel and the clearance are the largest by any measure."""
    if len(risks) == 1:
        return risks[0]
    travel = _highest([risk.required_travel_bounds for risk in risks])
    clearance = _highest([risk.required_clearance_bounds for risk in risks])
    by_slope = tuple(map(_worse_variant, zip(*(risk.by_slope or () for risk in risks), strict=True)))
    worse = max(risks, key=_severity)
    least_sure = max(risks, key=lambda risk: _size(risk.annual_rate_bounds and risk.annual_rate_bounds.upper))
    return attrs.evolve(
        worse,
        reason=worse.reason if verdicts.severity(worse) else least_sure.reason,
        annual_rate_bounds=_spanned(worse.annual_rate_bounds, least_sure.annual_rate_bounds),
        lifetime_probability_bounds=_spanned(worse.lifetime_probability_bounds, least_sure.lifetime_probability_bounds),
        return_period_bounds=_spanned(least_sure.return_period_bounds, worse.return_period_bounds),
        reliability_index_bounds=_spanned(least_sure.reliability_index_bounds, worse.reliability_index_bounds),
        by_measure=FrozenMap({str(risk.measure): _variant(risk) for risk in risks}),
        by_slope=by_slope or None,
        required_travel=travel and travel.upper,
        required_travel_bounds=travel,
        required_clearance=clearance and clearance.upper,
        required_clearance_bounds=clearance,
    )


def _slope_words(rows: Sequence[BySlope], verdict: str | None) -> list[str]:
    others = [f"`{row.verdict}` with a slope of {row.exponent:g}" for row in rows if row.verdict != verdict]
    if others:
        return [f"The verdict depends on that slope: it would be {listing(others)}."]
    return [f"The verdict is the same for any slope from {rows[0].exponent:g} to {rows[-1].exponent:g}."]


def _qualified(risk: Fragility, basis: Basis) -> Fragility:
    """With what the site and the choice of measure add."""
    if risk.by_slope is not None:
        basis = basis.assuming(*_slope_words(risk.by_slope, risk.verdict))
    if risk.required_travel_bounds is not None:
        basis = basis.assuming(travel_words(_size(risk.required_travel)))
    if risk.by_slope is not None and basis.doubts:
        rows = (attrs.evolve(row, verdict=verdicts.in_doubt(row.verdict)) for row in risk.by_slope)
        risk = attrs.evolve(risk, by_slope=tuple(rows))
    return verdicts.qualified(risk, basis)


def _disagreements(risks: Mapping[str, Fragility]) -> list[str]:
    """Where they matter: a rate that is far within its target may differ as it likes."""
    found = []
    for name, risk in risks.items():
        rates = {label: _size(one.annual_rate, 0.0) for label, one in (risk.by_measure or {}).items()}
        matters = rates and max(rates.values()) > _size(risk.target_rate, 0.0) / NOTABLE_DISAGREEMENT
        if matters and max(rates.values()) > NOTABLE_DISAGREEMENT * min(rates.values()):
            each = " and ".join(f"{figure(rate, 2)} by {label}" for label, rate in rates.items())
            found.append(
                f"{name}: the annual rate is {each}; the worse governs, and records that fit better would help"
            )
    return found


def _joined(each: Sequence[Findings], basis: Basis) -> Findings:
    """Its own measure and levels are those that govern the worst limit state."""
    risks = {name: _governing([found.limit_states[name] for found in each]) for name in each[0].limit_states}
    worst = max(risks.values(), key=_severity, default=None)
    leading = next(found for found in each if worst is None or found.measure == worst.measure)
    warnings = []
    for found in each:
        others = tuple(f"{name}: " for name, risk in risks.items() if risk.measure != found.measure)
        warnings += [warning for warning in found.warnings if not warning.startswith(others)]
    return leading._replace(
        limit_states={name: _qualified(risk, basis) for name, risk in risks.items()},
        grids=tuple(grid for found in each for grid in found.grids),
        warnings=(*dict.fromkeys(warnings), *_disagreements(risks)),
    )


def hazard_points(hazard: HazardTable | PowerLaw, levels: Array) -> HazardPoints:
    curve = curve_of(hazard)
    log_levels = np.log(levels) if isinstance(hazard, PowerLaw) else curve.log_levels
    return HazardPoints(
        levels=series(np.exp(log_levels), hazard.measure.unit), rates=series(curve.rate(log_levels), "1/year")
    )


def _other_slopes(site: SiteHazard, measure: Measure) -> dict[float, HazardCurve]:
    law = site.curve(measure)
    if not site.from_spectrum or not isinstance(law, PowerLaw):
        return {}
    return {exponent: curve_of(law.changed(exponent=exponent)) for exponent in OTHER_SLOPES}


class Studies:
    """Assesses systems on one suite of motions, in whichever measures their sites ask for."""

    def __init__(self, study_in: Callable[[Measure], Study], usual: Measure) -> None:
        """`usual` is the measure for a site without a hazard."""
        self._study, self._usual = cache(study_in), usual

    def assess(
        self,
        dynamics: Dynamics,
        limit_states: Mapping[str, LimitState],
        sites: Sequence[SiteHazard],
        basis: Basis,
        progress: Progress | None = None,
        doubts: Sequence[Doubt] = (),
    ) -> list[Findings]:
        """One for each site, whose curves are those that the analysis uses."""
        places: dict[Measure, list[int]] = {}
        for place, site in enumerate(sites):
            for measure in [curve.measure for curve in site.curves] or [self._usual]:
                places.setdefault(measure, []).append(place)
        found: list[list[Findings]] = [[] for _ in sites]
        for measure, own in places.items():
            hazards = [sites[place].curve(measure) for place in own]
            curves = [None if hazard is None else curve_of(hazard) for hazard in hazards]
            slopes = [_other_slopes(sites[place], measure) for place in own]
            assessed = self._study(measure).assess(dynamics, limit_states, curves, progress, doubts, slopes)
            for place, hazard, one in zip(own, hazards, assessed, strict=True):
                points = None if hazard is None else hazard_points(hazard, one.levels)
                risks = {name: attrs.evolve(risk, hazard=points) for name, risk in one.limit_states.items()}
                found[place].append(one._replace(limit_states=risks))
        return [_joined(each, basis) for each in found]
