"""Motions drawn from a process and run in batches, and the verdict on a reliability that their tally gives."""

import functools
from collections.abc import Generator, Mapping
from concurrent.futures import Executor
from functools import partial

import numpy as np
from attrs import frozen

from rockspec.errors import counted
from rockspec.model.limit_states import LimitState
from rockspec.results import verdicts
from rockspec.results.verdicts import Decided, Doubt, Upper
from rockspec_solvers.dynamics.base import Dynamics
from rockspec_solvers.dynamics.uncertain import Population
from rockspec_solvers.motions.measures import check_strength
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.motions.waveform import Waveform
from rockspec_solvers.numerics.batches import Progress, run_batches
from rockspec_solvers.risk.basis import OUTSIDE_MODEL, basis_of, confidence_doubts, travel_words
from rockspec_solvers.risk.tally import Tally
from rockspec_solvers.statistics.groups import tolerance_limit
from rockspec_solvers.statistics.lognormal import exact_bounds

MOST_SAMPLES_ADVISED = 10_000_000
VALUES_A_BATCH = 256_000  # a few megabytes, which stay in the cache
BATCH_MULTIPLE = 16  # fills the kernels' lanes
GIVEN_THE_MOTION = "The reliability is for this model of the motion, given that the earthquake happens."


def _run(population: Population, process: Process, states: Mapping[str, LimitState], seed: int, count: int) -> Tally:
    first = population.first
    ground = process.draw(seed, first, count)
    check_strength(Waveform(f"sample {first + 1}", process.time_step, ground[0]), 1.0)
    ensemble = population.ensemble(ground, process.time_step, process.draw_others(seed, first, count))
    return Tally.of(ensemble, states, process.time_step, process.size)


@frozen(eq=False)
class Sampler:
    """Runs one system through the motions of one seed."""

    dynamics: Dynamics
    process: Process
    states: Mapping[str, LimitState]
    seed: int
    executor: Executor | None = None
    progress: Progress | None = None

    def tallies(self, first: int, last: int) -> Generator[Tally, None, None]:
        """Of the motions numbered from `first` up to `last`, batch by batch and in order."""
        size = BATCH_MULTIPLE * min(16, max(1, round(VALUES_A_BATCH / self.process.size / BATCH_MULTIPLE)))
        population = Population.of(self.dynamics.watching(self.states), last, self.seed)
        batches = [
            partial(_run, population.some(start, size), self.process, self.states, self.seed, min(size, last - start))
            for start in range(first, last, size)
        ]
        return run_batches(batches, self.executor, self.progress)

    def tally(self, first: int, last: int) -> Tally:
        return functools.reduce(Tally.merged, self.tallies(first, last))

    def travel(self, tally: Tally, reliability: float, confidence: float) -> float | None:
        """Of an isolator, over the motions without collapse."""
        demand = self.dynamics.system.travel_demand
        return None if demand is None else tolerance_limit(np.concatenate(tally.peaks[demand]), reliability, confidence)

    def decide(self, tally: Tally, name: str, confidence: float, worse: Upper | None = None) -> Decided:
        """`worse` is the bound of the system's worse reading, where that was run."""
        state = self.states[name]
        target = state.target_reliability()
        if target is None:
            return Decided()
        failures = tally.failed(name)
        least, most = failure_range(failures, tally.samples, confidence)
        uppers = [
            Upper(most, _too_few(failures, tally.samples, target, confidence)),
            Upper(most_failure(tally, name, confidence), OUTSIDE_MODEL),
        ]
        if worse is not None:
            uppers.append(worse)
        basis = basis_of(self.dynamics, name, state, self.process).assuming(GIVEN_THE_MOTION)
        basis = basis.doubting(*(Doubt(*doubt) for doubt in tally.doubts), *confidence_doubts(confidence))
        if (travel := self.travel(tally, target, confidence)) is not None:
            basis = basis.assuming(travel_words(travel))
        return verdicts.on_reliability(least, uppers, target, basis)


def failure_range(failures: int, samples: int, confidence: float) -> tuple[float, float]:
    lower, upper = exact_bounds(np.array([failures]), samples, confidence)
    return float(lower[0]), float(upper[0])


def most_failure(tally: Tally, name: str, confidence: float) -> float:
    """With the histories whose outcome the model cannot tell as failures."""
    return failure_range(tally.failed(name) + tally.doubtful[name], tally.samples, confidence)[1]


def _too_few(failures: int, samples: int, target: float, confidence: float) -> Doubt:
    reason = (
        f"{failures:,} of {counted(samples, 'motion')} reach the limit state, "
        "so the bounds lie on both sides of the target."
    )
    for factor in (2, 4, 10, 30, 100, 300, 1000, 10_000):
        least, most = failure_range(factor * failures, factor * samples, confidence)
        if not least <= 1 - target <= most and factor * samples <= MOST_SAMPLES_ADVISED:
            return Doubt(reason, f"Raise `samples` to about {factor * samples:,}.")
    return Doubt(reason, "The design is very near its target; strengthen it a little.")
