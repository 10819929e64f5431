"""Which solver takes which system, and which analysis."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from rockspec.model.analyses.averaging import AmplitudeAveraging, EnergyAveraging
from rockspec.model.analyses.base import Analysis
from rockspec.model.analyses.codes import Asce7Check, Eurocode8Check
from rockspec.model.analyses.design_search import DesignSearch
from rockspec.model.analyses.incremental import Incremental
from rockspec.model.analyses.linearization import StatisticalLinearization
from rockspec.model.analyses.monte_carlo import MonteCarlo
from rockspec.model.analyses.overturning import OverturningSpectrum
from rockspec.model.analyses.scenarios import Scenarios
from rockspec.model.analyses.spectral_moments import SpectralMoments
from rockspec.model.analyses.time_history import TimeHistory
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.columns import Column
from rockspec.model.systems.isolated import IsolatedStructure
from rockspec.model.systems.linear import LinearSystem
from rockspec.model.systems.supports import Winkler
from rockspec.results.result import SystemResult
from rockspec_solvers.codes import CodeCheckSolver
from rockspec_solvers.column import ColumnSolver
from rockspec_solvers.dynamics.base import Dynamics
from rockspec_solvers.random_vibration import (
    IsolatedSolver,
    LinearSolver,
    SpectralMomentsSolver,
    StatisticalLinearizationSolver,
)
from rockspec_solvers.risk import (
    DesignSearchSolver,
    IncrementalSolver,
    MonteCarloSolver,
    OnFloor,
    ScenariosSolver,
    TimeHistorySolver,
)
from rockspec_solvers.rocking import OverturningSolver, RockingSolver
from rockspec_solvers.winkler import AmplitudeAveragingSolver, EnergyAveragingSolver, WinklerSolver


class Job(NamedTuple):
    """One analysis of one system, which may stand under several names and at several sites."""

    name: str
    analysis: Any
    system: Any
    labels: tuple[tuple[str, ...], ...]  # the system's names, by hazard
    hazards: tuple[Any, ...]
    motions: Any  # given ones, or a stochastic process
    limit_states: Mapping[str, LimitState]
    systems: Mapping[str, Any]  # all of the case, for the building under a floor

    @property
    def label(self) -> str:
        return self.labels[0][0]

    def dynamics_of(self, system: Any) -> Dynamics:
        if isinstance(system, LinearSystem):
            return LinearSolver(system)
        if isinstance(system, Column):
            return ColumnSolver(system)
        if isinstance(system, IsolatedStructure):
            return IsolatedSolver(system)
        block = WinklerSolver(system) if isinstance(system.support, Winkler) else RockingSolver(system)
        return block if system.floor is None else OnFloor(block, LinearSolver(self.systems[system.floor.building]))

    @property
    def dynamics(self) -> Dynamics:
        return self.dynamics_of(self.system)


def _estimated(solver: Any) -> Callable[..., SystemResult]:
    return lambda job, hazard, **_: solver(job.analysis).solve(job.system, job.motions, job.limit_states, hazard)


def _gaussian(solver: Any) -> Callable[..., SystemResult]:
    return lambda job, hazard, **_: solver(job.analysis).solve(job.system, job.motions, job.limit_states)


def _sampled(solver: Any) -> Callable[..., SystemResult]:
    return lambda job, hazard, **how: solver(job.analysis).solve(job.dynamics, job.motions, job.limit_states, **how)


_SOLVERS: dict[type[Analysis], Callable[..., SystemResult]] = {
    TimeHistory: _sampled(TimeHistorySolver),
    MonteCarlo: _sampled(MonteCarloSolver),
    Scenarios: lambda job, hazard, **how: ScenariosSolver(job.analysis).solve(
        job.dynamics, job.motions.spec, job.limit_states, **how
    ),
    DesignSearch: lambda job, hazard, **how: DesignSearchSolver(job.analysis).solve(
        job.system, job.dynamics_of, job.motions, job.limit_states, hazard, **how
    ),
    OverturningSpectrum: lambda job, hazard, **how: OverturningSolver(job.analysis).solve(job.system, **how),
    EnergyAveraging: _estimated(EnergyAveragingSolver),
    AmplitudeAveraging: _estimated(AmplitudeAveragingSolver),
    StatisticalLinearization: _gaussian(StatisticalLinearizationSolver),
    SpectralMoments: _gaussian(SpectralMomentsSolver),
    Asce7Check: lambda job, hazard, **_: CodeCheckSolver(job.analysis).solve(job.system),
    Eurocode8Check: lambda job, hazard, **_: CodeCheckSolver(job.analysis).solve(job.system),
}


def solve(job: Job, **how: Any) -> list[SystemResult]:
    """A result for each of the job's hazards. `how` is the executor and the progress."""
    if type(job.analysis) is Incremental:
        solver = IncrementalSolver(job.analysis)
        return list(solver.solve_at_sites(job.dynamics, job.motions, job.limit_states, job.hazards, **how))
    return [_SOLVERS[type(job.analysis)](job, hazard, **how) for hazard in job.hazards]
