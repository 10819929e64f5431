"""The `incremental` analysis. Jaimes and Candia, sections 2.2 and 2.3."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import cached_property
from typing import ClassVar

import numpy as np
from attrs import frozen

from rockspec.declaring.forms import FrozenMap
from rockspec.model.analyses.base import level_values
from rockspec.model.analyses.incremental import Incremental
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.limit_states import LimitState
from rockspec.model.pairings import check_measure
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.figures import series
from rockspec.results.fragility import HazardPoints
from rockspec.units import Array, value_in
from rockspec_solvers.dynamics.base import Dynamics
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.motions.waveform import Motions
from rockspec_solvers.numerics.batches import Progress
from rockspec_solvers.risk.histories import Plan, trials_for
from rockspec_solvers.risk.sites import curve_of
from rockspec_solvers.risk.study import USUAL_SAMPLES, Study


@ANALYSIS_SOLVERS.register(Incremental)
@frozen(slots=False)
class IncrementalSolver(AnalysisSolver):
    """Runs a system through every motion at every level, and estimates fragility and risk."""

    resumes: ClassVar[bool] = True

    analysis: Incremental

    def cost(self, job: Job) -> Cost:
        motions = job.motion_count(self.analysis.samples or USUAL_SAMPLES)
        return Cost(trials_for(job.setting.around(job.system), motions) * self._levels.size)

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> IncrementalResult:
        return self.solve(
            job.dynamics, job.motions, job.limit_states, hazard, executor=job.executor, progress=job.progress
        )

    def run_at_sites(self, job: Job) -> list[IncrementalResult]:
        study = self.study(job.motions, job.hazards, job.executor, one_site=job.one_site)
        return self._results(study, job.dynamics, job.limit_states, job.hazards, job.progress)

    def solve(
        self,
        dynamics: Dynamics,
        motions: Motions | Process,
        limit_states: Mapping[str, LimitState],
        hazard: HazardTable | PowerLaw | None = None,
        *,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> IncrementalResult:
        return self.solve_at_sites(dynamics, motions, limit_states, [hazard], executor=executor, progress=progress)[0]

    def solve_at_sites(
        self,
        dynamics: Dynamics,
        motions: Motions | Process,
        limit_states: Mapping[str, LimitState],
        hazards: Sequence[HazardTable | PowerLaw | None],
        *,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> list[IncrementalResult]:
        """A result for each hazard, from one set of histories."""
        study = self.study(motions, hazards, executor, one_site=len(hazards) == 1)
        return self._results(study, dynamics, limit_states, hazards, progress)

    def study(
        self,
        motions: Motions | Process,
        hazards: Sequence[HazardTable | PowerLaw | None],
        executor: Executor | None,
        *,
        one_site: bool,
    ) -> Study:
        analysis, measure = self.analysis, self.analysis.measure
        for hazard in filter(None, hazards):
            curve_of(hazard)  # refuses one that has not been read
            check_measure(hazard.measure, measure)
        plan = Plan(measure, self._levels, analysis.seed, analysis.confidence, analysis.resamples, analysis.design_life)
        return Study(motions, analysis.samples, plan, executor, one_site=one_site)

    @cached_property
    def _levels(self) -> Array:
        return np.array([value_in(level, self.analysis.measure.unit) for level in level_values(self.analysis.levels)])

    def _results(
        self,
        study: Study,
        dynamics: Dynamics,
        limit_states: Mapping[str, LimitState],
        hazards: Sequence[HazardTable | PowerLaw | None],
        progress: Progress | None,
    ) -> list[IncrementalResult]:
        curves = [None if hazard is None else curve_of(hazard) for hazard in hazards]
        return [
            IncrementalResult(
                properties=dynamics.properties,
                intensity=str(self.analysis.measure),
                levels=series(self._levels, self.analysis.measure.unit),
                motion_count=found.motion_count,
                station_count=found.station_count,
                confidence=self.analysis.confidence,
                hazard=None if hazard is None else self._points(hazard),
                limit_states=FrozenMap(found.limit_states),
                warnings=found.warnings,
            )
            for hazard, found in zip(hazards, study.assess(dynamics, limit_states, curves, progress), strict=True)
        ]

    def _points(self, hazard: HazardTable | PowerLaw) -> HazardPoints:
        curve = curve_of(hazard)
        log_levels = np.log(self._levels) if isinstance(hazard, PowerLaw) else curve.log_levels
        levels = series(np.exp(log_levels), self.analysis.measure.unit)
        return HazardPoints(levels=levels, rates=series(curve.rate(log_levels), "1/year"))
