"""The time loop for blocks on a flexible foundation, with histories side by side in vector lanes."""

import math
from typing import NamedTuple

import numpy as np

from rockspec.units import Array
from rockspec_solvers.dynamics.blocks import TOPPLED_TILT, Tail
from rockspec_solvers.numerics.compiling import Kernel, Structs, inline, subroutine
from rockspec_solvers.winkler.equations import State, heel_depth, step
from rockspec_solvers.winkler.foundation import Foundation

LANES = 16
ROTATION, RATE, SINKING, SINKING_RATE, GROUND, GROUND_END = range(0, 6 * LANES, LANES)
LIVE, PEAK, UPLIFT_TIME, TOPPLING_TIME, SWINGS, SIZE = range(6 * LANES, 12 * LANES, LANES)
# Once a block has swung through upright on still ground, each swing is smaller than the last. The margin is for
# energy that the coupled model holds in its vertical motion.
SETTLING_SWINGS = 3


class Start(NamedTuple):
    """What the loop needs beyond the foundation itself."""

    sinking: float
    longest_step: float
    critical_rotation: float


@inline
def _advance_lanes(
    bed: Foundation, is_coupled: bool, lanes: Array, now: float, time: float, share: float, share_end: float
) -> None:
    for lane in range(LANES):
        start = State(lanes[ROTATION + lane], lanes[RATE + lane], lanes[SINKING + lane], lanes[SINKING_RATE + lane])
        ground, rise = lanes[GROUND + lane], lanes[GROUND_END + lane] - lanes[GROUND + lane]
        end = step(bed, is_coupled, start, time, ground + share * rise, ground + share_end * rise)

        live, tilt = lanes[LIVE + lane] > 0, abs(end.rotation)
        falls = live & (not tilt < TOPPLED_TILT)
        lifts = live & (heel_depth(bed, is_coupled, end) < 0)
        lanes[UPLIFT_TIME + lane] = min(lanes[UPLIFT_TIME + lane], now + time / 2 if lifts else math.inf)
        lanes[TOPPLING_TIME + lane] = min(lanes[TOPPLING_TIME + lane], now + time / 2 if falls else math.inf)
        lanes[PEAK + lane] = max(lanes[PEAK + lane], tilt if live else 0.0)
        lanes[SWINGS + lane] += 1.0 if start.rotation * end.rotation < 0 else 0.0
        lanes[LIVE + lane] = 1.0 if live & (not falls) else 0.0
        lanes[ROTATION + lane] = end.rotation if live else start.rotation
        lanes[RATE + lane] = end.rate if live else start.rate
        if is_coupled:
            lanes[SINKING + lane] = end.sinking if live else start.sinking
            lanes[SINKING_RATE + lane] = end.sinking_rate if live else start.sinking_rate


@subroutine
def _advance(bed: Foundation, lanes: Array, now: float, interval: float, longest_step: float) -> None:
    """Take all lanes from one sample to the next."""
    steps = math.ceil(interval / longest_step)
    time = interval / steps
    for index in range(steps):
        if bed.coupled:
            _advance_lanes(bed, True, lanes, now + index * time, time, index / steps, (index + 1) / steps)
        else:
            _advance_lanes(bed, False, lanes, now + index * time, time, index / steps, (index + 1) / steps)


@inline
def _any_live(lanes: Array) -> bool:
    live = False
    for lane in range(LANES):
        live |= lanes[LIVE + lane] > 0
    return live


@inline
def _record(lanes: Array, trace: Structs, sample: int) -> None:
    if sample < trace.shape[1]:
        for lane in range(len(trace)):
            row = trace[lane, sample]
            row.rotation = min(max(lanes[ROTATION + lane], -TOPPLED_TILT), TOPPLED_TILT)
            row.angular_velocity = lanes[RATE + lane]


@Kernel
def integrate(
    bed: Foundation,
    start: Start,
    tail: Tail,
    ground: Array,
    time_step: float,
    scales: Array,
    initial_rotation: float,
    outcomes: Structs,
    trace: Structs,
) -> int:
    """See `BlockSolver._integrate`. Peaks are left as they came out, so that the caller can see a failed step."""
    lanes = np.zeros(SIZE)
    for lane in range(LANES):
        lanes[ROTATION + lane], lanes[PEAK + lane] = initial_rotation, abs(initial_rotation)
        lanes[SINKING + lane], lanes[LIVE + lane] = start.sinking, lane < scales.size
        lanes[UPLIFT_TIME + lane] = lanes[TOPPLING_TIME + lane] = math.inf
    _record(lanes, trace, 0)

    sample, last = 0, ground.shape[1] - 1
    while sample < last and _any_live(lanes):
        for lane in range(scales.size):
            row = min(lane, len(ground) - 1)
            lanes[GROUND + lane] = scales[lane] * ground[row, sample]
            lanes[GROUND_END + lane] = scales[lane] * ground[row, sample + 1]
        _advance(bed, lanes, sample * time_step, time_step, start.longest_step)
        sample += 1
        _record(lanes, trace, sample)

    for lane in range(LANES):
        lanes[GROUND + lane] = lanes[GROUND_END + lane] = lanes[SWINGS + lane] = 0.0
    for elapsed in range(tail.most):
        for lane in range(LANES):
            creeping = elapsed >= tail.enough and abs(lanes[ROTATION + lane]) < start.critical_rotation / 2
            if (lanes[SWINGS + lane] >= SETTLING_SWINGS and elapsed >= tail.least) or creeping:
                lanes[LIVE + lane] = 0.0
        if not _any_live(lanes):
            break
        _advance(bed, lanes, last * time_step + elapsed * tail.interval, tail.interval, start.longest_step)
        sample += 1
        _record(lanes, trace, sample)

    for lane in range(scales.size):
        outcome = outcomes[lane]
        outcome.peak_rotation = lanes[PEAK + lane] if math.isfinite(lanes[ROTATION + lane]) else math.inf
        outcome.uplift_time, outcome.toppling_time = lanes[UPLIFT_TIME + lane], lanes[TOPPLING_TIME + lane]
        outcome.settled = lanes[LIVE + lane] == 0
    return sample
