"""From histories to fragility, risk and verdicts, at any number of sites."""

import itertools
import math
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import Executor
from functools import cache, partial
from typing import NamedTuple

import attrs
import numpy as np

from rockspec.declaring.fields import fields_of
from rockspec.display import figure
from rockspec.errors import InputError, counted
from rockspec.model.intensity import Measure
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import applicable
from rockspec.results import verdicts
from rockspec.results.figures import Bounds, bounds, estimate
from rockspec.results.fragility import NOTABLE_MISFIT, BySlope, Fragility
from rockspec.results.histories import HistoryGrid
from rockspec.results.verdicts import Basis, Doubt, Upper, highest
from rockspec.units import Array, Quantity
from rockspec_solvers.dynamics.base import Dynamics
from rockspec_solvers.dynamics.jobs import RecordChoice
from rockspec_solvers.motions.synthesis import Process, suite_of
from rockspec_solvers.motions.waveform import Motions
from rockspec_solvers.numerics.batches import Progress
from rockspec_solvers.risk.basis import (
    OUTSIDE_MODEL,
    basis_of,
    confidence_doubts,
    contradiction,
    doubts_of,
    worse_reading,
)
from rockspec_solvers.risk.fragility import fragilities, fragility_warnings
from rockspec_solvers.risk.histories import Histories, Plan, Purpose, Samples
from rockspec_solvers.risk.rates import Rate, in_order, risk_warnings, with_risk
from rockspec_solvers.risk.room import room_for
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.rates import fitted_rate, least_rate, most_rate, rate_above_floor, rate_from_counts
from rockspec_solvers.statistics.sample import Sample

USUAL_SAMPLES = 100
# Synthetic motions lack the scatter of real records. For the bound, every event is taken to be this much stronger; the
# validation page has the measurement.
SYNTHETIC_ALLOWANCE, LONG_PERIOD_ALLOWANCE = 1.5, 1.8
MOST_REMEMBERED = 50
RECORDS_SUIT = "The records suit the site."
SYNTHETIC = "synthetic motions vary less than real records, so the dispersion is likely too small"
_ALLOWED_FOR = (
    "Synthetic motions lack the scatter of real records. The upper bound allows for that: it takes every earthquake to "
    "be {:g} times as strong."
)
_MADE_UP_FOR = (
    "The motions fall short of the site's spectrum at some periods. The upper bound allows for that: it takes every "
    "earthquake to be {:.2g} times as strong."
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


class _Runs(NamedTuple):
    """The histories of one system. Those of its worse reading are run when they are first needed."""

    dynamics: Dynamics
    states: Mapping[str, LimitState]
    histories: Histories
    worse: Callable[[], tuple[Histories, Doubt]] | None


class Findings(NamedTuple):
    """Of one system at one site."""

    limit_states: dict[str, Fragility]
    warnings: tuple[str, ...]
    motion_count: int
    station_count: int
    measure: Measure
    levels: Array
    grids: tuple[HistoryGrid, ...]  # one for each measure that was run


def _sampling_doubt(samples: Samples, hazard: HazardCurve, target: float, more: str) -> Doubt:
    """Why the plain upper bound is above the target, and what would settle it."""
    stations = samples.whole.station_count
    if (
        samples.whole.tried is not None
        and samples.whole.fractions[0]
        and rate_from_counts(samples.whole, hazard) <= target
    ):
        return Doubt("Motions of the lowest stripe fail it, so weaker shaking may too.", "Add lower stripes.")
    if rate_from_counts(samples.whole, hazard) > target:
        reason = "The best estimate misses the target, but the lower bound does not."
        return Doubt(reason, f"Strengthen the design, or {more} to confirm that it fails.")
    if fitted_rate(samples.fitted, hazard) > target:
        reason = "The fitted curve misses the target, but the counts and the lower bound do not."
        return Doubt(reason, f"Strengthen the design, or {more}.")
    highest = samples.whole.log_levels[-1:]
    if samples.whole.tried is not None and samples.whole.fractions[-1] < 0.5 and hazard.rate(highest)[0] > target / 2:
        return Doubt("Shaking above the highest stripe is too frequent to leave out.", "Add higher stripes.")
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
        choice: RecordChoice | None = None,
    ) -> None:
        """`count` motions are drawn from a process. With `one_site`, a design spectrum must agree with the hazard."""
        self._suite = suite_of(motions, plan.seed, count or USUAL_SAMPLES)
        if not self._suite:
            raise InputError("needs at least one motion")
        self._process = motions if isinstance(motions, Process) else None
        self._plan, self._executor, self._one_site = plan, executor, one_site
        self._weak = None if choice is None else choice.allowance
        self._more = "add records from other stations" if self._process is None else "raise `samples`"
        if choice is not None and choice.has_more:
            self._more = "raise `site.record_count`"
        self._remembered: dict[Hashable, deque[_Bounded]] = defaultdict(partial(deque, maxlen=MOST_REMEMBERED))

    def assess(
        self,
        dynamics: Dynamics,
        limit_states: Mapping[str, LimitState],
        hazards: Sequence[HazardCurve | None],
        progress: Progress | None = None,
        doubts: Sequence[Doubt] = (),
        slopes: Sequence[Mapping[float, HazardCurve]] = (),
    ) -> list[Findings]:
        """One for each hazard, from one set of histories.

        `doubts` are the caller's own. `slopes` gives for each hazard the curves that it would have with other slopes.
        """
        states, unit = applicable(limit_states, dynamics.system), self._plan.measure.unit
        run = partial(Histories, suite=self._suite, states=states, plan=self._plan, executor=self._executor)
        purpose: Purpose = "rate" if any(hazard is not None for hazard in hazards) else "fragility"
        histories = run(dynamics, purpose=purpose, progress=progress)
        reading = worse_reading(dynamics)
        worse = None if reading is None else cache(lambda: (run(reading[0], purpose="bound"), reading[1]))
        counted_only = fragilities(histories.samples, histories.nested(), self._plan.measure)

        general = [*dynamics.warnings, *histories.peaks.all_warnings()]
        if self._process is not None:
            general.append(SYNTHETIC)
        if not states:
            general.append("no limit state applies to it, so it is not assessed")
        findings, grid = [], histories.grid()
        for hazard, others in itertools.zip_longest(hazards, slopes):
            found, warnings = counted_only, list(general)
            if hazard is not None:
                clash = contradiction(self._process, hazard, self._plan.measure) if self._one_site else None
                own = (*doubts, *doubts_of(histories.peaks), *filter(None, [clash]))
                own += tuple(confidence_doubts(self._plan.confidence))
                runs = _Runs(dynamics, states, histories, worse)
                found = self._at_site(runs, counted_only, hazard, own)
                if others:
                    found = self._with_slopes(runs, found, others, own)
                warnings += [clash.reason] if clash else []
            for name, samples in histories.samples.items():
                notes = fragility_warnings(samples, found[name], unit)
                if hazard is not None:
                    notes += risk_warnings(samples, hazard, found[name], unit, found=self._plan.levels is None)
                elif states[name].target_rate() is not None:
                    notes.append("the case has no hazard, so the target gets no verdict")
                warnings += [f"{name}: {note}" for note in notes]
            counts = histories.motion_count, histories.station_count
            findings.append(Findings(found, tuple(warnings), *counts, self._plan.measure, histories.levels, (grid,)))
        return findings

    def _most(self, sample: Sample, hazard: HazardCurve, allowance: float, key: Hashable | None = None) -> float:
        """The upper bound on a rate. With a `key`, no higher than that of an earlier design with as many failures."""
        most = min(most_rate(sample, hazard.stronger(allowance)), rate_above_floor(sample, hazard))
        if key is not None:
            earlier = self._remembered[key, allowance, hazard.log_rates.tobytes(), hazard.log_levels.tobytes()]
            most = min([most, *(bounded.upper for bounded in earlier if bounded.covers(sample))])
            earlier.append(_Bounded(sample.log_levels, sample.fractions, most))
        return most

    def _scatter_allowance(self, dynamics: Dynamics) -> float:
        if self._process is None:
            return 1.0
        return LONG_PERIOD_ALLOWANCE if dynamics.long_period else SYNTHETIC_ALLOWANCE

    def _allowance(self, dynamics: Dynamics) -> float:
        return self._scatter_allowance(dynamics) * (1.0 if self._weak is None else self._weak.value)

    def _rate(self, name: str, samples: Samples, hazard: HazardCurve, target: float | None, allowance: float) -> Rate:
        sampling = _sampling_doubt(samples, hazard, target or math.inf, self._more)
        most = self._most(samples.at_worst, hazard, 1.0, name)
        uppers = [Upper(most, sampling)]
        if samples.whole is not samples.at_worst:
            uppers = [Upper(min(self._most(samples.whole, hazard, 1.0), most), sampling), Upper(most, OUTSIDE_MODEL)]
        if allowance > 1:
            doubt = _NEEDS_RECORDS if self._weak is None else self._weak.if_too_high
            uppers.append(Upper(self._most(samples.at_worst, hazard, allowance, name), doubt))
        estimates = fitted_rate(samples.fitted, hazard), rate_from_counts(samples.whole, hazard)
        return Rate(*estimates, least_rate(samples.whole, hazard), tuple(uppers))

    def _rates(self, runs: _Runs, hazard: HazardCurve) -> dict[str, Rate]:
        states, histories, allowance = runs.states, runs.histories, self._allowance(runs.dynamics)
        targets = {name: state.target_rate() for name, state in states.items()}
        rates = {name: self._rate(name, histories.samples[name], hazard, targets[name], allowance) for name in states}
        nested = histories.nested()
        rates = in_order(rates, nested)
        if runs.worse is None or not any(highest(rates[name].uppers) <= (targets[name] or -1) for name in states):
            return rates
        other, doubt = runs.worse()
        for name in states:
            upper = Upper(self._most(other.at_worst(name), hazard, allowance, (name, "worse")), doubt)
            rates[name] = rates[name]._replace(uppers=(*rates[name].uppers, upper))
        return in_order(rates, [pair for pair in nested if pair in other.nested()])

    def _basis(self, dynamics: Dynamics, name: str, state: LimitState, doubts: Sequence[Doubt]) -> Basis:
        assumed = [] if self._process is None else [_ALLOWED_FOR.format(self._scatter_allowance(dynamics))]
        if self._weak is not None:
            assumed.append(_MADE_UP_FOR.format(self._weak.value))
        return basis_of(dynamics, name, state, self._process).doubting(*doubts).assuming(*assumed or [RECORDS_SUIT])

    def _at_site(
        self, runs: _Runs, counted_only: Mapping[str, Fragility], hazard: HazardCurve, doubts: Sequence[Doubt]
    ) -> dict[str, Fragility]:
        rates, found = self._rates(runs, hazard), {}
        for name, state in runs.states.items():
            rate, target = rates[name], state.target_rate()
            years, unit = state.design_life(self._plan.design_life), self._plan.measure.unit
            found[name] = with_risk(counted_only[name], runs.histories.samples[name], hazard, rate, years, unit)
            if target is not None:
                decided = verdicts.on_rate(
                    rate.lower, rate.uppers, target, self._basis(runs.dynamics, name, state, doubts)
                )
                found[name] = attrs.evolve(found[name], target_rate=estimate(target, "1/year"), **fields_of(decided))
                found[name] = self._with_room(runs, found[name], hazard, target)
        return found

    def _with_room(self, runs: _Runs, risk: Fragility, hazard: HazardCurve, target: float) -> Fragility:
        system = runs.dynamics.system

        def room(demand: str) -> tuple[Quantity | None, Bounds[Quantity]]:
            readings = [runs.histories]
            if runs.worse is not None and risk.verdict == "pass":
                readings.append(runs.worse()[0])
            found = room_for(readings, demand, hazard, self._allowance(runs.dynamics), target)
            return estimate(found.enough, "m"), bounds(*found, "m")

        if system.travel_demand is not None:
            travel, ends = room(system.travel_demand)
            risk = attrs.evolve(risk, required_travel=travel, required_travel_bounds=ends)
        if "clearance" in system.demands:
            clearance, ends = room("clearance")
            risk = attrs.evolve(risk, required_clearance=clearance, required_clearance_bounds=ends)
        return risk

    def _with_slopes(
        self, runs: _Runs, found: Mapping[str, Fragility], slopes: Mapping[float, HazardCurve], doubts: Sequence[Doubt]
    ) -> dict[str, Fragility]:
        rows: dict[str, list[BySlope]] = {name: [] for name in found}
        for exponent, hazard in slopes.items():
            for name, rate in self._rates(runs, hazard).items():
                state = runs.states[name]
                basis = self._basis(runs.dynamics, name, state, doubts)
                best = rate.fitted if rate.by_counts <= NOTABLE_MISFIT * rate.fitted else rate.by_counts
                row = BySlope(
                    exponent=exponent,
                    annual_rate=estimate(best, "1/year"),
                    annual_rate_bounds=bounds(rate.lower, highest(rate.uppers), "1/year"),
                    verdict=verdicts.on_rate(rate.lower, rate.uppers, state.target_rate(), basis).verdict,
                )
                rows[name].append(row)
        return {name: attrs.evolve(risk, by_slope=tuple(rows[name])) for name, risk in found.items()}
