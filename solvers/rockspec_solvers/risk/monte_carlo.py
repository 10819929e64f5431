"""The `monte_carlo` analysis, for any system under any stochastic motion."""

from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import closing
from typing import ClassVar

import attrs
import numpy as np
from attrs import frozen

from rockspec.declaring.fields import fields_of
from rockspec.declaring.forms import FrozenMap
from rockspec.model.analyses.monte_carlo import MonteCarlo
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import applicable
from rockspec.results.analyses.monte_carlo import MonteCarloResult, SampledReliability
from rockspec.results.figures import estimate
from rockspec.results.verdicts import Upper
from rockspec_solvers.dynamics.base import Dynamics, unsettled_warning
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.numerics.batches import Progress
from rockspec_solvers.risk.basis import worse_reading
from rockspec_solvers.risk.reliability import reliability_of
from rockspec_solvers.risk.sampling import Sampler, most_failure
from rockspec_solvers.risk.tally import Tally
from rockspec_solvers.statistics.lognormal import exact_bounds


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
        sampler = Sampler(dynamics, process, states, analysis.seed, executor, progress)
        # Batches are added in order, so neither the sums nor the place of an early stop depend on the workers.
        with closing(sampler.tallies(0, analysis.samples)) as tallies:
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
        worse = self._worse_bounds(sampler, total)
        return MonteCarloResult(
            properties=dynamics.properties,
            samples=total.samples,
            confidence=analysis.confidence,
            limit_states=FrozenMap({name: self._reliability(sampler, total, name, worse.get(name)) for name in states}),
            demands=FrozenMap(demands),
            mean_peak_rotation=demands["rotation"].mean if "rotation" in demands else None,
            mean_peak_displacement=demands["displacement"].mean if "displacement" in demands else None,
            warnings=tuple(warnings),
        )

    def _precise(self, total: Tally) -> bool:
        if self.analysis.precision is None or not total.failures:
            return False
        failures = np.array([counts.sum() for counts in total.failures.values()])
        ends = np.array(exact_bounds(failures, total.samples, self.analysis.confidence))
        return bool(np.abs(ends - failures / total.samples).max() <= self.analysis.precision)

    def _worse_bounds(self, sampler: Sampler, total: Tally) -> dict[str, Upper]:
        """Of the system's worse reading, if it has one and a limit state would otherwise pass."""
        confidence, reading = self.analysis.confidence, worse_reading(sampler.dynamics)
        if reading is None or all(sampler.decide(total, name, confidence).verdict != "pass" for name in sampler.states):
            return {}
        other = attrs.evolve(sampler, dynamics=reading[0]).tally(0, total.samples)
        return {name: Upper(most_failure(other, name, confidence), reading[1]) for name in sampler.states}

    def _reliability(self, sampler: Sampler, total: Tally, name: str, worse: Upper | None) -> SampledReliability:
        state, confidence, process = sampler.states[name], self.analysis.confidence, sampler.process
        survivors = total.samples - np.cumsum(total.failures[name])
        distinct, where = np.unique(survivors, return_inverse=True)
        upper = exact_bounds(distinct, total.samples, confidence)[1][where]
        lower = exact_bounds(distinct - total.doubtful[name], total.samples, confidence)[0][where]
        if worse is not None:  # it is known only for the whole motion, and is taken off at all times
            lower = np.maximum(lower - max(lower[-1] - (1 - worse.value), 0.0), 0.0)
        duration = (process.size - 1) * process.time_step
        found = reliability_of(state, duration, survivors / total.samples, lower, upper)
        target = state.target_reliability()
        travel = None if target is None else sampler.travel(total, target, confidence)
        found = attrs.evolve(
            found, required_travel=estimate(travel, "m"), **fields_of(sampler.decide(total, name, confidence, worse))
        )
        return SampledReliability(failures=total.failed(name), **fields_of(found))
