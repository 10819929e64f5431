"""The time loop: through the motion, and on until the outcome is settled."""

import math
from typing import NamedTuple

from rockspec.units import Array, Integers
from rockspec_solvers.dynamics.blocks import Tail
from rockspec_solvers.numerics.compiling import Kernel, Struct, Structs, inline, subroutine
from rockspec_solvers.numerics.hysteresis import slide
from rockspec_solvers.numerics.packs import WIDTH, Numbers, alone, any_of, entry, numbers_of, packs_of
from rockspec_solvers.rocking.advancing import Step, advance_lanes, watch_contact
from rockspec_solvers.rocking.equations import State, Terms, could_topple, spring_energy
from rockspec_solvers.rocking.events import Span, fractured, grip, resolve
from rockspec_solvers.rocking.lanes import (
    EVENTFUL,
    GRIP,
    GROUND,
    GROUND_END,
    HELD,
    HISTORY,
    LIVE,
    PEAK_TILT,
    QUIET,
    SIDE,
    Z,
    ground_at,
    load,
    put,
    store,
)
from rockspec_solvers.rocking.parameters import Parameters
from rockspec_solvers.rocking.roster import Shaking, enter, feed, leave, next_uplift, shear_off, sides_held


class Pace(NamedTuple):
    """When the samples fall, from the first of the motion or of its tail on, and the steps from one to the next."""

    first: int
    start: float
    interval: float
    steps: int


@inline
def _pace(system: Parameters, first: int, start: float, interval: float) -> Pace:
    return Pace(first, start, interval, math.ceil(interval / system.longest_step))


def tail_of(system: Parameters) -> Tail:
    rocking_time = 1 / math.sqrt(min(system.positive.frequency_squared, system.negative.frequency_squared))
    period = 2 * math.pi / math.sqrt(system.isolator_stiffness) if system.isolated else 0.0
    enough = 100 * rocking_time + 10 * period
    interval = max(0.02 * rocking_time, enough / 10_000)
    return Tail(interval, math.ceil(period / interval), round(enough / interval), round(10 * enough / interval))


@inline
def _release(system: Parameters, lanes: Numbers, lane: int, outcome: Struct, rotation: float) -> None:
    side = math.copysign(1.0, rotation)
    z = entry(slide(system.hysteresis, alone(0.0), alone(rotation), False), 0) if system.anchored else 0.0
    if system.slack:
        z = min(abs(rotation) * system.hysteresis.per_yield, 1.0)
    state = State(side, abs(rotation), 0.0, 0.0, 0.0, z, grip(system, outcome, side))
    store(lanes, lane, fractured(outcome, state, 0.0) if state.tilt >= system.fracture_tilt else state)
    lanes[PEAK_TILT + lane], lanes[HELD + lane] = state.tilt, sides_held(system, outcome)
    outcome.uplift_time = 0.0


@inline
def _record(lanes: Numbers, count: int, trace: Structs, sample: int) -> None:
    for lane in range(count if len(trace) and sample < trace.shape[1] else 0):
        state, row = load(lanes, lane), trace[int(lanes[HISTORY + lane]), sample]
        row.rotation, row.angular_velocity = state.side * state.tilt, state.side * state.rate
        row.displacement, row.velocity = state.displacement, state.velocity


@inline
def _is_done(system: Parameters, lanes: Numbers, lane: int) -> bool:
    """Whether its block has toppled, or rests on a fixed base."""
    return not lanes[LIVE + lane] or not (system.isolated or lanes[SIDE + lane])


@subroutine
def _resolve_marked(
    system: Parameters, lanes: Numbers, count: int, outcomes: Structs, impacts: Array, start: float, step: Step
) -> bool:
    """Returns whether any of those lanes is done for now."""
    packs, any_done = packs_of(lanes), False
    for first in range(0, count, WIDTH):
        for lane in range(first, first + WIDTH if any_of(packs[EVENTFUL + first] != 0) else first):
            if lanes[EVENTFUL + lane]:
                outcome = outcomes[int(lanes[HISTORY + lane])]
                before, after = ground_at(lanes, lane, step.share), ground_at(lanes, lane, step.share_end)
                resolve(system, lanes, lane, outcome, impacts, Span(start, step.time, before, after))
                lanes[HELD + lane] = sides_held(system, outcome)
                any_done |= _is_done(system, lanes, lane)
    return any_done


@inline
def _shear_marked(system: Parameters, lanes: Numbers, count: int, outcomes: Structs, time: float) -> None:
    for lane in range(count):
        if lanes[EVENTFUL + lane]:
            shear_off(system, outcomes[int(lanes[HISTORY + lane])], time)
            lanes[GRIP + lane] = lanes[HELD + lane] = 0.0


@subroutine
def _advance(
    system: Parameters,
    shaking: Shaking,
    lanes: Numbers,
    count: int,
    outcomes: Structs,
    trace: Structs,
    impacts: Array,
    pace: Pace,
    sample: int,
    until: int,
) -> int:
    """Take the lanes on to the sample `until`, or to the first at which one is done. Returns that sample."""
    watch = min(system.friction, system.anchor_shear) < math.inf or len(shaking.vertical) > 0
    packs, length, each, any_done = packs_of(lanes), pace.interval / pace.steps, 1 / pace.steps, False
    while sample < until and not any_done:
        if sample + 1 < shaking.ground.shape[1]:
            feed(shaking, lanes, count, sample)
        start = pace.start + (sample - pace.first) * pace.interval
        for index in range(pace.steps):
            step = Step(length, index * each, 1.0 if index + 1 == pace.steps else (index + 1) * each)
            if system.isolated:
                full, standing = Terms(False, True, True), Terms(False, True, False)
                eventful = advance_lanes(system, full, standing, packs + SIDE, packs, count, step)
            else:
                full, free = Terms(True, False, True), Terms(False, False, True)
                eventful = advance_lanes(system, full, free, packs + HELD, packs, count, step)
            if eventful:
                any_done |= _resolve_marked(system, lanes, count, outcomes, impacts, start + index * length, step)
            now = start + (index + 1) * length
            if watch and watch_contact(system, packs, count, step.share_end, now):
                _shear_marked(system, lanes, count, outcomes, now)
        sample += 1
        _record(lanes, count, trace, sample)
    return sample


@inline
def _stays_down(system: Parameters, state: State) -> bool:
    """Whether a block at rest can no longer be lifted by what is left of its isolator's motion."""
    if not system.isolated:
        return True
    energy = state.velocity * state.velocity / 2 + spring_energy(system, state)
    friction = system.isolator_friction * system.hysteresis.saturation
    least = min(system.positive.uplift_acceleration, system.negative.uplift_acceleration)
    return math.sqrt(2 * energy * system.isolator_stiffness) + friction <= least


@inline
def _retire_settled(system: Parameters, lanes: Numbers, count: int, outcomes: Structs, tail: Tail, elapsed: int) -> int:
    """Take out the lanes in which nothing can happen any more, and return how many are left."""
    for lane in range(count - 1, -1, -1):
        if system.anchored and not lanes[HELD + lane]:
            lanes[Z + lane] = 0.0  # broken anchors store no energy
        state = load(lanes, lane)
        quiet = lanes[QUIET + lane] = lanes[QUIET + lane] + 1 if state.side == 0 else 0
        # On its own an isolator swings less each cycle, so a long rest proves what its energy may not.
        at_rest = quiet > tail.least and (_stays_down(system, state) or quiet > 3 * tail.least)
        if at_rest or not lanes[LIVE + lane] or (elapsed >= tail.enough and not could_topple(system, state)):
            count -= 1
            leave(lanes, lane, count, outcomes[int(lanes[HISTORY + lane])])
    return count


@inline
def _set_aside(
    system: Parameters, shaking: Shaking, lanes: Numbers, count: int, outcomes: Structs, wake: Integers, sample: int
) -> int:
    """Take out the lanes that have toppled or come to rest, and return how many are left."""
    for lane in range(count - 1, -1, -1):
        history, live = int(lanes[HISTORY + lane]), lanes[LIVE + lane] > 0
        if _is_done(system, lanes, lane):
            count -= 1
            leave(lanes, lane, count, outcomes[history])
            if live:
                wake[history] = next_uplift(system, shaking, history, outcomes[history], sample)
    return count


@inline
def _soonest(wake: Integers) -> int:
    found = wake[0]
    for sample in wake:
        found = sample if sample < found else found
    return int(found)


@Kernel
def integrate(
    system: Parameters,
    tail: Tail,
    shaking: Shaking,
    initial_rotation: float,
    outcomes: Structs,
    trace: Structs,
    impacts: Array,
    rows: Array,
    wake: Integers,
) -> int:
    """See `BlockSolver._integrate`. The trace of a block at rest on a fixed base is left at zero.

    `rows` are the lanes, as zeros. `wake` is the sample at which each history comes back into them; at first it is the
    number of samples.
    """
    size: int = shaking.ground.shape[1]
    scales, lanes = shaking.scales, numbers_of(rows)
    count = sample = size - size  # with a literal 0, numba would compile each helper once more
    for history in range(scales.size):
        outcomes[history].settled = True
        if initial_rotation or system.isolated:
            enter(system, shaking, lanes, count, history, outcomes[history])
            if initial_rotation:
                _release(system, lanes, count, outcomes[history], initial_rotation)
            count += 1
        else:
            wake[history] = next_uplift(system, shaking, history, outcomes[history], sample)
    _record(lanes, count, trace, sample)

    last, soonest, pace = size - 1, _soonest(wake), _pace(system, sample, 0.0, shaking.time_step)
    while sample < last and (count or soonest < last):
        if not count or sample == soonest:
            sample, soonest = soonest, size
            for history in range(scales.size):
                if wake[history] == sample:
                    enter(system, shaking, lanes, count, history, outcomes[history])
                    count, wake[history] = count + 1, size
                soonest = min(soonest, wake[history])
        sample = _advance(system, shaking, lanes, count, outcomes, trace, impacts, pace, sample, min(soonest, last))
        count = _set_aside(system, shaking, lanes, count, outcomes, wake, sample)
        soonest = _soonest(wake)
    for history in range(scales.size):
        sample = last if outcomes[history].toppling_time == math.inf else sample

    for lane in range(count):
        put(lanes, GROUND + lane, 0.0, 1.0)
        put(lanes, GROUND_END + lane, 0.0, 1.0)
    pace = _pace(system, last, last * shaking.time_step, tail.interval)
    for elapsed in range(tail.most):
        count = _retire_settled(system, lanes, count, outcomes, tail, elapsed)
        if not count:
            break
        sample = _advance(system, shaking, lanes, count, outcomes, trace, impacts, pace, sample, sample + 1)
    for lane in range(count - 1, -1, -1):
        outcome = outcomes[int(lanes[HISTORY + lane])]
        outcome.settled = not lanes[LIVE + lane]
        leave(lanes, lane, lane, outcome)
    return sample
