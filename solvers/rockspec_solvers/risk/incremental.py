"""The `incremental` analysis. Jaimes and Candia, sections 2.2 and 2.3."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import ClassVar, NamedTuple

import attrs
import numpy as np
from attrs import frozen

from rockspec.declaring.forms import FrozenMap
from rockspec.errors import InputError
from rockspec.model.analyses.base import level_values
from rockspec.model.analyses.incremental import Incremental
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.limit_states import LimitState
from rockspec.model.pairings import check_measure
from rockspec.model.systems.base import applicable
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.figures import series
from rockspec.results.fragility import Fragility, HazardPoints
from rockspec.units import Array, value_in
from rockspec_solvers.dynamics.base import Dynamics, Peaks
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job
from rockspec_solvers.dynamics.uncertain import Population
from rockspec_solvers.motions.measures import pga, scale_factors
from rockspec_solvers.motions.synthesis import Process, suite_of
from rockspec_solvers.motions.waveform import Motions, Waveform
from rockspec_solvers.numerics.batches import Progress, run_batches
from rockspec_solvers.risk.fragility import fragility_of, fragility_warnings
from rockspec_solvers.risk.rates import risk_warnings, with_risk
from rockspec_solvers.risk.sites import curve_of
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.sample import Sample

USUAL_SAMPLES = 100
SYNTHETIC = "synthetic motions vary less than real records, so the dispersion is likely too small"


class _Counted(NamedTuple):
    """What a limit state's outcomes give at any site."""

    sample: Sample
    at_worst: Sample | None  # if the model stopped applying in some histories: with those as failures
    fragility: Fragility


@ANALYSIS_SOLVERS.register(Incremental)
@frozen
class IncrementalSolver(AnalysisSolver):
    """Runs a system through every motion at every level, and estimates fragility and risk."""

    resumes: ClassVar[bool] = True

    analysis: Incremental

    def cost(self, job: Job) -> Cost:
        motions = job.motion_count(self.analysis.samples or USUAL_SAMPLES)
        return Cost(motions * len(level_values(self.analysis.levels)))

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> IncrementalResult:
        return self.solve(
            job.dynamics, job.motions, job.limit_states, hazard, executor=job.executor, progress=job.progress
        )

    def run_at_sites(self, job: Job) -> list[IncrementalResult]:
        return self.solve_at_sites(
            job.dynamics, job.motions, job.limit_states, job.hazards, executor=job.executor, progress=job.progress
        )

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
        analysis, measure = self.analysis, self.analysis.measure
        curves = [None if hazard is None else curve_of(hazard) for hazard in hazards]
        for hazard in filter(None, hazards):
            check_measure(hazard.measure, measure)
        suite = suite_of(motions, analysis.seed, analysis.samples or USUAL_SAMPLES)
        if not suite:
            raise InputError("needs at least one motion")
        levels = np.array([value_in(level, measure.unit) for level in level_values(analysis.levels)])

        population = Population.of(dynamics.watching(limit_states), len(suite), analysis.seed)
        members = [population.member(index) for index in range(len(suite))]
        # Every level is run: a block can fall at one level and stand at the next.
        batches = [partial(self._run, member, motion, levels) for member, motion in zip(members, suite, strict=True)]
        peaks, pga_ratios = zip(*run_batches(batches, executor, progress), strict=True)
        warnings = [*dynamics.warnings, *Peaks.joined(peaks).all_warnings()]
        if isinstance(motions, Process):
            warnings.append(SYNTHETIC)

        states = applicable(limit_states, dynamics.system)
        level_ground = all(motion.others.vertical is None for motion in suite)
        counted = {}
        for name, state in states.items():
            least_pga = level_ground * min(member.least_pga(state.demand) or 0.0 for member in members)
            sample = Sample(
                reached=np.array([batch.reaches(name, state) for batch in peaks]),
                levels=levels,
                floor=least_pga / max(pga_ratios) or None,
                confidence=analysis.confidence,
                resamples=analysis.resamples,
                seed=analysis.seed,
            )
            worst = np.array([batch.may_reach(name, state) for batch in peaks])
            at_worst = attrs.evolve(sample, reached=worst, floor=None) if (worst != sample.reached).any() else None
            counted[name] = _Counted(sample, at_worst, fragility_of(sample, measure.unit))

        def at_site(hazard: HazardTable | PowerLaw | None, curve: HazardCurve | None) -> IncrementalResult:
            found = {name: self._estimate(counted[name], state, curve) for name, state in states.items()}
            return IncrementalResult(
                properties=dynamics.properties,
                intensity=str(measure),
                levels=series(levels, measure.unit),
                motion_count=len(suite),
                confidence=analysis.confidence,
                hazard=curve
                and self._points(curve, np.log(levels) if isinstance(hazard, PowerLaw) else curve.log_levels),
                limit_states=FrozenMap({name: fragility for name, (fragility, _) in found.items()}),
                warnings=(*warnings, *(f"{name}: {note}" for name, (_, notes) in found.items() for note in notes)),
            )

        return list(map(at_site, hazards, curves))

    def _run(self, dynamics: Dynamics, motion: Waveform, levels: Array) -> tuple[Peaks, float]:
        """One motion's peaks at all levels, and its PGA over its intensity."""
        scales = scale_factors(motion, self.analysis.measure, levels)
        return dynamics.peaks(motion, scales), pga(motion) * scales[0] / levels[0]

    def _estimate(
        self, counted: _Counted, state: LimitState, hazard: HazardCurve | None
    ) -> tuple[Fragility, list[str]]:
        unit = self.analysis.measure.unit
        warnings = fragility_warnings(counted.sample, unit)
        if hazard is None:
            if state.target_rate() is not None:
                warnings.append("the case has no hazard, so the target gets no verdict")
            return counted.fragility, warnings
        years = state.design_life(self.analysis.design_life)
        fragility = with_risk(counted.fragility, counted.sample, hazard, state.target_rate(), years, counted.at_worst)
        return fragility, warnings + risk_warnings(counted.sample, hazard, fragility, unit)

    def _points(self, hazard: HazardCurve, log_levels: Array) -> HazardPoints:
        levels = series(np.exp(log_levels), self.analysis.measure.unit)
        return HazardPoints(levels=levels, rates=series(hazard.rate(log_levels), "1/year"))
