"""The `time_history` analysis."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np
from attrs import frozen

from rockspec.model.analyses.time_history import TimeHistory
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.limit_states import LimitState
from rockspec.results.analyses.time_history import TimeHistoryResult
from rockspec.units import value_in
from rockspec_solvers.dynamics.base import Dynamics, unsettled_warning
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job
from rockspec_solvers.motions.measures import scale_factors
from rockspec_solvers.motions.synthesis import Process, suite_of
from rockspec_solvers.motions.waveform import Motions, Waveform
from rockspec_solvers.numerics.batches import Progress, run_batches


@ANALYSIS_SOLVERS.register(TimeHistory)
@frozen
class TimeHistorySolver(AnalysisSolver):
    """Runs a system through each motion."""

    analysis: TimeHistory

    def cost(self, job: Job) -> Cost:
        chosen = self.analysis.motions
        return Cost(len(chosen) if chosen else job.motion_count(self.analysis.samples or 1), keeps_histories=True)

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> TimeHistoryResult:
        return self.solve(job.dynamics, job.motions, job.limit_states, executor=job.executor, progress=job.progress)

    def solve(
        self,
        dynamics: Dynamics,
        motions: Motions | Process = (),
        limit_states: Mapping[str, LimitState] | None = None,
        *,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> TimeHistoryResult:
        """Without motions, the ground is still."""
        given = suite_of(motions, self.analysis.seed, self.analysis.samples or 1)
        chosen: Sequence[Waveform | None] = [given[index] for index in self.analysis.choose([m.name for m in given])]
        solve = partial(dynamics.solve, initial_rotation=self.analysis.initial_rotation, limit_states=limit_states)
        batches = [partial(solve, motion, scale=self._scale(motion)) for motion in chosen or [None]]
        responses = tuple(run_batches(batches, executor, progress))
        unsettled = unsettled_warning(sum(not response.settled for response in responses))
        own = dict.fromkeys(warning for response in responses for warning in response.warnings)
        properties = dynamics.properties
        return TimeHistoryResult(
            properties=properties,
            settlement=properties.settlement,
            first_period=properties.first_period,
            motions=responses,
            warnings=(*dynamics.warnings, *own, *unsettled),
        )

    def _scale(self, motion: Waveform | None) -> float:
        if motion is None or self.analysis.level is None:
            return self.analysis.scale or 1.0
        measure = self.analysis.measure
        return float(scale_factors(motion, measure, np.array([value_in(self.analysis.level, measure.unit)]))[0])
