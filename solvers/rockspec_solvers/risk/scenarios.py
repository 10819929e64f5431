"""The `scenarios` analysis, after Psycharis et al."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import ClassVar

import numpy as np
from attrs import frozen

from rockspec.declaring.fields import fields_of
from rockspec.declaring.forms import FrozenMap
from rockspec.model.analyses.scenarios import Scenarios
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.limit_states import LimitState, demand_unit, has_size
from rockspec.model.motions.near_fault import NearFault
from rockspec.model.systems.base import applicable
from rockspec.results import verdicts
from rockspec.results.analyses.scenarios import (
    Cloud,
    Exceedance,
    Group,
    MeanDemand,
    Scenario,
    ScenarioRisk,
    ScenariosResult,
    Stripe,
)
from rockspec.results.base import Response
from rockspec.results.figures import bounds, estimate, probability_within, series
from rockspec.results.verdicts import Doubt, Upper
from rockspec.units import Array, Mask, Quantity, value_in
from rockspec_solvers.dynamics.base import Dynamics, Peaks
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job
from rockspec_solvers.dynamics.uncertain import Population
from rockspec_solvers.motions.measures import pga, pgv
from rockspec_solvers.motions.near_fault import NearFaultProcess, ScenarioProcess
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.motions.waveform import Waveform
from rockspec_solvers.numerics.batches import Progress, run_batches
from rockspec_solvers.risk.basis import (
    OUTSIDE_MODEL,
    basis_of,
    confidence_doubts,
    doubts_of,
    travel_words,
    worse_reading,
)
from rockspec_solvers.statistics.groups import (
    least_that_passes,
    lognormal_exceedance,
    mean_with_bounds,
    weighted_bounds,
)
from rockspec_solvers.statistics.lognormal import exact_bounds

LARGEST_BATCH = 64
_ONLY_THESE = "These scenarios, with this model of their motions, are all the earthquakes that matter at the site."
_TOO_FEW = Doubt("The bounds on the annual rate lie on both sides of the target.", "Raise `samples`.")


def _mean(name: str, demands: Array, confidence: float) -> MeanDemand:
    mean, lower, upper = mean_with_bounds(demands[np.isfinite(demands)], confidence)
    return MeanDemand(mean=estimate(mean, demand_unit(name)), mean_bounds=bounds(lower, upper, demand_unit(name)))


def _exceedance(demands: Array, state: LimitState, confidence: float) -> Exceedance:
    count = int((demands >= state.limit()).sum())
    lower, upper = exact_bounds(np.array([count]), demands.size, confidence)
    fitted = lognormal_exceedance(demands, state.limit()) if has_size(state.demand) else None
    return Exceedance(
        count=count,
        probability=count / demands.size,
        probability_bounds=bounds(lower[0], upper[0]),
        lognormal_probability=estimate(fitted),
    )


@ANALYSIS_SOLVERS.register(Scenarios)
@frozen
class ScenariosSolver(AnalysisSolver):
    """Runs a system through one Latin hypercube of motions for each magnitude and distance."""

    resumes: ClassVar[bool] = True

    analysis: Scenarios

    def cost(self, job: Job) -> Cost:
        return Cost(self.analysis.samples * len(job.process_as(NearFaultProcess).scenarios))

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> ScenariosResult:
        return self.solve(
            job.dynamics,
            job.process_as(NearFaultProcess).spec,
            job.limit_states,
            executor=job.executor,
            progress=job.progress,
        )

    def solve(
        self,
        dynamics: Dynamics,
        motions: NearFault,
        limit_states: Mapping[str, LimitState] | None = None,
        *,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> ScenariosResult:
        analysis, states = self.analysis, applicable(limit_states or {}, dynamics.system)
        analysis.check_motion(motions)
        processes = [ScenarioProcess(motions, *scenario, analysis.samples) for scenario in motions.scenarios()]
        peaks, measures = self._run_all(dynamics, processes, states, executor, progress)
        names = dict.fromkeys([*dynamics.system.demands, *(state.response(name) for name, state in states.items())])
        accelerations, velocities, periods = map(series, measures.T)
        cloud = Cloud(
            scenario=np.arange(len(processes)).repeat(analysis.samples),
            pga=accelerations,
            pgv=velocities,
            pulse_period=periods,
            demands=FrozenMap({name: series(peaks.demands[name]) for name in names if name in peaks.demands}),
        )
        scenarios = tuple(self._scenario(one, cloud, index, states) for index, one in enumerate(processes))
        warnings = [*dynamics.warnings, *peaks.all_warnings()]
        if analysis.rates is None:
            targets = [name for name, state in states.items() if state.target_rate() is not None]
            warnings += [f"{name}: the analysis has no rates, so the target gets no verdict" for name in targets]
        risks = {}
        if analysis.rates:
            risk = partial(self._risk, dynamics, processes[0], peaks)
            risks = {name: risk(name, state) for name, state in states.items()}
            reading = worse_reading(dynamics)
            if reading is not None and any(one.verdict == "pass" for one in risks.values()):
                other = self._run_all(reading[0], processes, states, executor, progress)[0]
                worse = {
                    name: Upper(self._range(other.may_reach(name, state))[1], reading[1])
                    for name, state in states.items()
                }
                risks = {name: risk(name, state, worse[name]) for name, state in states.items()}
        return ScenariosResult(
            properties=dynamics.properties,
            confidence=analysis.confidence,
            scenarios=scenarios,
            stripes=FrozenMap(
                {
                    "pga": self._stripes(cloud.pga, "m/s^2", cloud, states),
                    "pgv": self._stripes(cloud.pgv, "m/s", cloud, states),
                }
            ),
            limit_states=FrozenMap(risks),
            warnings=tuple(warnings),
            cloud=cloud,
            example=self._example(dynamics, processes, cloud),
        )

    def _run_all(
        self,
        dynamics: Dynamics,
        processes: Sequence[ScenarioProcess],
        states: Mapping[str, LimitState],
        executor: Executor | None,
        progress: Progress | None,
    ) -> tuple[Peaks, Array]:
        samples = self.analysis.samples
        size = math.ceil(samples / math.ceil(samples / LARGEST_BATCH))
        population = Population.of(dynamics.watching(states), samples, self.analysis.seed)
        batches = [
            partial(self._run, population.some(first, size), process, first, min(size, samples - first))
            for process in processes
            for first in range(0, samples, size)
        ]
        peaks, measures = zip(*run_batches(batches, executor, progress), strict=True)
        return Peaks.joined(peaks), np.concatenate(measures)

    def _run(self, population: Population, process: ScenarioProcess, first: int, count: int) -> tuple[Peaks, Array]:
        """The peaks, and each motion's PGA, PGV and pulse period."""
        seed, step = self.analysis.seed, process.time_step
        ground = process.draw(seed, first, count)
        motions = enumerate((Waveform("", step, row) for row in ground), first)
        measures = [(pga(motion), pgv(motion), process.pulse(seed, number).period) for number, motion in motions]
        return population.ensemble(ground, step, process.draw_others(seed, first, count)).peaks, np.array(measures)

    def _group(self, cloud: Cloud, chosen: slice | Mask, states: Mapping[str, LimitState]) -> Group:
        confidence = self.analysis.confidence
        demands = {name: sizes[chosen] for name, sizes in cloud.demands.items()}
        collapse = None
        if "toppling" in demands:
            collapse = _exceedance(demands["toppling"], LimitState(demand="toppling"), confidence)
        return Group(
            samples=cloud.pga[chosen].size,
            collapse_probability=None if collapse is None else collapse.probability,  # Psycharis et al., Eq. 3
            collapse_probability_bounds=None if collapse is None else collapse.probability_bounds,
            demands=FrozenMap(
                {name: _mean(name, sizes, confidence) for name, sizes in demands.items() if has_size(name)}
            ),
            limit_states=FrozenMap(
                {name: _exceedance(demands[state.response(name)], state, confidence) for name, state in states.items()}
            ),
        )

    def _scenario(
        self, process: ScenarioProcess, cloud: Cloud, index: int, states: Mapping[str, LimitState]
    ) -> Scenario:
        chosen = slice(index * self.analysis.samples, (index + 1) * self.analysis.samples)
        group = self._group(cloud, chosen, states)
        means = {name: demand.mean for name, demand in group.demands.items()}
        return Scenario(
            magnitude=process.magnitude,
            distance=Quantity(1000 * process.distance, "m"),
            mean_pga=estimate(cloud.pga[chosen].mean(), "m/s^2"),
            mean_pgv=estimate(cloud.pgv[chosen].mean(), "m/s"),
            mean_top_displacement=means.get("top_displacement"),
            mean_dislocation=means.get("dislocation"),
            **fields_of(group),
        )

    def _stripes(self, values: Array, unit: str, cloud: Cloud, states: Mapping[str, LimitState]) -> tuple[Stripe, ...]:
        edges = np.linspace(0, values.max(), self.analysis.stripes + 1)
        bands = np.digitize(values, edges[1:-1])
        return tuple(
            Stripe(
                start=estimate(edges[band], unit),
                stop=estimate(edges[band + 1], unit),
                **fields_of(self._group(cloud, bands == band, states)),
            )
            for band in np.unique(bands)
        )

    @property
    def _weights(self) -> Array:
        """The rate that one motion of each scenario stands for."""
        return np.array([value_in(rate, "1/year") / self.analysis.samples for rate in self.analysis.rates or ()])

    def _counts(self, reached: Mask) -> Array:
        return np.asarray(reached.reshape(-1, self.analysis.samples).sum(axis=1, dtype=float))

    def _range(self, reached: Mask) -> tuple[float, float]:
        weights = self._weights
        lower, upper = weighted_bounds(self._counts(reached), weights, self.analysis.confidence)
        return lower, min(upper, float(weights.sum()) * self.analysis.samples)

    def _risk(
        self,
        dynamics: Dynamics,
        process: Process,
        peaks: Peaks,
        name: str,
        state: LimitState,
        worse: Upper | None = None,
    ) -> ScenarioRisk:
        target, years = state.target_rate(), state.design_life(self.analysis.design_life)
        rate = float(self._weights @ self._counts(peaks.reaches(name, state)))
        lower, upper = self._range(peaks.reaches(name, state))
        uppers = [Upper(upper, _TOO_FEW), Upper(self._range(peaks.may_reach(name, state))[1], OUTSIDE_MODEL)]
        if worse is not None:
            uppers.append(worse)
        basis = basis_of(dynamics, name, state, process).assuming(_ONLY_THESE).doubting(*doubts_of(peaks))
        basis = basis.doubting(*confidence_doubts(self.analysis.confidence))
        travel = None
        if target is not None and dynamics.system.travel_demand is not None:
            sizes = np.nan_to_num(peaks.demands[dynamics.system.travel_demand], posinf=0.0)  # without collapse
            travel = least_that_passes(
                np.nextafter(np.sort(sizes), math.inf), lambda size: self._range(sizes >= size)[1] <= target
            )
            basis = basis.assuming(travel_words(travel))
        upper = verdicts.highest(uppers)
        return ScenarioRisk(
            annual_rate=estimate(rate, "1/year"),
            annual_rate_bounds=bounds(lower, upper, "1/year"),
            design_life=estimate(years, "year"),
            lifetime_probability=probability_within(years, rate),
            lifetime_probability_bounds=bounds(probability_within(years, lower), probability_within(years, upper)),
            target_rate=estimate(target, "1/year"),
            required_travel=estimate(travel, "m"),
            **fields_of(verdicts.on_rate(lower, uppers, target, basis)),
        )

    def _example(self, dynamics: Dynamics, processes: list[ScenarioProcess], cloud: Cloud) -> Response | None:
        if dynamics.shown_by is None:
            return None
        worst = int(np.nan_to_num(cloud.demands[dynamics.shown_by], posinf=-1).argmax())
        process, number = processes[cloud.scenario[worst]], worst % self.analysis.samples
        name = f"magnitude {process.magnitude:g} at {process.distance:g} km, sample {number + 1}"
        ground, others = process.draw(self.analysis.seed, number, 1), process.draw_others(self.analysis.seed, number, 1)
        motion = Waveform(name, process.time_step, ground[0], others.row(0))
        return dynamics.solve(motion.signed(Population(dynamics, None).sign(number)))
