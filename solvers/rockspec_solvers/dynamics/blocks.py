"""What the solvers of blocks share: the records that their kernels fill, and the results made from them."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from functools import cache
from typing import ClassVar, NamedTuple

import numpy as np
from attrs import frozen

from rockspec.declaring.forms import FrozenMap
from rockspec.errors import InputError, located
from rockspec.model.limit_states import SLIDE, LimitState
from rockspec.model.systems.base import applicable
from rockspec.model.systems.blocks import Block
from rockspec.results.figures import estimate, series
from rockspec.results.systems.blocks import BlockResponse, History
from rockspec.units import Array, Quantity, to_quantity, value_in
from rockspec_solvers.dynamics.base import SECONDS_A_STEP, Dynamics, Ensemble, Peaks, check_steps
from rockspec_solvers.motions.measures import checked_scale, pga
from rockspec_solvers.motions.waveform import ONE_COMPONENT, Motion, Others, Waveform, waveform
from rockspec_solvers.numerics.compiling import Struct, Structs

TOPPLED_TILT = math.pi / 2
LOW_CENTRE = 1.5  # m; a block with a higher centre of mass responds to long periods
MOST_IMPACT_TIMES = 100_000  # kept in a history; all are counted
STILL_GROUND = Waveform("free rocking", 1.0, np.zeros(1))

# What happened in one history. The time of an event that did not happen is infinite.
OUTCOME = np.dtype(
    [
        ("peak_rotation", "f8"),
        ("peak_displacement", "f8"),
        ("impacts", "i8"),
        ("uplift_time", "f8"),
        ("left_fracture_time", "f8"),  # the left anchors are stretched by a positive rotation
        ("right_fracture_time", "f8"),
        ("toppling_time", "f8"),
        ("sliding_time", "f8"),
        ("flight_time", "f8"),
        ("left_gap", "f8"),  # of slack bolts, in yield displacements
        ("right_gap", "f8"),
        ("settled", "?"),
    ],
    align=True,
)
TRACE = np.dtype([("rotation", "f8"), ("angular_velocity", "f8"), ("displacement", "f8"), ("velocity", "f8")])


class Tail(NamedTuple):
    """The still ground after the motion, in intervals."""

    interval: float
    least: int  # before which a block that seems settled may still reach a new peak
    enough: int  # after which a block without the energy to topple is left rocking
    most: int


@cache
def _blank_outcome(kind: np.dtype[np.void]) -> Structs:
    return np.array([tuple(math.inf if name.endswith("_time") else 0 for name in kind.names or ())], kind)


def blank_outcomes(count: int, kind: np.dtype[np.void] = OUTCOME) -> Structs:
    return _blank_outcome(kind).repeat(count)


def event_times_of(outcomes: Structs) -> dict[str, Array]:
    fracture = np.minimum(outcomes["left_fracture_time"], outcomes["right_fracture_time"])
    return {name: outcomes[f"{name}_time"] for name in ("toppling", "uplift", "sliding")} | {
        "anchor_fracture": fracture
    }


def _departures(outcomes: Structs) -> Iterator[str]:
    """The ways in which the model stops applying to some of the histories."""
    slides = np.isfinite(outcomes["sliding_time"])
    first = outcomes["sliding_time"] <= outcomes["uplift_time"]
    if (slides & first).any():
        yield "slide before it rocks"
    if (slides & ~first).any():
        yield "slide once it rocks"
    if np.isfinite(outcomes["flight_time"]).any():
        yield "leave the floor"


def peaks_of(outcomes: Structs) -> Peaks:
    events = {name: np.isfinite(times) for name, times in event_times_of(outcomes).items()}
    demands = events | {"rotation": outcomes["peak_rotation"], "displacement": outcomes["peak_displacement"]}
    demands[SLIDE] = np.where(events["sliding"], math.inf, 0.0)  # it is not followed
    demands["clearance"] = np.where(events["uplift"], math.inf, demands[SLIDE])
    sizes = np.array(list(demands.values()), dtype=float)
    sizes[:, events["toppling"]] = math.inf
    unsettled = ~outcomes["settled"]
    outside_model = unsettled | events["sliding"] | np.isfinite(outcomes["flight_time"])
    warnings = tuple(
        f"the block would {how}, which is not modelled; the best estimate ignores that, "
        "and the verdict counts each such run as a failure"
        for how in (_departures(outcomes) if outside_model.any() else ())
    )
    return Peaks(dict(zip(demands, sizes, strict=True)), int(np.count_nonzero(unsettled)), warnings, outside_model)


def initial_tilt(rotation: Quantity | None) -> float:
    with located("initial_rotation"):
        tilt = 0.0 if rotation is None else value_in(to_quantity(rotation, "angle"), "rad")
        if abs(tilt) >= TOPPLED_TILT:
            raise InputError("must be less than 90 deg")
    return tilt


def sample_times(ground: Waveform, tail: Tail, count: int, toppling_time: float) -> Array:
    """Of a history's samples: those of the motion, and then those of the still ground."""
    sample, final = np.arange(count), ground.acceleration.size - 1
    time = np.minimum(sample, final) * ground.time_step + np.maximum(sample - final, 0) * tail.interval
    return np.asarray(np.minimum(time, toppling_time))


def ground_at(ground: Waveform, scale: float, time: Array) -> Quantity:
    given = np.arange(ground.acceleration.size) * ground.time_step
    return series(scale * np.interp(time, given, ground.acceleration, right=0.0), "m/s^2")


def _vertical(others: Others) -> Array:
    """As rows, of which there are none without vertical shaking."""
    return np.zeros((0, 0)) if others.vertical is None else np.array(others.vertical, ndmin=2)


@frozen
class BlockSolver(Dynamics):
    """Puts specs, units and results around a kernel."""

    lanes: ClassVar[int]
    has_impacts: ClassVar[bool]

    system: Block

    @property
    @abstractmethod
    def tail(self) -> Tail: ...

    @property
    @abstractmethod
    def longest_step(self) -> float: ...

    @abstractmethod
    def _integrate(
        self,
        ground: Array,
        vertical: Array,
        time_step: float,
        scales: Array,
        tilt: float,
        outcomes: Structs,
        trace: Structs,
        impact_times: Array,
    ) -> int:
        """Fill `outcomes` for up to `lanes` histories, and return the last sample reached, tail included.

        `ground` has a row for each history, or one for all; so has `vertical`, or none. `trace` has a row for each or
        none, and is filled as far as it has room; so is `impact_times`, which serves a single history.
        """

    def _run(self, ground: Array, vertical: Array, time_step: float, scales: Array, trace: Structs) -> Structs:
        self._check_work(ground.shape[1] * time_step)
        outcomes, no_times = blank_outcomes(scales.size), np.zeros(0)
        # The batch with empty lanes gets the weakest scales, where most of the time is skipped at rest.
        for end in range(scales.size, 0, -self.lanes):
            batch = slice(max(0, end - self.lanes), end)
            rows, upward = (ground, vertical) if len(ground) == 1 else (ground[batch], vertical[batch])
            self._integrate(rows, upward, time_step, scales[batch], 0.0, outcomes[batch], trace[batch], no_times)
        return outcomes

    @property
    def long_period(self) -> bool:
        return self._isolated or self.system.body().centre_height > LOW_CENTRE

    def seconds(self, samples: float, duration: float) -> float:
        return SECONDS_A_STEP * max(samples, duration / self.longest_step)

    def outcomes(self, motion: Waveform, scales: Array) -> Structs:
        """An `OUTCOME` for one motion at each of some rising scales, without histories."""
        no_trace = np.zeros((0, 0), TRACE)
        return self._run(motion.acceleration[None], _vertical(motion.others), motion.time_step, scales, no_trace)

    def peaks(self, motion: Waveform, scales: Array) -> Peaks:
        return peaks_of(self.outcomes(motion, scales))

    def ensemble(self, ground: Array, time_step: float, others: Others = ONE_COMPONENT) -> Ensemble:
        """The responses to motions, one a row."""
        trace = np.zeros(ground.shape, TRACE)
        outcomes = self._run(np.ascontiguousarray(ground), _vertical(others), time_step, np.ones(len(ground)), trace)
        traces: dict[str, Array] = {
            name: trace[name] for name in ("rotation", "displacement") if name in self.system.demands
        }
        times = event_times_of(outcomes) | {SLIDE: outcomes["sliding_time"]}
        times["clearance"] = np.minimum(times["sliding"], times["uplift"])
        return Ensemble(peaks_of(outcomes), traces, times, outcomes["toppling_time"])

    def solve(
        self,
        motion: Motion | None = None,
        *,
        scale: float = 1.0,
        initial_rotation: Quantity | None = None,
        limit_states: Mapping[str, LimitState] | None = None,
    ) -> BlockResponse:
        """The response to one motion, or to none, from rest or from `initial_rotation`."""
        ground = STILL_GROUND if motion is None else waveform(motion)
        scale = checked_scale(ground, scale)
        tilt = initial_tilt(initial_rotation)
        self._check_work(ground.acceleration.size * ground.time_step)

        outcomes, impact_times = blank_outcomes(1), np.empty(MOST_IMPACT_TIMES)
        trace = np.zeros((1, ground.acceleration.size + self.tail.most), TRACE)
        rows, scales = ground.acceleration[None], np.array([scale])
        last = self._integrate(
            rows, _vertical(ground.others), ground.time_step, scales, tilt, outcomes, trace, impact_times
        )

        outcome = outcomes[0]
        peaks = peaks_of(outcomes)
        states = applicable(limit_states or {}, self.system)
        return BlockResponse(
            name=ground.name,
            scale=scale,
            pga=Quantity(abs(scale) * pga(ground), "m/s^2"),
            toppled=bool(peaks.demands["toppling"][0]),
            peak_rotation=estimate(outcome["peak_rotation"], "rad"),
            peak_displacement=estimate(outcome["peak_displacement"], "m") if self._isolated else None,
            impacts=int(outcome["impacts"]) if self.has_impacts else None,
            uplift_time=estimate(outcome["uplift_time"], "s"),
            fracture_time=estimate(event_times_of(outcomes)["anchor_fracture"][0], "s"),
            left_fracture_time=estimate(outcome["left_fracture_time"], "s"),
            right_fracture_time=estimate(outcome["right_fracture_time"], "s"),
            toppling_time=estimate(outcome["toppling_time"], "s"),
            sliding_time=estimate(outcome["sliding_time"], "s"),
            flight_time=estimate(outcome["flight_time"], "s"),
            warnings=peaks.warnings,
            settled=bool(outcome["settled"]),
            limit_states=FrozenMap({name: bool(peaks.reaches(name, state)[0]) for name, state in states.items()}),
            history=self._history(ground, scale, trace[0, : last + 1], outcome, impact_times[: outcome["impacts"]]),
        )

    @property
    def _isolated(self) -> bool:
        return "displacement" in self.system.demands

    def _history(self, ground: Waveform, scale: float, trace: Structs, outcome: Struct, impact_times: Array) -> History:
        time = sample_times(ground, self.tail, trace.size, outcome["toppling_time"])
        return History(
            time=series(time, "s"),
            ground_acceleration=ground_at(ground, scale, time),
            rotation=series(trace["rotation"], "rad"),
            angular_velocity=series(trace["angular_velocity"], "rad/s"),
            displacement=series(trace["displacement"], "m") if self._isolated else None,
            velocity=series(trace["velocity"], "m/s") if self._isolated else None,
            impact_times=series(impact_times, "s"),
        )

    def _check_work(self, duration: float) -> None:
        tail = self.tail
        check_steps(duration + tail.enough * tail.interval, self.longest_step)
