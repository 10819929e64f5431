"""The `statistical_linearization` analysis. Han et al., section 3."""

import math
from collections.abc import Mapping
from concurrent.futures import Executor

import numpy as np
from attrs import frozen

from rockspec.declaring.forms import FrozenMap
from rockspec.errors import InputError
from rockspec.model.analyses.linearization import StatisticalLinearization
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import applicable
from rockspec.model.systems.isolated import IsolatedStructure
from rockspec.results.analyses.linearization import LinearizationResult, LinearizedDemand
from rockspec.results.figures import estimate, series
from rockspec.results.reliability import Moments
from rockspec.units import Array
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job
from rockspec_solvers.dynamics.structures import TAIL_PERIODS
from rockspec_solvers.motions.pulse_plus_noise import PulsePlusNoiseProcess
from rockspec_solvers.numerics.batches import Progress
from rockspec_solvers.random_vibration.covariance import MEAN, Noise, V, X, propagate
from rockspec_solvers.random_vibration.isolated import IsolatedSolver
from rockspec_solvers.risk.approximations import capacity_sample, confirmed, first_sample, sampled_capacity
from rockspec_solvers.risk.reliability import crossing_reliability
from rockspec_solvers.risk.sampling import Sampler
from rockspec_solvers.statistics.crossings import GaussianResponse

LONGEST_STEP, STEPS_A_PERIOD, MOST_STEPS = 0.01, 100, 1_000_000
NOTABLE_OVERSTATEMENT = 0.01


def response(solver: IsolatedSolver, process: PulsePlusNoiseProcess) -> GaussianResponse:
    """Over the motion and the free vibration after it."""
    layer, filters, (shortest, longest) = solver.layer, process.filters, solver.periods
    step = process.time_step / math.ceil(process.time_step / min(LONGEST_STEP, shortest / STEPS_A_PERIOD))
    steps = round((process.time[-1] + TAIL_PERIODS * longest) / step)
    if steps > MOST_STEPS:
        raise InputError(f"periods of {shortest:.3g} and {longest:.3g} s take too many steps; check the units")
    time: Array = np.arange(2 * steps + 1, dtype=np.float64) * (step / 2)
    shaking = time <= process.time[-1] + step / 4
    noise, fastest = Noise(np.zeros((4, 4)), np.zeros(4), np.zeros(4)), 4 * math.pi / shortest + 2 * layer.damping
    if filters is not None:
        matrix, output = filters.state_space()
        noise = Noise(matrix, output, output @ filters.covariance())
        fastest += float(np.abs(np.linalg.eigvals(matrix)).max())
    states = propagate(layer, noise, process.pulse(time) * shaking, process.envelope(time) * shaking, step, fastest)
    if not np.isfinite(states).all():
        raise InputError(
            "the linearized equations do not stay finite for this layer and motion; sample the motions instead"
        )
    return GaussianResponse(step, states[:, X, MEAN], states[:, X, X], states[:, X, V], states[:, V, V])


@ANALYSIS_SOLVERS.register(StatisticalLinearization)
@frozen
class StatisticalLinearizationSolver(AnalysisSolver):
    """Finds the moments of an isolated structure's displacement, and from them its reliability at any thresholds."""

    analysis: StatisticalLinearization

    def cost(self, job: Job) -> Cost:
        wanted = self.analysis.reliability
        capacity = 0 if wanted is None else capacity_sample(self.analysis, wanted)
        return Cost(capacity + first_sample(self.analysis, applicable(job.limit_states, job.system)))

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> LinearizationResult:
        return self.solve(
            job.system_as(IsolatedStructure),
            job.process_as(PulsePlusNoiseProcess),
            job.limit_states,
            executor=job.executor,
            progress=job.progress,
        )

    def solve(
        self,
        structure: IsolatedStructure,
        process: PulsePlusNoiseProcess,
        limit_states: Mapping[str, LimitState] | None = None,
        *,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> LinearizationResult:
        if works := self.analysis.needs_instead(structure):
            raise InputError(f"statistical_linearization runs on {works}")
        solver = IsolatedSolver(structure)
        moments = response(solver, process)
        certain = not moments.variance.any()

        def poisson(crossings: Array) -> Array:
            """Eq. 29. Without noise there is nothing random about a crossing."""
            return (crossings < 0.5).astype(float) if certain else np.exp(-crossings)

        sampler = Sampler(
            solver, process, applicable(limit_states or {}, structure), self.analysis.seed or 0, executor, progress
        )
        estimates = {name: crossing_reliability(moments, state, poisson) for name, state in sampler.states.items()}
        states = confirmed(self.analysis, sampler, estimates)
        warnings = list(solver.warnings)
        for name, state in states.items():
            if state.reliability > (state.reliability_bounds.upper or 0.0) + NOTABLE_OVERSTATEMENT:
                warnings.append(
                    f"{name}: one excursion dominates, so the Poisson estimate is too high; use the lower bound"
                )
        reach = (
            (np.abs(moments.mean) + 2 * moments.deviation).max()
            * solver.layer.law.per_yield
            / solver.layer.law.saturation
        )
        if reach > 1 and solver.layer.strength and not certain:
            warnings.append(
                "the layer yields, and linearization then understates the scatter, so even the lower bound can be too "
                "high, by a third for a friction slider; a target or a displacement capacity is decided by sampling"
            )

        time, deviation = np.arange(moments.mean.size) * moments.time_step, np.sqrt(np.maximum(moments.variance, 0))
        demand = LinearizedDemand(
            peak_mean=estimate(np.abs(moments.mean).max(), "m"),
            peak_deviation=estimate(deviation.max(), "m"),
            over_time=Moments(time=series(time, "s"), mean=series(moments.mean, "m"), deviation=series(deviation, "m")),
        )
        wanted = self.analysis.reliability
        capacity = None if wanted is None else sampled_capacity(self.analysis, sampler, wanted)
        if capacity == math.inf:
            warnings.append("too few motions were drawn to confirm a displacement capacity; raise samples")
        return LinearizationResult(
            properties=solver.properties,
            peak_mean_displacement=demand.peak_mean,
            peak_displacement_deviation=demand.peak_deviation,
            displacement_capacity=estimate(capacity, "m"),
            linearized_displacement_capacity=None if wanted is None else estimate(moments.capacity(wanted), "m"),
            demands=FrozenMap({"displacement": demand}),
            limit_states=FrozenMap(states),
            warnings=tuple(warnings),
        )
