"""Histories side by side: one to a vector lane. Those that move are packed at the front.

The lanes are rows of one flat array at constant offsets, which lets the compiler see that they are independent.
"""

import math

from rockspec.units import Array
from rockspec_solvers.dynamics.blocks import TOPPLED_TILT
from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.rocking import stepping
from rockspec_solvers.rocking.equations import (
    Ground,
    Push,
    State,
    Terms,
    accelerations,
    anchor_pull,
    base_acceleration,
    between,
    contact_force,
    lifts,
    pivot_of,
    shears_off,
)
from rockspec_solvers.rocking.parameters import Parameters
from rockspec_solvers.rocking.stepping import Stepped

LANES = 32
# What a history takes with it when it changes lanes. LOOSE is 1 unless anchors hold it on both sides.
SIDE, TILT, RATE, DISPLACEMENT, VELOCITY, Z, GRIP = range(0, 7 * LANES, LANES)
HISTORY, SCALE, LIVE, LOOSE, QUIET, PEAK_TILT, PEAK_DISPLACEMENT, SLIDING, FLIGHT, KEPT = range(
    7 * LANES, 17 * LANES, LANES
)
# Two rows each: the ground at the two samples that a lane is between, the stages, and then the step's outcome.
GROUND, GROUND_END, FIRST, SECOND, THIRD, FOURTH, NEW_TILT, NEW_DISPLACEMENT, TURNING, TRIAL_Z = range(
    KEPT, KEPT + 20 * LANES, 2 * LANES
)
EVENTFUL, SIZE = TRIAL_Z + LANES, TRIAL_Z + 2 * LANES


@inline
def load(lanes: Array, lane: int) -> State:
    return State(
        lanes[SIDE + lane],
        lanes[TILT + lane],
        lanes[RATE + lane],
        lanes[DISPLACEMENT + lane],
        lanes[VELOCITY + lane],
        lanes[Z + lane],
        lanes[GRIP + lane],
    )


@inline
def store(lanes: Array, lane: int, state: State) -> None:
    lanes[SIDE + lane] = state.side
    lanes[TILT + lane] = state.tilt
    lanes[RATE + lane] = state.rate
    lanes[DISPLACEMENT + lane] = state.displacement
    lanes[VELOCITY + lane] = state.velocity
    lanes[Z + lane] = state.z
    lanes[GRIP + lane] = state.grip


@inline
def put(lanes: Array, at: int, one: float, other: float) -> None:
    lanes[at], lanes[at + LANES] = one, other


@inline
def _push(lanes: Array, at: int) -> Push:
    return Push(lanes[at], lanes[at + LANES])


@inline
def tried(lanes: Array, lane: int) -> Stepped:
    """The step that was last tried, whether or not it was kept."""
    (tilt, rate), (displacement, velocity) = _push(lanes, NEW_TILT + lane), _push(lanes, NEW_DISPLACEMENT + lane)
    end = State(lanes[SIDE + lane], tilt, rate, displacement, velocity, lanes[TRIAL_Z + lane], lanes[GRIP + lane])
    return Stepped(end, lanes[TURNING + lane], lanes[TURNING + LANES + lane])


@inline
def _peak_tilt(stepped: Stepped) -> float:
    return max(stepped.state.tilt, stepped.turning_tilt)


@inline
def _peak_displacement(stepped: Stepped) -> float:
    return max(abs(stepped.state.displacement), abs(stepped.turning_displacement))


@inline
def note_peaks(lanes: Array, lane: int, stepped: Stepped) -> None:
    lanes[PEAK_TILT + lane] = max(lanes[PEAK_TILT + lane], _peak_tilt(stepped))
    lanes[PEAK_DISPLACEMENT + lane] = max(lanes[PEAK_DISPLACEMENT + lane], _peak_displacement(stepped))


@inline
def tilt_limit(system: Parameters, state: State) -> float:
    """The tilt of the next event on the way out: fracture or toppling."""
    return min(system.fracture_tilt, TOPPLED_TILT) if state.grip > 0 else TOPPLED_TILT


@inline
def ground_at(lanes: Array, lane: int, share: float) -> Ground:
    """Part of the way from one sample to the next."""
    start = Ground(lanes[GROUND + lane], lanes[GROUND + LANES + lane])
    return between(start, Ground(lanes[GROUND_END + lane], lanes[GROUND_END + LANES + lane]), share)


@inline
def _try_step(
    system: Parameters, terms: Terms, lanes: Array, count: int, time: float, share: float, end: float
) -> None:
    """`stepping.step` as a short loop for each stage, so that the processor can work on several vectors at once."""
    hysteretic = terms.anchors or terms.isolator
    for lane in range(count):
        first = accelerations(system, terms, load(lanes, lane), ground_at(lanes, lane, share))
        put(lanes, FIRST + lane, first.angular, first.linear)
    for lane in range(count if hysteretic else 0):
        lanes[TRIAL_Z + lane] = stepping.trial_z(system, terms, load(lanes, lane), time / 2, _push(lanes, FIRST + lane))
    for lane in range(count):
        first, z, ground = _push(lanes, FIRST + lane), lanes[TRIAL_Z + lane], ground_at(lanes, lane, (share + end) / 2)
        second, third = stepping.midway(system, terms, load(lanes, lane), time, first, z, ground)
        put(lanes, SECOND + lane, second.angular, second.linear)
        put(lanes, THIRD + lane, third.angular, third.linear)
    for lane in range(count if hysteretic else 0):
        lanes[TRIAL_Z + lane] = stepping.trial_z(system, terms, load(lanes, lane), time, _push(lanes, THIRD + lane))
    for lane in range(count):
        third = _push(lanes, THIRD + lane)
        ahead = stepping.trial(load(lanes, lane), time, third, third, lanes[TRIAL_Z + lane])
        fourth = accelerations(system, terms, ahead, ground_at(lanes, lane, end))
        put(lanes, FOURTH + lane, fourth.angular, fourth.linear)
    for lane in range(count):
        first, second = _push(lanes, FIRST + lane), _push(lanes, SECOND + lane)
        third, fourth = _push(lanes, THIRD + lane), _push(lanes, FOURTH + lane)
        stepped = stepping.combined(terms, load(lanes, lane), time, first, second, third, fourth)
        put(lanes, NEW_TILT + lane, stepped.state.tilt, stepped.state.rate)
        put(lanes, NEW_DISPLACEMENT + lane, stepped.state.displacement, stepped.state.velocity)
        put(lanes, TURNING + lane, stepped.turning_tilt, stepped.turning_displacement)
    for lane in range(count if hysteretic else 0):
        lanes[TRIAL_Z + lane] = stepping.z_at_turn(system, terms, load(lanes, lane), tried(lanes, lane))
    turning = False  # in most steps none does, and the rest of the way then has no length
    for lane in range(count if hysteretic else 0):
        row = NEW_DISPLACEMENT if terms.isolator else NEW_TILT
        turning |= lanes[row + lane] != lanes[TURNING + LANES * terms.isolator + lane]
    for lane in range(count if turning else 0):
        lanes[TRIAL_Z + lane] = stepping.z_at_end(system, terms, tried(lanes, lane), lanes[TRIAL_Z + lane])


@inline
def advance_lanes(
    system: Parameters, terms: Terms, lanes: Array, count: int, time: float, share: float, share_end: float
) -> bool:
    """Step every live lane. One that may meet an event is left as it was, and marked; returns whether any is."""
    _try_step(system, terms, lanes, count, time, share, share_end)
    marked = 0
    for lane in range(count):
        start, stepped = load(lanes, lane), tried(lanes, lane)
        end, before, after = stepped.state, ground_at(lanes, lane, share), ground_at(lanes, lane, share_end)

        # The cubic through the step lies between these two control points and its ends.
        early, late = start.tilt + start.rate * time * (1 / 3), end.tilt - end.rate * time * (1 / 3)
        lands = terms.rocking & (min(min(early, late), end.tilt) < 0)
        passes = terms.rocking & (max(max(early, late), end.tilt) >= tilt_limit(system, start))
        lifted = lifts(system, base_acceleration(system, terms, start, before), before)
        lifted |= lifts(system, base_acceleration(system, terms, end, after), after)
        needs_loop = (not system.hysteresis.closed_form) & (terms.isolator | (terms.anchors & (start.side != 0)))

        live = lanes[LIVE + lane] > 0
        eventful = live & (lands | passes | (lifted & (start.side == 0)) | needs_loop)
        keep = live & (not eventful)
        # A blend by weights is exact, and unlike a choice it needs no masked store.
        new, old = 1.0 if keep else 0.0, 0.0 if keep else 1.0
        if terms.rocking:
            lanes[TILT + lane] = new * end.tilt + old * start.tilt
            lanes[RATE + lane] = new * end.rate + old * start.rate
        if terms.isolator:
            lanes[DISPLACEMENT + lane] = new * end.displacement + old * start.displacement
            lanes[VELOCITY + lane] = new * end.velocity + old * start.velocity
        if terms.isolator or terms.anchors:
            lanes[Z + lane] = new * end.z + old * start.z
        if terms.rocking:
            lanes[PEAK_TILT + lane] = max(lanes[PEAK_TILT + lane], new * _peak_tilt(stepped))
        if terms.isolator:
            lanes[PEAK_DISPLACEMENT + lane] = max(lanes[PEAK_DISPLACEMENT + lane], new * _peak_displacement(stepped))
        lanes[EVENTFUL + lane] = 1.0 if eventful else 0.0
        marked += eventful
    return marked > 0


@inline
def watch_contact(system: Parameters, terms: Terms, lanes: Array, count: int, share: float, time: float) -> bool:
    """Note when a block would first slide, or leave the floor. Past the brink it does both, which changes nothing.

    A lane whose anchors shear off is marked; returns whether any is.
    """
    marked = 0
    for lane in range(count):
        state = load(lanes, lane)
        across, pressure = contact_force(system, terms, state, ground_at(lanes, lane, share))
        counts = (lanes[LIVE + lane] * lanes[LOOSE + lane] > 0) & (
            state.tilt < pivot_of(system, state.side).slenderness
        )
        slides, flies = counts & (abs(across) > system.friction * abs(pressure)), counts & (pressure <= 0)
        lanes[SLIDING + lane] = min(lanes[SLIDING + lane], time if slides else math.inf)
        lanes[FLIGHT + lane] = min(lanes[FLIGHT + lane], time if flies else math.inf)
        clamped = pressure + system.anchor_strength * max(anchor_pull(system, state), 0.0)
        shears = (lanes[LIVE + lane] > lanes[LOOSE + lane]) & shears_off(system, across, clamped)
        lanes[EVENTFUL + lane] = 1.0 if shears else 0.0
        marked += shears
    return marked > 0
