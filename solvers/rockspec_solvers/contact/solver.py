"""What the two contact solvers share: ranges of friction, and the results made from a kernel's records."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from rockspec.declaring.forms import FrozenMap
from rockspec.model.limit_states import SLIDE, LimitState
from rockspec.model.systems.base import applicable
from rockspec.results.figures import estimate, series
from rockspec.results.systems.blocks import BlockResponse, History, Poses
from rockspec.units import Array, Quantity
from rockspec_solvers.contact.records import OUTCOME, TRACE, Shaking
from rockspec_solvers.dynamics.base import Dynamics, Ensemble, Peaks, check_steps
from rockspec_solvers.dynamics.blocks import STILL_GROUND, Tail, event_times_of, ground_at, initial_tilt, sample_times
from rockspec_solvers.motions.measures import checked_scale, pga
from rockspec_solvers.motions.waveform import ONE_COMPONENT, Motion, Others, Waveform, waveform
from rockspec_solvers.numerics.compiling import Structs

FRAME_INTERVAL = 0.04  # s
NO_ROWS = np.zeros((0, 0))
_PEAKS = ("peak_rotation", "peak_displacement", "peak_slide", "clearance")


class Run(NamedTuple):
    """Histories at one friction."""

    outcomes: Structs
    trace: Structs  # a row for each, or none
    last: int  # the last sample that the last of them reached
    friction: float | None = None  # if it is one end of a range
    poses: Array | None = None  # of a single history, by sample and body: position and quaternion


def blank_trace(histories: int, samples: int) -> Structs:
    return np.zeros((histories if samples else 0, samples), TRACE)


def _rows(values: Array | None) -> Array:
    return NO_ROWS if values is None else np.array(values, ndmin=2, order="C")


def _severity(run: Run) -> tuple[bool, float]:
    return bool(np.isfinite(run.outcomes["toppling_time"][0])), float(run.outcomes["clearance"][0])


def _worst(runs: Sequence[Run]) -> Structs:
    """Each demand at its worse end of the range."""
    found = runs[0].outcomes.copy()
    for run in runs[1:]:
        for name in OUTCOME.names or ():
            if name.endswith("_time") or name == "settled":
                found[name] = np.minimum(found[name], run.outcomes[name])
            elif name in _PEAKS:
                found[name] = np.maximum(found[name], run.outcomes[name])
    return found


def _sizes(trace: Structs) -> dict[str, Array]:
    slide = np.hypot(trace["x"], trace["y"])
    return {name: trace[name] for name in ("rotation", "displacement", "clearance")} | {SLIDE: slide}


class ContactSolver(Dynamics):
    """Puts specs, units and results around a contact kernel."""

    __slots__ = ()
    bytes_a_sample: ClassVar[int] = 100
    shown_by: ClassVar[str | None] = "rotation"

    @property
    @abstractmethod
    def tail(self) -> Tail: ...

    @property
    @abstractmethod
    def shortest_step(self) -> float: ...

    @property
    @abstractmethod
    def is_planar(self) -> bool: ...

    @abstractmethod
    def _runs(
        self,
        ground: Array,
        others: Others,
        time_step: float,
        scales: Array,
        *,
        samples: int = 0,
        tilt: float | None = None,
    ) -> list[Run]:
        """One for each end of the friction. `samples` of each history are traced; with a `tilt`, its poses too."""

    @abstractmethod
    def _outlines(self) -> tuple[Array, ...]: ...

    def _remarks(self, others: Others) -> Peaks:
        """Warnings and doubts about a motion with these components."""
        return Peaks({})

    def _shaking(self, ground: Array, others: Others, time_step: float, scales: Array) -> Shaking:
        check_steps(ground.shape[1] * time_step + self.tail.enough * self.tail.interval, self.shortest_step)
        along, across = _rows(ground), NO_ROWS
        if not self.is_planar:
            second = 0.0 if others.across is None else _rows(others.across)
            cosine, sine = math.cos(others.azimuth), math.sin(others.azimuth)
            along, across = cosine * along - sine * second, sine * along + cosine * second
        return Shaking(along, across, _rows(others.vertical), np.array(scales, dtype=float), float(time_step))

    def _peaks(self, outcomes: Structs, others: Others) -> Peaks:
        events = {name: np.isfinite(times) for name, times in event_times_of(outcomes).items()}
        sizes = {name.removeprefix("peak_"): outcomes[name] for name in _PEAKS}
        demands = {name: np.where(events["toppling"], math.inf, values) for name, values in (events | sizes).items()}
        unsettled = ~outcomes["settled"]
        return self._remarks(others)._replace(demands=demands, unsettled=int(unsettled.sum()), outside_model=unsettled)

    def outcomes(self, motion: Waveform, scales: Array) -> Structs:
        """An `OUTCOME` for one motion at each of some scales, without histories."""
        return _worst(self._runs(motion.acceleration[None], motion.others, motion.time_step, scales))

    def peaks(self, motion: Waveform, scales: Array) -> Peaks:
        return self._peaks(self.outcomes(motion, scales), motion.others)

    def ensemble(self, ground: Array, time_step: float, others: Others = ONE_COMPONENT) -> Ensemble:
        runs = self._runs(ground, others, time_step, np.ones(len(ground)), samples=ground.shape[1])
        outcomes, traces = _worst(runs), _sizes(runs[0].trace)
        for run in runs[1:]:
            for name, other in _sizes(run.trace).items():
                traces[name] = np.where(np.abs(other) > np.abs(traces[name]), other, traces[name])
        wanted = {*self.system.demands, self.system.travel_demand, SLIDE if "sliding" in self.system.demands else None}
        traces = {name: values for name, values in traces.items() if name in wanted}
        return Ensemble(self._peaks(outcomes, others), traces, event_times_of(outcomes), outcomes["toppling_time"])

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
        scale, samples = checked_scale(ground, scale), ground.acceleration.size + self.tail.most
        runs = self._runs(
            ground.acceleration[None],
            ground.others,
            ground.time_step,
            np.array([scale]),
            samples=samples,
            tilt=initial_tilt(initial_rotation),
        )
        outcomes, shown = _worst(runs), max(runs, key=_severity)
        outcome, peaks = outcomes[0], self._peaks(outcomes, ground.others)
        toppled, states = bool(peaks.demands["toppling"][0]), applicable(limit_states or {}, self.system)
        farthest = max(runs, key=lambda run: run.outcomes["peak_slide"][0]).outcomes[0]
        at_end = {name: math.nan if toppled else farthest[name] for name in ("final_x", "final_y", "final_twist")}
        time = sample_times(ground, self.tail, shown.last + 1, shown.outcomes["toppling_time"][0])
        return BlockResponse(
            name=ground.name,
            scale=scale,
            pga=Quantity(abs(scale) * pga(ground), "m/s^2"),
            toppled=toppled,
            peak_rotation=estimate(outcome["peak_rotation"], "rad"),
            peak_displacement=estimate(outcome["peak_displacement"], "m") if self.system.travel_demand else None,
            impacts=int(shown.outcomes["impacts"][0]),
            uplift_time=estimate(outcome["uplift_time"], "s"),
            fracture_time=estimate(event_times_of(outcomes)["anchor_fracture"][0], "s"),
            left_fracture_time=estimate(outcome["left_fracture_time"], "s") if self.is_planar else None,
            right_fracture_time=estimate(outcome["right_fracture_time"], "s"),
            toppling_time=estimate(outcome["toppling_time"], "s"),
            sliding_time=estimate(outcome["sliding_time"], "s"),
            flight_time=estimate(outcome["flight_time"], "s"),
            peak_slide=estimate(outcome["peak_slide"], "m"),
            final_x=estimate(at_end["final_x"], "m"),
            final_y=None if self.is_planar else estimate(at_end["final_y"], "m"),
            final_twist=estimate(at_end["final_twist"], "rad"),
            clearance=estimate(peaks.demands["clearance"][0], "m"),
            friction=shown.friction,
            warnings=() if motion is None else peaks.warnings,
            settled=bool(outcome["settled"]),
            limit_states=FrozenMap({name: bool(peaks.reaches(name, state)[0]) for name, state in states.items()}),
            history=self._history(ground, scale, shown.trace[0, : time.size], time),
            poses=self._poses(shown, time),
        )

    def _history(self, ground: Waveform, scale: float, trace: Structs, time: Array) -> History:
        isolated = self.system.travel_demand is not None
        return History(
            time=series(time, "s"),
            ground_acceleration=ground_at(ground, scale, time),
            rotation=series(trace["rotation"], "rad"),
            angular_velocity=series(trace["angular_velocity"], "rad/s"),
            displacement=series(trace["displacement"], "m") if isolated else None,
            velocity=series(trace["velocity"], "m/s") if isolated else None,
            impact_times=series(np.zeros(0), "s"),
            slide_x=series(trace["x"], "m"),
            slide_y=None if self.is_planar else series(trace["y"], "m"),
            twist=None if self.is_planar else series(trace["twist"], "rad"),
            clearance=series(trace["clearance"], "m"),
        )

    def _poses(self, run: Run, time: Array) -> Poses:
        assert run.poses is not None
        frames = np.append(np.arange(0, time[-1], FRAME_INTERVAL), time[-1])
        poses = run.poses[np.searchsorted(time, frames)]
        return Poses(
            time=frames,
            positions=poses[..., :3],
            turns=poses[..., 3:],
            outlines=self._outlines(),
            is_planar=self.is_planar,
        )
