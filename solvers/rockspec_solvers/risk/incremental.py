"""Fragility from counts at levels: `incremental` (Jaimes and Candia, sections 2.2 and 2.3) and `multiple_stripe`."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from typing import ClassVar

import attrs
import numpy as np
from attrs import frozen

from rockspec.declaring.forms import FrozenMap
from rockspec.display import shown
from rockspec.model.analyses.base import level_values
from rockspec.model.analyses.incremental import Incremental
from rockspec.model.analyses.stripes import MultipleStripe
from rockspec.model.hazard import HazardTable, PowerLaw, SiteHazard
from rockspec.model.intensity import Measure
from rockspec.model.limit_states import LimitState
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.figures import series
from rockspec.results.verdicts import Basis, Doubt
from rockspec.units import Array, Quantity, value_in
from rockspec_solvers.dynamics.base import Dynamics
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job, RecordChoice
from rockspec_solvers.motions.measures import intensity
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.motions.waveform import Motions, Waveform, waveforms
from rockspec_solvers.numerics.batches import Progress
from rockspec_solvers.risk.histories import Plan, trials_for
from rockspec_solvers.risk.measures import Studies, hazard_points
from rockspec_solvers.risk.study import USUAL_SAMPLES, Findings, Study

USUAL_LEVELS = 14  # that a search ends up with
FARTHEST_BELOW = 1.25  # by which unscaled records may be weaker than their level, in the geometric mean


def studies_for(
    analysis: Incremental,
    motions: Motions | Process,
    executor: Executor | None,
    *,
    one_site: bool,
    choice: RecordChoice | None = None,
) -> Studies:
    suite = motions if isinstance(motions, Process) else waveforms(motions)

    def study_in(measure: Measure) -> Study:
        given = np.array([value_in(level, measure.unit) for level in level_values(analysis.levels)])
        levels = None if analysis.levels is None else given
        plan = Plan(measure, levels, analysis.seed, analysis.confidence, analysis.resamples, analysis.design_life)
        return Study(suite, analysis.samples, plan, executor, one_site=one_site, choice=choice)

    return Studies(study_in, analysis.measure)


def _result_from(found: Findings, dynamics: Dynamics, site: SiteHazard, confidence: float) -> IncrementalResult:
    return IncrementalResult(
        properties=dynamics.properties,
        intensity=str(found.measure),
        levels=series(found.levels, found.measure.unit),
        motion_count=found.motion_count,
        station_count=found.station_count,
        confidence=confidence,
        hazard=hazard_points(hazard, found.levels) if (hazard := site.curve(found.measure)) else None,
        limit_states=FrozenMap(found.limit_states),
        warnings=found.warnings,
        grids=found.grids,
    )


@ANALYSIS_SOLVERS.register(Incremental)
@frozen
class IncrementalSolver(AnalysisSolver):
    """Runs a system through every motion at every level, and estimates fragility and risk."""

    resumes: ClassVar[bool] = True

    analysis: Incremental

    def cost(self, job: Job) -> Cost:
        motions = job.motion_count(self.analysis.samples or USUAL_SAMPLES)
        levels = len(level_values(self.analysis.levels)) or USUAL_LEVELS
        measures = max(1, *(len(site.curves) for site in job.sites))
        return Cost(trials_for(job.setting.around(job.system), motions) * levels * measures)

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> IncrementalResult:
        return self.run_at_sites(attrs.evolve(job, sites=(SiteHazard.of(hazard),)))[0]

    def run_at_sites(self, job: Job) -> list[IncrementalResult]:
        studies = studies_for(self.analysis, job.motions, job.executor, one_site=job.one_site, choice=job.choice)
        return self._results(studies, job.dynamics, job.limit_states, job.sites, job.basis, job.progress)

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
        studies = studies_for(self.analysis, motions, executor, one_site=len(hazards) == 1)
        sites = [self.analysis.hazard_at(SiteHazard.of(hazard)) for hazard in hazards]
        return self._results(studies, dynamics, limit_states, sites, Basis(), progress)

    def _results(
        self,
        studies: Studies,
        dynamics: Dynamics,
        limit_states: Mapping[str, LimitState],
        sites: Sequence[SiteHazard],
        basis: Basis,
        progress: Progress | None,
    ) -> list[IncrementalResult]:
        each = zip(sites, studies.assess(dynamics, limit_states, sites, basis, progress), strict=True)
        return [_result_from(found, dynamics, site, self.analysis.confidence) for site, found in each]


@ANALYSIS_SOLVERS.register(MultipleStripe)
@frozen
class MultipleStripeSolver(AnalysisSolver):
    """Runs each stripe's records at its level. No level can be added, since there would be no records for it."""

    resumes: ClassVar[bool] = True

    analysis: MultipleStripe

    def cost(self, job: Job) -> Cost:
        return Cost(trials_for(job.setting.around(job.system), sum(map(len, job.own_motions))))

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> IncrementalResult:
        return self.run_at_sites(attrs.evolve(job, sites=(SiteHazard.of(hazard),)))[0]

    def run_at_sites(self, job: Job) -> list[IncrementalResult]:
        analysis, measure = self.analysis, self.analysis.risk_measure
        levels = np.array([value_in(stripe.level, measure.unit) for stripe in analysis.stripes])
        suites = [waveforms(motions) for motions in job.own_motions]
        plan = Plan(measure, levels, analysis.seed, analysis.confidence, analysis.resamples, analysis.design_life)
        plan = plan._replace(
            stripes=np.repeat(np.arange(len(suites)), list(map(len, suites))), scales_motions=analysis.scale
        )
        # Each folder numbers its own recordings. One that is in two stripes is still known by its samples.
        motions = [
            motion._replace(station=motion.station and f"{place} {motion.station}")
            for place, suite in enumerate(suites)
            for motion in suite
        ]
        studies = Studies(lambda _: Study(motions, None, plan, job.executor, one_site=job.one_site), measure)
        doubts = [] if analysis.scale else self._too_weak(suites, levels)
        each = studies.assess(job.dynamics, job.limit_states, job.sites, job.basis, job.progress, doubts)
        results = [
            _result_from(
                found._replace(warnings=(*found.warnings, *(one.reason for one in doubts))),
                job.dynamics,
                site,
                analysis.confidence,
            )
            for site, found in zip(job.sites, each, strict=True)
        ]
        return [attrs.evolve(result, kind="multiple_stripe") for result in results]

    def _too_weak(self, suites: list[list[Waveform]], levels: Array) -> list[Doubt]:
        measure, doubts = self.analysis.risk_measure, []
        for suite, level in zip(suites, levels, strict=True):
            mean = np.exp(np.mean(np.log([intensity(motion, measure) or 1e-300 for motion in suite])))
            if FARTHEST_BELOW * mean < level:
                stated, own = (shown(Quantity(float(value), measure.unit)) for value in (level, mean))
                doubts.append(
                    Doubt(
                        f"The records of the stripe at {stated} have a mean {measure} of only {own}.",
                        "Leave out `scale`.",
                    )
                )
        return doubts
