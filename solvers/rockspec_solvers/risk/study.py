"""From histories to fragility, risk and verdicts, at any number of sites."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import Executor
from functools import cache, partial
from typing import NamedTuple

import attrs
import numpy as np

from rockspec.declaring.fields import fields_of
from rockspec.errors import InputError, counted
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import applicable
from rockspec.results import verdicts
from rockspec.results.figures import estimate
from rockspec.results.fragility import Fragility
from rockspec.results.verdicts import Doubt, Upper, highest
from rockspec.units import Array, figure
from rockspec_solvers.dynamics.base import Dynamics
from rockspec_solvers.motions.synthesis import Process, suite_of
from rockspec_solvers.motions.waveform import Motions
from rockspec_solvers.numerics.batches import Progress
from rockspec_solvers.risk.basis import (
    OUTSIDE_MODEL,
    basis_of,
    confidence_doubts,
    contradiction,
    doubts_of,
    travel_words,
    worse_reading,
)
from rockspec_solvers.risk.fragility import fragilities, fragility_warnings
from rockspec_solvers.risk.histories import Histories, Plan, Purpose, Samples
from rockspec_solvers.risk.rates import Rate, in_order, risk_warnings, with_risk
from rockspec_solvers.statistics.groups import least_that_passes
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.rates import fitted_rate, least_rate, most_rate, rate_above_floor, rate_from_counts
from rockspec_solvers.statistics.sample import Sample

USUAL_SAMPLES = 100
# Synthetic motions lack the scatter of real records. For the bound, every event is taken to be this much stronger; the
# validation page has the measurement.
SYNTHETIC_ALLOWANCE, LONG_PERIOD_ALLOWANCE = 1.5, 1.8
MOST_REMEMBERED = 50
SYNTHETIC = "synthetic motions vary less than real records, so the dispersion is likely too small"
_ALLOWED_FOR = (
    "Synthetic motions lack the scatter of real records. The upper bound allows for that: it takes every earthquake to "
    "be {:g} times as strong."
)
_NEEDS_RECORDS = Doubt(
    "It meets the target on synthetic motions, but not with the allowance for the scatter of real records.",
    'Run it on real records, such as `kind = "fema_p695"`, or strengthen the design.',
)


class _Bounded(NamedTuple):
    """A design's failures at each level, and the upper bound that they gave."""

    log_levels: Array
    fractions: Array
    upper: float

    def covers(self, sample: Sample) -> bool:
        """Whether another design fails no more often at any level, so that this bound holds for it too."""
        if sample.fractions[0] or sample.log_levels[-1] < self.log_levels[-1]:
            return False
        levels = np.union1d(self.log_levels, sample.log_levels[sample.log_levels <= self.log_levels[-1]])
        theirs = np.interp(levels, sample.log_levels, sample.fractions)
        return bool((theirs <= np.interp(levels, self.log_levels, self.fractions, left=0.0) + 1e-12).all())


class Findings(NamedTuple):
    """Of one system at one site."""

    limit_states: dict[str, Fragility]
    warnings: tuple[str, ...]
    motion_count: int
    station_count: int


def _sampling_doubt(samples: Samples, hazard: HazardCurve, target: float, *, synthetic: bool) -> Doubt:
    """Why the plain upper bound is above the target, and what would settle it."""
    stations = samples.whole.station_count
    more = "raise `samples`" if synthetic else "add records from other stations"
    if rate_from_counts(samples.whole, hazard) > target:
        reason = "The best estimate misses the target, but the lower bound does not."
        return Doubt(reason, f"Strengthen the design, or {more} to confirm that it fails.")
    if hazard.ceiling == math.inf and hazard.last_rate > target / 2:
        reason = (
            f"The hazard curve ends at a rate of {figure(hazard.last_rate, 2)} a year, "
            "and stronger shaking may fail it."
        )
        return Doubt(reason, "Extend the hazard curve to rates well below the target.")
    reason = (
        "The best estimate meets the target, "
        f"but with {counted(stations, 'independent motion')} the upper bound does not."
    )
    return Doubt(reason, f"To narrow the bounds, {more}; or strengthen the design.")


class Study:
    """Assesses systems on one suite of motions. Designs that go through one study share what their bounds show."""

    def __init__(
        self,
        motions: Motions | Process,
        count: int | None,
        plan: Plan,
        executor: Executor | None = None,
        *,
        one_site: bool = True,
    ) -> None:
        """`count` motions are drawn from a process. With `one_site`, a design spectrum must agree with the hazard."""
        self._suite = suite_of(motions, plan.seed, count or USUAL_SAMPLES)
        if not self._suite:
            raise InputError("needs at least one motion")
        self._process = motions if isinstance(motions, Process) else None
        self._plan, self._executor, self._one_site = plan, executor, one_site
        self._remembered: dict[Hashable, deque[_Bounded]] = defaultdict(partial(deque, maxlen=MOST_REMEMBERED))

    def assess(
        self,
        dynamics: Dynamics,
        limit_states: Mapping[str, LimitState],
        hazards: Sequence[HazardCurve | None],
        progress: Progress | None = None,
        doubts: Sequence[Doubt] = (),
    ) -> list[Findings]:
        """One for each hazard, from one set of histories. `doubts` are the caller's own."""
        states, unit = applicable(limit_states, dynamics.system), self._plan.measure.unit
        run = partial(Histories, suite=self._suite, states=states, plan=self._plan, executor=self._executor)
        purpose: Purpose = "rate" if any(hazard is not None for hazard in hazards) else "fragility"
        histories = run(dynamics, purpose=purpose, progress=progress)
        reading = worse_reading(dynamics)
        worse = None if reading is None else cache(lambda: (run(reading[0], purpose="bound"), reading[1]))
        counted_only = fragilities(histories.samples, histories.nested(), unit)

        general = [*dynamics.warnings, *histories.peaks.all_warnings()]
        if self._process is not None:
            general.append(SYNTHETIC)
        if not states:
            general.append("no limit state applies to it, so it is not assessed")
        findings = []
        for hazard in hazards:
            found, warnings = counted_only, list(general)
            if hazard is not None:
                clash = contradiction(self._process, hazard, self._plan.measure) if self._one_site else None
                own = (*doubts, *doubts_of(histories.peaks), *filter(None, [clash]))
                own += tuple(confidence_doubts(self._plan.confidence))
                found = self._at_site(dynamics, states, histories, worse, counted_only, hazard, own)
                warnings += [clash.reason] if clash else []
            for name, samples in histories.samples.items():
                notes = fragility_warnings(samples, found[name], unit)
                if hazard is not None:
                    notes += risk_warnings(samples, hazard, found[name], unit)
                elif states[name].target_rate() is not None:
                    notes.append("the case has no hazard, so the target gets no verdict")
                warnings += [f"{name}: {note}" for note in notes]
            findings.append(Findings(found, tuple(warnings), histories.motion_count, histories.station_count))
        return findings

    def _most(self, sample: Sample, hazard: HazardCurve, allowance: float, key: Hashable | None = None) -> float:
        """The upper bound on a rate. With a `key`, no higher than that of an earlier design with as many failures."""
        most = min(most_rate(sample, hazard.stronger(allowance)), rate_above_floor(sample, hazard))
        if key is not None:
            earlier = self._remembered[key, allowance, hazard.log_rates.tobytes(), hazard.log_levels.tobytes()]
            most = min([most, *(bounded.upper for bounded in earlier if bounded.covers(sample))])
            earlier.append(_Bounded(sample.log_levels, sample.fractions, most))
        return most

    def _allowance(self, dynamics: Dynamics) -> float:
        if self._process is None:
            return 1.0
        return LONG_PERIOD_ALLOWANCE if dynamics.long_period else SYNTHETIC_ALLOWANCE

    def _rate(self, name: str, samples: Samples, hazard: HazardCurve, target: float | None, allowance: float) -> Rate:
        sampling = _sampling_doubt(samples, hazard, target or math.inf, synthetic=self._process is not None)
        most = self._most(samples.at_worst, hazard, 1.0, name)
        uppers = [Upper(most, sampling)]
        if samples.whole is not samples.at_worst:
            uppers = [Upper(min(self._most(samples.whole, hazard, 1.0), most), sampling), Upper(most, OUTSIDE_MODEL)]
        if self._process is not None:
            uppers.append(Upper(self._most(samples.at_worst, hazard, allowance, name), _NEEDS_RECORDS))
        estimates = fitted_rate(samples.fitted, hazard), rate_from_counts(samples.whole, hazard)
        return Rate(*estimates, least_rate(samples.whole, hazard), tuple(uppers))

    def _at_site(
        self,
        dynamics: Dynamics,
        states: Mapping[str, LimitState],
        histories: Histories,
        worse: Callable[[], tuple[Histories, Doubt]] | None,
        counted_only: Mapping[str, Fragility],
        hazard: HazardCurve,
        doubts: Sequence[Doubt],
    ) -> dict[str, Fragility]:
        targets = {name: state.target_rate() for name, state in states.items()}
        allowance = self._allowance(dynamics)
        rates = {name: self._rate(name, histories.samples[name], hazard, targets[name], allowance) for name in states}
        nested = histories.nested()
        rates = in_order(rates, nested)
        if worse is not None and any(highest(rates[name].uppers) <= (targets[name] or -1) for name in states):
            other, doubt = worse()
            for name in states:
                upper = Upper(self._most(other.at_worst(name), hazard, allowance, (name, "worse")), doubt)
                rates[name] = rates[name]._replace(uppers=(*rates[name].uppers, upper))
            rates = in_order(rates, [pair for pair in nested if pair in other.nested()])

        found = {}
        for name, state in states.items():
            rate, target = rates[name], targets[name]
            years, unit = state.design_life(self._plan.design_life), self._plan.measure.unit
            found[name] = with_risk(counted_only[name], histories.samples[name], hazard, rate, years, unit)
            if target is None:
                continue
            basis = basis_of(dynamics, name, state, self._process).doubting(*doubts)
            basis = basis.assuming(
                "The records suit the site." if self._process is None else _ALLOWED_FOR.format(allowance)
            )
            travel = None
            if dynamics.system.travel_demand is not None:
                travel = self._travel(histories, dynamics.system.travel_demand, hazard, target, allowance)
                basis = basis.assuming(travel_words(travel))
            decided = verdicts.on_rate(rate.lower, rate.uppers, target, basis)
            found[name] = attrs.evolve(
                found[name],
                target_rate=estimate(target, "1/year"),
                required_travel=estimate(travel, "m"),
                **fields_of(decided),
            )
        return found

    def _travel(self, histories: Histories, demand: str, hazard: HazardCurve, target: float, allowance: float) -> float:
        """The least of some displacements whose rate of being exceeded has an upper bound within the target."""
        sizes, sample_for = histories.sizes(demand)
        largest = sizes[np.isfinite(sizes)].max(initial=0.0)
        if not largest:
            return math.inf
        candidates = largest * np.geomspace(1 / 200, 1.03, 127)
        return least_that_passes(candidates, lambda travel: self._most(sample_for(travel), hazard, allowance) <= target)
