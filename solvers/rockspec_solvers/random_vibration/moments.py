"""The `spectral_moments` analysis. Genovese and Muscolino, section 3."""

import math
from collections.abc import Mapping
from concurrent.futures import Executor

import numpy as np
from attrs import frozen

from rockspec.declaring.forms import FrozenMap
from rockspec.errors import InputError
from rockspec.model.analyses.spectral_moments import SpectralMoments
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import applicable
from rockspec.model.systems.linear import LinearSystem
from rockspec.results.analyses.spectral_moments import (
    EvolutionarySpectra,
    MomentsResult,
    SpectralDemand,
    SpectralHistory,
)
from rockspec.results.figures import estimate, series
from rockspec.results.reliability import CrossingReliability
from rockspec.units import Array, Complex
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost, Job
from rockspec_solvers.motions.compatible import SpectrumCompatibleProcess
from rockspec_solvers.motions.segmented import SegmentedProcess
from rockspec_solvers.numerics.batches import Progress
from rockspec_solvers.random_vibration import corotis
from rockspec_solvers.random_vibration.evolutionary import Evolution, evolve, solutions
from rockspec_solvers.random_vibration.linear import LinearSolver
from rockspec_solvers.risk.approximations import confirmed, first_sample
from rockspec_solvers.risk.reliability import crossing_reliability
from rockspec_solvers.risk.sampling import Sampler
from rockspec_solvers.statistics.crossings import GaussianResponse

TIME_STEP, TIME_STEPS = 0.02, (500, 4000)
FORGOTTEN = 10.0  # time constants after which a mode has forgotten
MAP_TIMES, MAP_FREQUENCIES = 120, 160
MOST_VALUES = 8_000_000  # poles times frequencies; several such arrays are held at once
COROTIS_ERROR = 1.1  # in the threshold, at most, as measured against Monte Carlo within these two limits
CHECKED_DAMPING, CHECKED_PERIOD = 0.0499, 3.01


def frequency_grid(poles: Complex, process: SegmentedProcess | SpectrumCompatibleProcess) -> Array:
    """An even grid repeats the motion in time. It is exact once the repeats are further apart than anything lasts.

    A mode remembers for no longer than the motion has run, so light damping needs no finer grid than that.
    """
    memory = min(process.time[-1], FORGOTTEN / float(-poles.real.max()))
    count = math.ceil(process.highest_frequency * (memory + process.correlation_time) / (2 * math.pi))
    if count * poles.size > MOST_VALUES:
        raise InputError(f"{poles.size // 2} modes at {count:,} frequencies are too many; lower mode_count")
    return np.asarray((np.arange(count) + 0.5) * process.highest_frequency / count)


def _demand(evolution: Evolution, time: Array, stride: int, edges: Array) -> SpectralDemand:
    variance, covariance, first_moment, velocity_variance = evolution.moments.T
    width = corotis.bandwidth(variance, first_moment, velocity_variance)
    densities = evolution.spectra / np.diff(edges)
    return SpectralDemand(
        peak_displacement_variance=estimate(variance.max(), "m^2"),
        peak_first_moment=estimate(first_moment.max(), "m^2/s"),
        peak_velocity_variance=estimate(velocity_variance.max(), "m^2/s^2"),
        bandwidth=float(width[variance.argmax()]),
        mean_peak=estimate(corotis.mean_peak(variance, velocity_variance, width, time[1]), "m"),
        over_time=SpectralHistory(
            time=series(time, "s"),
            mean=series(0 * time, "m"),
            deviation=series(np.sqrt(variance), "m"),
            displacement_variance=series(variance, "m^2"),
            first_moment_real=series(first_moment, "m^2/s"),
            first_moment_imaginary=series(-covariance, "m^2/s"),
            velocity_variance=series(velocity_variance, "m^2/s^2"),
            bandwidth=series(width),
        ),
        spectra=EvolutionarySpectra(
            time=series(time[::stride], "s"),
            frequency=series((edges[1:] + edges[:-1]) / 2, "rad/s"),
            displacement=series(densities[0], "m^2*s"),
            velocity=series(densities[1], "m^2/s"),
        ),
    )


def _reliability(evolution: Evolution, state: LimitState, time_step: float, *, checked: bool) -> CrossingReliability:
    variance, covariance, first_moment, velocity_variance = evolution.moments.T
    width = corotis.bandwidth(variance, first_moment, velocity_variance)
    rates = corotis.hazard_rates(state.limit() * np.array([1, COROTIS_ERROR]), variance, velocity_variance, width)
    own, generous = corotis.survival(rates, time_step)
    response = GaussianResponse(time_step, 0 * variance, variance, covariance, velocity_variance)
    return crossing_reliability(response, state, lambda _: own, upper=generous if checked else None)


@ANALYSIS_SOLVERS.register(SpectralMoments)
@frozen
class SpectralMomentsSolver(AnalysisSolver):
    """Finds the evolutionary spectra of a linear structure's demands, their moments, and its reliability."""

    analysis: SpectralMoments

    def cost(self, job: Job) -> Cost:
        return Cost(first_sample(self.analysis, applicable(job.limit_states, job.system)))

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> MomentsResult:
        assert isinstance(job.motions, SegmentedProcess | SpectrumCompatibleProcess)
        return self.solve(
            job.system_as(LinearSystem), job.motions, job.limit_states, executor=job.executor, progress=job.progress
        )

    def solve(
        self,
        structure: LinearSystem,
        process: SegmentedProcess | SpectrumCompatibleProcess,
        limit_states: Mapping[str, LimitState] | None = None,
        *,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> MomentsResult:
        self.analysis.check_motion(process.spec)
        states, exact = applicable(limit_states or {}, structure), self.analysis.method == "exact"
        solver = LinearSolver(structure).watching(states)
        pairs = solver.modes.poles()
        residues = np.array(list(solver.shares.values())) / (pairs[0] - pairs[1])
        poles, shares = pairs.ravel(), np.hstack([residues, -residues])

        pieces, frequencies = process.pieces(), frequency_grid(poles, process)
        time = np.linspace(0, pieces[-1].end, 1 + int(np.clip(round(pieces[-1].end / TIME_STEP), *TIME_STEPS)))
        stride = math.ceil(time.size / MAP_TIMES)
        edges = np.unique(np.append(0, np.geomspace(1, frequencies.size, MAP_FREQUENCIES).round().astype(int)))
        found = evolve(
            solutions(pieces, poles, shares, frequencies, exact=exact), poles, shares, time, stride, edges[:-1]
        )
        evolutions = dict(zip(solver.shares, found, strict=True))

        demands = {name: _demand(one, time, stride, edges * 2 * frequencies[0]) for name, one in evolutions.items()}
        warnings = list(solver.warnings)
        checked = bool(
            solver.modes.damping_ratios.min() >= CHECKED_DAMPING
            and solver.modes.frequencies.min() >= 2 * math.pi / CHECKED_PERIOD
        )
        if not checked:
            warnings.append(
                "below 5 % damping or above a period of 3 s, Corotis's estimate can overstate the peaks by a third, "
                "so the upper bound on reliability is a wide one; sampling gives a closer figure"
            )
        if not exact and len({piece.density for piece in pieces}) > 1:
            warnings.append("Eq. 25 jumps at each window, and can be off by 40 % of the peak variance just after one")
        for name, demand in demands.items():
            variance = demand.over_time.displacement_variance.magnitude
            if variance[-1] > 0.5 * variance.max():
                warnings.append(f"{name}: the motion ends while the response is strong, and later peaks are left out")
        estimates = {
            name: _reliability(evolutions[state.response(name)], state, time[1], checked=checked)
            for name, state in states.items()
        }
        sampler = Sampler(solver, process, states, self.analysis.seed or 0, executor, progress)
        return MomentsResult(
            properties=solver.properties,
            peak_displacement_variance=demands["displacement"].peak_displacement_variance,
            peak_velocity_variance=demands["displacement"].peak_velocity_variance,
            mean_peak_displacement=demands["displacement"].mean_peak,
            demands=FrozenMap(demands),
            limit_states=FrozenMap(confirmed(self.analysis, sampler, estimates)),
            warnings=tuple(warnings),
        )
