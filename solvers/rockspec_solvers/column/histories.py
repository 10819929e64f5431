"""Runs motions through the lanes. A lane whose history has ended takes the next motion."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rockspec.units import Array
from rockspec_solvers.column.kernel import (
    ENERGY,
    IMBALANCE,
    INPUT,
    LARGEST_OFFSET,
    LEAST_COSINE,
    OFF_EDGE,
    OFFSETS,
    TOP_X,
    State,
    advance,
)
from rockspec_solvers.column.lanes import LANES, POSITION, X_AXIS, rows_of
from rockspec_solvers.column.rest import by_lane
from rockspec_solvers.column.stack import Stack
from rockspec_solvers.motions.waveform import Waveform
from rockspec_solvers.numerics.batches import stop_if_asked
from rockspec_solvers.numerics.packs import aligned_zeros

READING = 0.005  # s; about this far apart
READINGS_A_STRETCH, READINGS_A_FRAME = 50, 10
LEAST_TAIL, MOST_TAIL = 8.0, 40.0  # s of still ground
AVERAGED = 2.0  # s at the end, over which offsets are averaged, since nothing damps the last vibration


class Setup(NamedTuple):
    """What all the histories of a column share."""

    stack: Stack
    start: State
    step: float
    falling_cosine: float
    safe_energy: float  # above that at rest; with less the column cannot fall
    safe_swing: float  # nor if its top stays this close, on still ground

    @property
    def every(self) -> int:
        return max(1, round(READING / self.step))


class Run(NamedTuple):
    """One history. Lengths are shares of a diameter."""

    time: Array
    top: Array  # displacement along x and y
    largest_offset: Array
    residuals: Array  # of each joint
    energy_error: float
    collapsed: bool
    settled: bool
    poses: Array  # by frame and body: its centroid, then its three axes. The last is at the end


def in_column_axes(motion: Waveform, scale: float) -> Array:
    """Rows for x, y and z, without the still ground at the end."""
    first, (across, vertical, azimuth) = motion.acceleration, motion.others
    across, vertical = (0 * first if other is None else other for other in (across, vertical))
    cosine, sine = math.cos(azimuth), math.sin(azimuth)
    rows = scale * np.array([cosine * first - sine * across, sine * first + cosine * across, vertical])
    return rows[:, : np.flatnonzero(rows.any(axis=0)).max(initial=0) + 2]


class _Lane:
    """A history under way."""

    def __init__(self, number: int, motion: Waveform, scale: float) -> None:
        self.number, self.ground = number, in_column_axes(motion, scale)
        self.times = np.arange(self.ground.shape[1]) * motion.time_step
        self.readings: list[Array] = []
        self.poses: list[Array] = []
        self.steps = 0

    def shaking(self, step: float, out: Array) -> None:
        time = (self.steps + np.arange(len(out))) * step
        self.steps += len(out)
        near = slice(max(int(np.searchsorted(self.times, time[0])) - 1, 0), np.searchsorted(self.times, time[-1]) + 1)
        for axis, values in enumerate(self.ground):
            out[:, axis] = np.interp(time, self.times[near], values[near], right=0.0)

    def finished(self, setup: Setup) -> Run | None:
        """Decided only after whole stretches, so that a history does not depend on how it is watched."""
        if self.steps % (READINGS_A_STRETCH * setup.every):
            return None
        tail, last = self.steps * setup.step - self.times[-1], self.readings[-1][-1]
        collapsed = not (last[LEAST_COSINE] > setup.falling_cosine and last[OFF_EDGE] < 1)
        if not collapsed and tail < LEAST_TAIL:
            return None
        interval, first = setup.every * setup.step, self.readings[0][0]
        count = round(LEAST_TAIL / 2 / interval)
        lately = np.concatenate(self.readings[-math.ceil(count / len(self.readings[0])) :])[-count:]
        swing = np.hypot(*(lately[:, TOP_X : TOP_X + 2] - first[TOP_X : TOP_X + 2]).T).max()
        settled = collapsed or last[ENERGY] - first[ENERGY] < setup.safe_energy or swing < setup.safe_swing
        if not settled and tail < MOST_TAIL:
            return None

        readings = np.concatenate(self.readings)
        top = readings[:, TOP_X : TOP_X + 2] - first[TOP_X : TOP_X + 2]
        standing = (readings[:, LEAST_COSINE] > setup.falling_cosine) & (readings[:, OFF_EDGE] < 1)
        if collapsed:
            readings = readings[: standing.argmin() + 1]
        diameters = 2 * setup.stack.levels["radius"]
        offsets = readings[-round(AVERAGED / interval) :, OFFSETS:].mean(axis=0).reshape(-1, 2)
        # Round-off in the column's whole potential energy sets a floor.
        supplied = max(readings[:, INPUT].max(), 1e-8 * readings[0, ENERGY])
        return Run(
            time=np.arange(len(readings), dtype=np.float64) * interval,
            top=top[: len(readings)] / diameters[0],
            largest_offset=readings[:, LARGEST_OFFSET].copy(),
            residuals=np.hypot(*offsets.T) / diameters,
            energy_error=float(abs(readings[-1, IMBALANCE] - readings[0, IMBALANCE]) / supplied),
            collapsed=collapsed,
            settled=settled,
            poses=np.array(self.poses),
        )


def _pose(state: State, lane: int) -> Array:
    bodies = state.bodies[1:]
    return np.hstack([rows_of(bodies, POSITION), rows_of(bodies, X_AXIS, 9)])[..., lane].reshape(-1, 4, 3).copy()


def _copy_lane(source: State, old: int, target: State, new: int) -> None:
    for given, rows in zip(source, target, strict=True):
        by_lane(rows)[..., new] = by_lane(given)[..., old]


def run_all(
    setup: Setup, motions: Iterable[tuple[Waveform, float]], *, film: bool = False
) -> Iterator[tuple[int, Run]]:
    """Each history with its number, as it ends. With `film`, poses are kept throughout."""
    state, waiting = State(*(aligned_zeros(*rows.shape) for rows in setup.start)), enumerate(motions)
    for lane_number in range(LANES):
        _copy_lane(setup.start, 0, state, lane_number)
    ground = np.zeros(((READINGS_A_FRAME if film else READINGS_A_STRETCH) * setup.every, 3, LANES))
    lanes: list[_Lane] = []
    while True:
        while len(lanes) < LANES and (job := next(waiting, None)):
            _copy_lane(setup.start, 0, state, len(lanes))
            lanes.append(_Lane(job[0], *job[1]))
            lanes[-1].poses.append(_pose(setup.start, 0))
        if not lanes:
            return
        stop_if_asked()
        for place, lane in enumerate(lanes):
            lane.shaking(setup.step, ground[..., place])
        readings = advance(
            setup.stack, state, ground.reshape(len(ground), -1), setup.step, setup.every, 0.0, len(lanes)
        )
        for place, lane in reversed(list(enumerate(lanes))):
            lane.readings.append(readings[:, place].copy())
            if film:
                lane.poses.append(_pose(state, place))
            if run := lane.finished(setup):
                yield lane.number, run
                _copy_lane(state, len(lanes) - 1, state, place)
                _copy_lane(setup.start, 0, state, len(lanes) - 1)
                ground[..., len(lanes) - 1] = 0.0
                lanes[place] = lanes[-1]
                lanes.pop()
