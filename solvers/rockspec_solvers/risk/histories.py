"""One system under every motion at every level: those given, and any that a rate needs beside them."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from rockspec.model.intensity import Measure
from rockspec.model.limit_states import SLIDE, LimitState
from rockspec.model.systems.base import System
from rockspec.results.histories import HistoryGrid
from rockspec.units import GRAVITY, Array, Integers, Mask, Quantity
from rockspec_solvers.dynamics.base import Dynamics, Peaks
from rockspec_solvers.dynamics.uncertain import Population
from rockspec_solvers.motions.measures import STRONGEST, pga, scale_factors
from rockspec_solvers.motions.waveform import Waveform, stations_of
from rockspec_solvers.numerics.batches import Progress, run_batches
from rockspec_solvers.statistics.levels import COARSE_STEP, filling, first_levels, searched_levels, wanted_levels
from rockspec_solvers.statistics.sample import Sample

Purpose = Literal["fragility", "rate", "bound"]  # the last needs only an upper bound on the rate
FURTHER_DRAWS = 120  # of uncertain properties, at least, beside the one that each motion has
PLAIN_WEIGHT = 0.1  # of that one, which a single weak system could otherwise dominate
T = TypeVar("T", bound=np.generic)
STRONGEST_ADDED = 10 * GRAVITY  # the PGA beyond which no level is added
WEAKEST_FOR_TRAVEL = 0.05 * GRAVITY  # as a PGA
MOST_ROUNDS, MOST_SEARCH_ROUNDS = 8, 12
WEAKEST_SOUGHT = 1e-3 * GRAVITY  # as a PGA
SHORTEST_TASK, MOST_MOTIONS_A_TASK = 0.02, 8  # s; a shorter one costs too much to hand to a worker
USUAL_SIZES = {"acceleration": GRAVITY, "velocity": 1.0}  # of an intensity, in SI


class Plan(NamedTuple):
    """What to run, and how to bound it."""

    measure: Measure
    levels: Array | None  # None if they are to be found
    seed: int
    confidence: float = 0.95
    resamples: int = 2000
    design_life: Quantity | None = None
    stripes: Integers | None = None  # for each motion, the one level at which it is run; by default all are
    scales_motions: bool = True  # of stripes: whether each is scaled to its level


class _Trial(NamedTuple):
    """One system that meets a motion."""

    population: Population
    member: int
    sign: int
    weight: float = 1.0
    counted: bool = True  # further draws serve the rate and its bounds alone


def _further_draws(motions: int) -> int:
    """For each motion."""
    return max(1, math.ceil(FURTHER_DRAWS / motions))


def _trials(dynamics: Dynamics, motions: int, seed: int, purpose: Purpose) -> list[list[_Trial]]:
    """For each motion. An asymmetric system meets it with both signs."""
    population, lean = Population.of(dynamics, motions, seed), dynamics.system.lean
    signs = (lean, -lean) if lean else (1,)
    if purpose == "fragility" or not dynamics.system.uncertain:
        return [[_Trial(population, index, sign) for sign in signs] for index in range(motions)]
    each = _further_draws(motions)
    tails, weights = Population.with_tails(dynamics, each * motions, seed)
    trials = []
    for index in range(motions):
        members = range(index * each, (index + 1) * each)
        further = [_Trial(tails, member, tails.sign(member), weights[member], counted=False) for member in members]
        plain = [_Trial(population, index, sign, PLAIN_WEIGHT / len(signs)) for sign in signs]
        trials.append(further if purpose == "bound" else [*plain, *further])
    return trials


def trials_for(system: System, motions: int) -> int:
    """About how many histories a level takes, with the worse reading and further draws."""
    trials = (2 if system.lean else 1) * motions
    if system.uncertain:
        trials += motions * _further_draws(motions)
    return trials if system.worse_reading() is None else 2 * trials


class _Batch(NamedTuple):
    """Of one motion: a history for each trial at each level."""

    peaks: Peaks
    pga_ratio: float  # the motion's PGA over its intensity
    least_pgas: dict[str, float]  # by demand; zero where there is none
    intensity: float  # of the motion as it is given


class _Order(NamedTuple):
    """What a batch is to hold."""

    motion: Waveform
    trials: Sequence[_Trial]
    levels: Array


def _peaks_in_turn(runs: Sequence[tuple[Dynamics, Waveform, Array]]) -> Iterator[Peaks]:
    """Neighbours with one system go to its solver together."""
    for _, group in itertools.groupby(runs, key=lambda run: id(run[0])):
        own = list(group)
        yield from own[0][0].peaks_of_each([(motion, scales) for _, motion, scales in own])


def _run(orders: Sequence[_Order], measure: Measure, scaled: bool) -> list[_Batch]:
    # Every level is run: a block can fall at one level and stand at the next.
    runs, facts = [], []
    for motion, trials, levels in orders:
        own_pga = pga(motion)
        factors = scale_factors(motion, measure, levels, own_pga)
        scales = factors if scaled else np.ones(1)
        members = [trial.population.member(trial.member) for trial in trials]
        runs += [(member, motion.signed(trial.sign), scales) for member, trial in zip(members, trials, strict=True)]
        demands = members[0].system.demands
        least = {demand: min(member.least_pga(demand) or 0.0 for member in members) for demand in demands}
        facts.append((own_pga * scales[0] / levels[0], least, float(levels[0] / factors[0])))
    peaks = _peaks_in_turn(runs)
    return [
        _Batch(Peaks.joined([next(peaks) for _ in order.trials]), *own)
        for order, own in zip(orders, facts, strict=True)
    ]


class Samples(NamedTuple):
    """The outcomes for one limit state."""

    given: Sample  # at the levels given, with a draw for each motion
    fitted: Sample  # the same, with the levels added if a curve through those given would be extrapolated
    whole: Sample  # at all levels, with all draws
    at_worst: Sample  # that, with the histories whose outcome the model cannot tell as failures


class Histories:
    """Runs them when it is made. For a rate or a bound, it adds the levels and draws that those need."""

    def __init__(
        self,
        dynamics: Dynamics,
        suite: Sequence[Waveform],
        states: Mapping[str, LimitState],
        plan: Plan,
        *,
        purpose: Purpose,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._suite, self._states, self._plan, self._executor = suite, states, plan, executor
        self._trials = _trials(dynamics.watching(states), len(suite), plan.seed, purpose)
        rows = [trial for own in self._trials for trial in own]
        self._counted = np.array([trial.counted for trial in rows])
        self._weights = None if self._counted.all() else np.array([trial.weight for trial in rows])
        self._stations = stations_of(suite).repeat(len(self._trials[0]))
        self.motion_count, self.station_count = int(self._counted.sum()), int(self._stations.max()) + 1
        samples = float(np.mean([motion.acceleration.size for motion in suite]))
        self._seconds_a_level = len(self._trials[0]) * dynamics.seconds(samples, samples * suite[0].time_step)
        self._levels = np.zeros(0)
        self._tried: Mask | None = None
        if plan.stripes is not None:
            self._tried = plan.stripes.repeat(len(self._trials[0]))[:, None] == np.arange(plan.stripes.max() + 1)
        self._demands: dict[str, list[Array]] = {}
        self._not_its_own = {"sliding", SLIDE, "clearance", "displacement", "anchor_fracture"} - {
            *dynamics.system.demands,
            dynamics.system.travel_demand,
            SLIDE if "sliding" in dynamics.system.demands else None,
        }
        self._outside: list[Mask] = []

        first = self._add(
            first_levels(USUAL_SIZES[plan.measure.dimension]) if plan.levels is None else plan.levels, progress
        )
        more = self._search(float(np.median([batch.pga_ratio for batch in first]))) if plan.levels is None else []
        self.levels = np.sort(self._levels)  # those given, or found
        self.peaks = Peaks.joined([batch.peaks for batch in (*first, *more)])
        self._pga_ratio = max(batch.pga_ratio for batch in first)
        # Vertical shaking can lift a block at any horizontal one.
        level_ground = all(motion.others.vertical is None for motion in suite)
        self._least_pgas = {
            demand: min(batch.least_pgas[demand] for batch in first) if level_ground else 0.0
            for demand in first[0].least_pgas
        }
        self._own_levels = dict.fromkeys(states, self.levels)
        self._intensities = np.array([batch.intensity for batch in first])
        adds_levels = purpose != "fragility" and plan.stripes is None
        self._raised = self._resolve() if adds_levels else set()
        if adds_levels and any(state.target_rate() for state in states.values()):
            self._add_for_room(dynamics.system)

    def _search(self, pga_ratio: float) -> list[_Batch]:
        """Levels from where no motion reaches any limit state to where most reach each."""
        batches: list[_Batch] = []
        ends = WEAKEST_SOUGHT / pga_ratio, min(STRONGEST_ADDED / pga_ratio, self._strongest)
        for _ in range(MOST_SEARCH_ROUNDS):
            levels = np.sort(self._levels)
            wanted = [searched_levels(levels, self._reached(name, levels).mean(axis=0), *ends) for name in self._states]
            if not (new := np.unique(np.concatenate([np.zeros(0), *wanted]))).size:
                break
            batches += self._add(new)
        return batches

    def _add_for_room(self, system: System) -> None:
        """The travel or the clearance that meets a target is not known beforehand, so the levels must resolve any."""
        weakest, new = WEAKEST_FOR_TRAVEL / self._pga_ratio, np.zeros(0)
        if system.travel_demand is not None:
            known = np.union1d(self._levels, [weakest])
            new = np.setdiff1d(np.union1d(known, filling(known)), self._levels)
        elif "clearance" in system.demands:
            lower = self._levels.min() / COARSE_STEP ** np.arange(12.0, 0.0, -1)
            new = lower[lower >= weakest]
        if new.size:
            self._add(new)

    def _add(self, levels: Array, progress: Progress | None = None) -> list[_Batch]:
        plan = self._plan
        own_levels = [levels] * len(self._suite) if plan.stripes is None else list(levels[plan.stripes, None])
        orders = [_Order(*entry) for entry in zip(self._suite, self._trials, own_levels, strict=True)]
        pairs = SHORTEST_TASK / (2 * self._seconds_a_level * own_levels[0].size)  # of a record's components
        size = min(2 * round(pairs), MOST_MOTIONS_A_TASK) or 1
        tasks = [
            partial(_run, orders[first : first + size], plan.measure, plan.scales_motions)
            for first in range(0, len(orders), size)
        ]
        batches = list(itertools.chain.from_iterable(run_batches(tasks, self._executor, progress)))
        peaks = Peaks.joined([batch.peaks for batch in batches])
        for name, values in peaks.demands.items():
            self._demands.setdefault(name, []).append(self._by_level(values))
        none_outside = np.zeros(self._counted.size * own_levels[0].size, bool)
        self._outside.append(self._by_level(none_outside if peaks.outside_model is None else peaks.outside_model))
        self._levels = np.concatenate([self._levels, levels])
        self._strongest = STRONGEST / max(batch.pga_ratio for batch in batches) / 1.01
        return batches

    def _by_level(self, values: NDArray[T]) -> NDArray[T]:
        """A row for each trial. It is zero at the levels at which that was not run."""
        rows = values.reshape(self._counted.size, -1)
        return rows if self._tried is None else np.where(self._tried, rows, np.zeros_like(rows))

    def grid(self) -> HistoryGrid:
        """At the levels that were given or found, without further draws."""
        rows = [(place, trial.sign) for place, own in enumerate(self._trials) for trial in own if trial.counted]
        places, signs = np.array(rows).T
        magnitudes, distances = np.array([motion.event for motion in self._suite])[places].T
        return HistoryGrid(
            measure=self._plan.measure,
            levels=self.levels,
            names=tuple(self._suite[place].name for place in places),
            signs=signs,
            magnitudes=magnitudes,
            distances=distances,
            intensities=self._intensities[places],
            is_scaled=self._plan.scales_motions,
            tried=None if self._tried is None else self._tried[self._counted],
            demands={
                name: self._columns(parts, self.levels)[self._counted]
                for name, parts in self._demands.items()
                if name not in self._not_its_own
            },
        )

    def _columns(self, parts: Sequence[NDArray[T]], levels: Array) -> NDArray[T]:
        order = np.argsort(self._levels)
        return np.hstack(parts)[:, order[np.searchsorted(self._levels[order], levels)]]

    def _sample(self, reached: Mask, levels: Array, least_pga: float, *, counted_only: bool = False) -> Sample:
        plan, rows = self._plan, self._counted if counted_only else slice(None)
        return Sample(
            reached=reached[rows],
            levels=levels,
            floor=least_pga / self._pga_ratio or None,
            confidence=plan.confidence,
            resamples=plan.resamples,
            seed=plan.seed,
            stations=self._stations[rows],
            weights=None if counted_only else self._weights,
            tried=None if self._tried is None else self._tried[rows],
        )

    def _reached(self, name: str, levels: Array) -> Mask:
        state = self._states[name]
        return self._columns(self._demands[state.response(name)], levels) >= state.limit()

    def at_worst(self, name: str) -> Sample:
        """At all its levels and with all draws. A history whose outcome the model cannot tell is a failure."""
        levels = self._own_levels[name]
        reached = self._reached(name, levels) | self._columns(self._outside, levels)
        # Only of PGA is the floor the same for every motion, and so known for those that were not run.
        floor = min(self._least_pgas.values()) if self._plan.measure.name == "pga" else 0.0
        return self._sample(reached, levels, floor)

    def _resolve(self) -> set[str]:
        """Each limit state gets the levels that it wants. Returns those that were short of failures."""
        raised = {name for name in self._states if (one := self.at_worst(name)).thin or not one.fitted}
        highest = STRONGEST_ADDED / self._pga_ratio
        for _ in range(MOST_ROUNDS):
            wanted = {
                name: wanted_levels(self.at_worst(name), highest, upwards=name in raised) for name in self._states
            }
            if not any(levels.size for levels in wanted.values()):
                break
            new = np.setdiff1d(np.concatenate(list(wanted.values())), self._levels)
            if new.size:
                self._add(new)
            self._own_levels = {name: np.union1d(self._own_levels[name], levels) for name, levels in wanted.items()}
        return raised

    @cached_property
    def samples(self) -> dict[str, Samples]:
        return {name: self._samples(name) for name in self._states}

    def _samples(self, name: str) -> Samples:
        levels, least_pga = self._own_levels[name], self._least_pgas[self._states[name].demand]
        given = self._sample(self._reached(name, self.levels), self.levels, least_pga, counted_only=True)
        at_worst, reached = self.at_worst(name), self._reached(name, levels)
        whole = at_worst if (reached == at_worst.reached).all() else self._sample(reached, levels, least_pga)
        if whole.reached.shape == given.reached.shape and whole.floor == given.floor:
            given = whole  # its resamples then serve both
        fitted = given
        extrapolates = levels[0] < given.levels[0] or (name in self._raised and levels[-1] > given.levels[-1])
        if given.fitted and extrapolates:
            extended = self._sample(reached, levels, least_pga, counted_only=True)
            fitted = extended if extended.fitted else given
        return Samples(given, fitted, whole, at_worst)

    def sizes(self, demand: str, *, outlasts_collapse: bool) -> tuple[Array, Callable[[float], Sample]]:
        """A demand in every history, and the outcomes for any threshold on it.

        One that outlasts a collapse is then taken to grow on in proportion to the level. Any other is infinite.
        """
        levels = np.sort(self._levels)
        sizes = self._columns(self._demands[demand], levels)
        for column in range(1, levels.size) if outlasts_collapse else ():
            fell = np.isinf(sizes[:, column])
            sizes[fell, column] = sizes[fell, column - 1] * levels[column] / levels[column - 1]
        unknown = False if outlasts_collapse else self._columns(self._outside, levels)
        return sizes, lambda threshold: self._sample((sizes >= threshold) | unknown, levels, 0.0)

    def nested(self) -> list[tuple[str, str]]:
        """Each milder limit state with each more severe one, which no history reaches without it."""
        reached = {name: self._reached(name, self._levels) for name in self._states}
        pairs = itertools.permutations(reached, 2)
        return [(milder, severe) for milder, severe in pairs if not (reached[severe] & ~reached[milder]).any()]
