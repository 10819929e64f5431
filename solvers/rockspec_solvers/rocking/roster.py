"""Which histories are in the lanes. On a fixed base, one at rest leaves them until the ground can lift it again."""

import math
from typing import NamedTuple

from rockspec.units import GRAVITY, Array, Integers
from rockspec_solvers.numerics.compiling import Struct, inline, subroutine
from rockspec_solvers.numerics.packs import WIDTH, Numbers, any_of, numbers_of, packed, packs_of, where
from rockspec_solvers.rocking.equations import Ground, lifts, pivot_of, shears_off
from rockspec_solvers.rocking.events import grip
from rockspec_solvers.rocking.lanes import (
    FLIGHT,
    GROUND,
    GROUND_END,
    HELD,
    HISTORY,
    KEPT,
    LANES,
    LIVE,
    MOTION,
    PEAK_DISPLACEMENT,
    PEAK_TILT,
    SCALE,
    SLIDING,
    put,
)
from rockspec_solvers.rocking.parameters import Parameters

FEW_MOTIONS = 4  # from which a pack picks its ground sooner than its lanes look it up


class Shaking(NamedTuple):
    """A row for each motion, of which `vertical` may have none. Each history has one of them, and a scale."""

    ground: Array
    vertical: Array
    motions: Integers
    scales: Array
    time_step: float


@inline
def _ground(shaking: Shaking, row: int, scale: float, sample: int) -> Ground:
    upward = scale * shaking.vertical[row, sample] if len(shaking.vertical) else 0.0
    return Ground(scale * shaking.ground[row, sample], 1 + upward * (1 / GRAVITY))


@inline
def feed(shaking: Shaking, lanes: Numbers, count: int, sample: int) -> None:
    """Give the lanes the ground at this sample and the next."""
    if len(shaking.ground) <= FEW_MOTIONS and not len(shaking.vertical):
        packs, size, values = packs_of(lanes), shaking.ground.shape[1], numbers_of(shaking.ground)
        for lane in range(0, count, WIDTH):
            start, end, scale = packed(values[sample]), packed(values[sample + 1]), packs[SCALE + lane]
            for row in range(1, len(shaking.ground)):
                own, at = packs[MOTION + lane] == row, row * size + sample
                start, end = where(own, values[at], start), where(own, values[at + 1], end)
            packs[GROUND + lane], packs[GROUND + LANES + lane] = scale * start, 1.0
            packs[GROUND_END + lane], packs[GROUND_END + LANES + lane] = scale * end, 1.0
        return
    for lane in range(count):
        row, scale = int(lanes[MOTION + lane]), lanes[SCALE + lane]
        before, after = _ground(shaking, row, scale, sample), _ground(shaking, row, scale, sample + 1)
        put(lanes, GROUND + lane, before.acceleration, before.weight)
        put(lanes, GROUND_END + lane, after.acceleration, after.weight)


@inline
def sides_held(system: Parameters, outcome: Struct) -> float:
    return grip(system, outcome, 1.0) + grip(system, outcome, -1.0)


@inline
def shear_off(system: Parameters, outcome: Struct, time: float) -> None:
    """Both sides break. The block then stands free, and slides if its friction is known."""
    outcome.left_fracture_time = outcome.right_fracture_time = time
    if system.friction < math.inf:
        outcome.sliding_time = min(outcome.sliding_time, time)


@inline
def _next_above(values: Array, scale: float, limit: float, at: int) -> int:
    """The first sample from `at` on that is larger than the limit, or else their number."""
    packs = packs_of(numbers_of(values))
    while at + WIDTH <= values.size and not any_of(abs(scale * packs[at]) > limit):
        at += WIDTH
    while at < values.size and abs(scale * values[at]) <= limit:
        at += 1
    return at


@subroutine
def next_uplift(system: Parameters, shaking: Shaking, history: int, outcome: Struct, sample: int) -> int:
    """For a block at rest: the sample after which it lifts, or else their number. Notes sliding and shearing."""
    row, scale, size = shaking.motions[history], shaking.scales[history], len(shaking.ground[0])
    holding = min(GRAVITY * system.friction, GRAVITY * system.anchor_friction + system.anchor_shear)
    gentle = min(min(system.positive.uplift_acceleration, system.negative.uplift_acceleration), holding)
    at = sample - 1
    while (at := at + 1 if len(shaking.vertical) else _next_above(shaking.ground[row], scale, gentle, at + 1)) < size:
        ground = _ground(shaking, row, scale, at)
        time = max(at - 1, sample) * shaking.time_step
        # Until it lifts, the block presses on the floor with its weight and follows the ground.
        across = min(
            abs(ground.acceleration), ground.weight * pivot_of(system, -ground.acceleration).uplift_acceleration
        )
        if sides_held(system, outcome) == 2:
            if shears_off(system, across, GRAVITY * ground.weight):
                shear_off(system, outcome, time)
        elif ground.weight > 0 and across > GRAVITY * system.friction * ground.weight:
            outcome.sliding_time = min(outcome.sliding_time, time)
        if lifts(system, ground.acceleration, ground):
            return max(at - 1, sample)
    return size


@inline
def enter(system: Parameters, shaking: Shaking, lanes: Numbers, lane: int, history: int, outcome: Struct) -> None:
    for at in range(lane, KEPT, LANES):
        lanes[at] = 0.0
    lanes[HISTORY + lane], lanes[LIVE + lane] = history, 1.0
    lanes[MOTION + lane], lanes[SCALE + lane] = shaking.motions[history], shaking.scales[history]
    lanes[HELD + lane], lanes[SLIDING + lane], lanes[FLIGHT + lane] = sides_held(system, outcome), math.inf, math.inf


@inline
def leave(lanes: Numbers, lane: int, last: int, outcome: Struct) -> None:
    """The lane's findings go to its outcome, and the last lane takes its place."""
    outcome.peak_rotation = max(outcome.peak_rotation, lanes[PEAK_TILT + lane])
    outcome.peak_displacement = max(outcome.peak_displacement, lanes[PEAK_DISPLACEMENT + lane])
    outcome.sliding_time = min(outcome.sliding_time, lanes[SLIDING + lane])
    outcome.flight_time = min(outcome.flight_time, lanes[FLIGHT + lane])
    for row in range(0, KEPT, LANES):
        lanes[row + lane], lanes[row + last] = lanes[row + last], 0.0
    lanes[LIVE + last] = 0.0
