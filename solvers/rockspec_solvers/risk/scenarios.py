"""The `scenarios` analysis, after Psycharis et al."""

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from attrs import frozen

from rockspec.declaring.forms import FrozenMap
from rockspec.model.analyses.scenarios import Scenarios
from rockspec.model.case import applicable
from rockspec.model.limit_states import LimitState
from rockspec.model.motions.near_fault import NearFault
from rockspec.results.analyses.scenarios import Cloud, Scenario, ScenarioRisk, ScenariosResult, Stripe
from rockspec.results.figures import bounds, estimate, series
from rockspec.units import Array, Quantity, value_in
from rockspec_solvers.dynamics.base import Dynamics, Peaks, batch_warnings, doubtful
from rockspec_solvers.dynamics.uncertain import Population
from rockspec_solvers.motions.measures import pga, pgv
from rockspec_solvers.motions.near_fault import ScenarioProcess
from rockspec_solvers.motions.waveform import Waveform
from rockspec_solvers.numerics.batches import Progress, run_batches
from rockspec_solvers.risk.groups import group_fields, weighted_bounds
from rockspec_solvers.risk.rates import verdict

LARGEST_BATCH = 64


@frozen
class ScenariosSolver:
    """Runs a system through one Latin hypercube of motions for each magnitude and distance."""

    analysis: Scenarios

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
        size = math.ceil(analysis.samples / math.ceil(analysis.samples / LARGEST_BATCH))
        population = Population.of(dynamics.watching(states), analysis.samples, analysis.seed)
        batches = [
            partial(self._run, population.some(first, size), process, first, min(size, analysis.samples - first))
            for process in processes
            for first in range(0, analysis.samples, size)
        ]
        peaks, measures = zip(*run_batches(batches, executor, progress), strict=True)
        names = dict.fromkeys([*dynamics.system.demands, *(state.response(name) for name, state in states.items())])
        accelerations, velocities, periods = map(series, np.concatenate(measures).T)
        cloud = Cloud(
            scenario=series(np.arange(len(processes)).repeat(analysis.samples)),
            pga=accelerations,
            pgv=velocities,
            pulse_period=periods,
            demands=FrozenMap(
                {
                    n: series(np.concatenate([batch.demands[n] for batch in peaks]))
                    for n in names
                    if n in peaks[0].demands
                }
            ),
        )
        scenarios = tuple(self._scenario(one, cloud, index, states) for index, one in enumerate(processes))
        warnings = [*dynamics.warnings, *batch_warnings(peaks)]
        if analysis.rates is None:
            targets = [name for name, state in states.items() if state.target_rate() is not None]
            warnings += [f"{name}: the analysis has no rates, so the target gets no verdict" for name in targets]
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
            limit_states=FrozenMap(
                {name: self._risk(name, state, scenarios, peaks) for name, state in states.items() if analysis.rates}
            ),
            warnings=tuple(warnings),
            cloud=cloud,
            example=self._example(dynamics, processes, cloud),
        )

    def _run(self, population: Population, process: ScenarioProcess, first: int, count: int) -> tuple[Peaks, Array]:
        """The peaks, and each motion's PGA, PGV and pulse period."""
        seed, step = self.analysis.seed, process.time_step
        ground = process.draw(seed, first, count)
        motions = enumerate((Waveform("", step, row) for row in ground), first)
        measures = [(pga(motion), pgv(motion), process.pulse(seed, number).period) for number, motion in motions]
        return population.ensemble(ground, step, process.draw_others(seed, first, count)).peaks, np.array(measures)

    def _group(self, cloud: Cloud, chosen: Any, states: Mapping[str, LimitState]) -> dict[str, Any]:
        demands = {name: sizes[chosen] for name, sizes in cloud.demands.items()}
        return group_fields(demands, states, self.analysis.confidence)

    def _scenario(
        self, process: ScenarioProcess, cloud: Cloud, index: int, states: Mapping[str, LimitState]
    ) -> Scenario:
        chosen = slice(index * self.analysis.samples, (index + 1) * self.analysis.samples)
        fields = self._group(cloud, chosen, states)
        means = {name: demand.mean for name, demand in fields["demands"].items()}
        return Scenario(
            magnitude=process.magnitude,
            distance=Quantity(1000 * process.distance, "m"),
            mean_pga=estimate(cloud.pga[chosen].mean(), "m/s^2"),
            mean_pgv=estimate(cloud.pgv[chosen].mean(), "m/s"),
            mean_top_displacement=means.get("top_displacement"),
            mean_dislocation=means.get("dislocation"),
            **fields,
        )

    def _stripes(self, values: Array, unit: str, cloud: Cloud, states: Mapping[str, LimitState]) -> tuple[Stripe, ...]:
        edges = np.linspace(0, values.max(), self.analysis.stripes + 1)
        bands = np.digitize(values, edges[1:-1])
        return tuple(
            Stripe(
                start=estimate(edges[band], unit),
                stop=estimate(edges[band + 1], unit),
                **self._group(cloud, bands == band, states),
            )
            for band in np.unique(bands)
        )

    def _risk(
        self, name: str, state: LimitState, scenarios: tuple[Scenario, ...], peaks: tuple[Peaks, ...]
    ) -> ScenarioRisk:
        analysis, target = self.analysis, state.target_rate()
        rates = np.array([value_in(rate, "1/year") for rate in analysis.rates or ()])
        counts = np.array([scenario.limit_states[name].count for scenario in scenarios], dtype=float)
        rate = float(rates @ counts) / analysis.samples
        at_worst = counts + np.reshape([doubtful(batch, name, state) for batch in peaks], (counts.size, -1)).sum(axis=1)
        lower = weighted_bounds(counts, rates / analysis.samples, analysis.confidence)[0]
        upper = min(weighted_bounds(at_worst, rates / analysis.samples, analysis.confidence)[1], float(rates.sum()))
        years = state.design_life(analysis.design_life)
        return ScenarioRisk(
            annual_rate=estimate(rate, "1/year"),
            annual_rate_bounds=bounds(lower, upper, "1/year"),
            design_life=estimate(years, "year"),
            lifetime_probability=-math.expm1(-rate * years),
            lifetime_probability_bounds=bounds(-math.expm1(-lower * years), -math.expm1(-upper * years)),
            target_rate=estimate(target, "1/year"),
            verdict=None if target is None else verdict(lower, upper, target),
        )

    def _example(self, dynamics: Dynamics, processes: list[ScenarioProcess], cloud: Cloud) -> Any:
        if "top_displacement" not in cloud.demands:
            return None
        worst = int(np.nan_to_num(cloud.demands["top_displacement"], posinf=-1).argmax())
        process, number = processes[cloud.scenario[worst]], worst % self.analysis.samples
        name = f"magnitude {process.magnitude:g} at {process.distance:g} km, sample {number + 1}"
        ground, others = process.draw(self.analysis.seed, number, 1), process.draw_others(self.analysis.seed, number, 1)
        return dynamics.solve(Waveform(name, process.time_step, ground[0], others.row(0)))
