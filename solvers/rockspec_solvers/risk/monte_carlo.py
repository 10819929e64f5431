"""The `monte_carlo` analysis, for any system under any stochastic motion."""

from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from typing import ClassVar

import numpy as np
from attrs import frozen

from rockspec.declaring.fields import fields_of
from rockspec.declaring.forms import FrozenMap
from rockspec.model.analyses.monte_carlo import MonteCarlo
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import applicable
from rockspec.results.analyses.monte_carlo import MonteCarloResult, SampledReliability
from rockspec_solvers.dynamics.base import Dynamics, unsettled_warning
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job
from rockspec_solvers.dynamics.uncertain import Population
from rockspec_solvers.motions.measures import check_strength
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.motions.waveform import Waveform
from rockspec_solvers.numerics.batches import Progress, run_batches
from rockspec_solvers.risk.reliability import reliability_of
from rockspec_solvers.risk.tally import Tally
from rockspec_solvers.statistics.lognormal import exact_bounds

VALUES_A_BATCH = 256_000  # a few megabytes, which stay in the cache
BATCH_MULTIPLE = 16  # fills the kernels' lanes


@ANALYSIS_SOLVERS.register(MonteCarlo)
@frozen
class MonteCarloSolver(AnalysisSolver):
    """Draws motions in batches, runs a system through them, and keeps only tallies."""

    resumes: ClassVar[bool] = True

    analysis: MonteCarlo

    def cost(self, job: Job) -> Cost:
        return Cost(self.analysis.samples if self.analysis.precision is None else 0)

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> MonteCarloResult:
        assert isinstance(job.motions, Process)
        return self.solve(job.dynamics, job.motions, job.limit_states, executor=job.executor, progress=job.progress)

    def solve(
        self,
        dynamics: Dynamics,
        process: Process,
        limit_states: Mapping[str, LimitState] | None = None,
        *,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> MonteCarloResult:
        analysis, states = self.analysis, applicable(limit_states or {}, dynamics.system)
        size = BATCH_MULTIPLE * min(16, max(1, round(VALUES_A_BATCH / process.size / BATCH_MULTIPLE)))
        population = Population.of(dynamics.watching(states), analysis.samples, analysis.seed)
        batches = [
            partial(
                self._run, population.some(first, size), process, states, first, min(size, analysis.samples - first)
            )
            for first in range(0, analysis.samples, size)
        ]
        # Batches are added in order, so neither the sums nor the place of an early stop depend on the workers.
        with closing(run_batches(batches, executor, progress)) as tallies:
            total = next(tallies)
            while not self._precise(total) and (tally := next(tallies, None)):
                total = total.merged(tally)

        demands = {name: total.statistics(name, process.time_step, analysis.confidence) for name in total.sums}
        warnings = [*dynamics.warnings, *total.warnings, *unsettled_warning(total.unsettled)]
        if analysis.precision is not None and not self._precise(total):
            cause = f"was not reached in {total.samples:,} samples" if states else "needs a limit state to apply to"
            warnings.append(f"the precision of {analysis.precision:g} {cause}")
        warnings += [
            f"too few motions end without collapse for statistics of {name}"
            for name, d in demands.items()
            if d.count < 3
        ]
        duration = (process.size - 1) * process.time_step
        return MonteCarloResult(
            properties=dynamics.properties,
            samples=total.samples,
            confidence=analysis.confidence,
            limit_states=FrozenMap(
                {name: self._reliability(total, name, state, duration) for name, state in states.items()}
            ),
            demands=FrozenMap(demands),
            mean_peak_rotation=demands["rotation"].mean if "rotation" in demands else None,
            mean_peak_displacement=demands["displacement"].mean if "displacement" in demands else None,
            warnings=tuple(warnings),
        )

    def _run(
        self, population: Population, process: Process, states: dict[str, LimitState], first: int, count: int
    ) -> Tally:
        ground = process.draw(self.analysis.seed, first, count)
        check_strength(Waveform(f"sample {first + 1}", process.time_step, ground[0]), 1.0)
        others = process.draw_others(self.analysis.seed, first, count)
        return Tally.of(population.ensemble(ground, process.time_step, others), states, process.time_step, process.size)

    def _precise(self, total: Tally) -> bool:
        if self.analysis.precision is None or not total.failures:
            return False
        failures = np.array([counts.sum() for counts in total.failures.values()])
        ends = np.array(exact_bounds(failures, total.samples, self.analysis.confidence))
        return bool(np.abs(ends - failures / total.samples).max() <= self.analysis.precision)

    def _reliability(self, total: Tally, name: str, state: LimitState, duration: float) -> SampledReliability:
        survivors = total.samples - np.cumsum(total.failures[name])
        distinct, where = np.unique(survivors, return_inverse=True)
        lower, upper = exact_bounds(distinct, total.samples, self.analysis.confidence)
        if total.doubtful[name]:
            lower = exact_bounds(distinct - total.doubtful[name], total.samples, self.analysis.confidence)[0]
        found = reliability_of(state, duration, survivors / total.samples, lower[where], upper[where])
        return SampledReliability(failures=total.samples - int(survivors[-1]), **fields_of(found))
