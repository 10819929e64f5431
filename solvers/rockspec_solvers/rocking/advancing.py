"""One step of all the lanes, pack by pack.

It is `stepping.step` with a short loop for each stage, so that the processor works on several packs at once.
"""

import math
from typing import NamedTuple

from rockspec_solvers.numerics.compiling import inline, subroutine
from rockspec_solvers.numerics.packs import WIDTH, Packs, any_of, where
from rockspec_solvers.rocking import stepping
from rockspec_solvers.rocking.equations import (
    State,
    Terms,
    accelerations,
    anchor_pull,
    base_acceleration,
    contact_force,
    lifts,
    pivot_of,
    shears_off,
)
from rockspec_solvers.rocking.lanes import (
    DISPLACEMENT,
    EVENTFUL,
    FIRST,
    FLIGHT,
    HELD,
    LIVE,
    NEW_DISPLACEMENT,
    NEW_TILT,
    PEAK_DISPLACEMENT,
    PEAK_TILT,
    RATE,
    SECOND,
    SLIDING,
    THIRD,
    TILT,
    TRIAL_Z,
    TURNING,
    VELOCITY,
    Z,
    ground_at,
    load,
    peak_displacement,
    peak_tilt,
    push_at,
    put,
    tilt_limit,
)
from rockspec_solvers.rocking.parameters import Parameters
from rockspec_solvers.rocking.stepping import Stepped


class Step(NamedTuple):
    """Its length, and its ends as shares of the way from one sample to the next."""

    time: float
    share: float
    share_end: float


@inline
def _first_stage(system: Parameters, terms: Terms, lanes: Packs, lane: int, step: Step) -> None:
    start = load(lanes, lane)
    first = accelerations(system, terms, start, ground_at(lanes, lane, step.share))
    put(lanes, FIRST + lane, first.angular, first.linear)
    lanes[TRIAL_Z + lane] = stepping.trial_z(system, terms, start, step.time / 2, first)


@inline
def _middle_stages(system: Parameters, terms: Terms, lanes: Packs, lane: int, step: Step) -> None:
    start, ground = load(lanes, lane), ground_at(lanes, lane, (step.share + step.share_end) / 2)
    first, z = push_at(lanes, FIRST + lane), lanes[TRIAL_Z + lane]
    second, third = stepping.midway(system, terms, start, step.time, first, z, ground)
    put(lanes, SECOND + lane, second.angular, second.linear)
    put(lanes, THIRD + lane, third.angular, third.linear)
    lanes[TRIAL_Z + lane] = stepping.trial_z(system, terms, start, step.time, third)


@inline
def _may_land_or_pass(system: Parameters, start: State, end: State, time: float) -> bool:
    """The cubic through the step lies between two control points and its ends."""
    early, late = start.tilt + start.rate * time * (1 / 3), end.tilt - end.rate * time * (1 / 3)
    return (min(min(early, late), end.tilt) < 0) | (max(max(early, late), end.tilt) >= tilt_limit(system, start))


@inline
def _keep(terms: Terms, lanes: Packs, lane: int, kept: bool, stepped: Stepped) -> None:
    start, end = load(lanes, lane), stepped.state
    if terms.rocking:
        lanes[TILT + lane], lanes[RATE + lane] = where(kept, end.tilt, start.tilt), where(kept, end.rate, start.rate)
        peak = lanes[PEAK_TILT + lane]
        lanes[PEAK_TILT + lane] = where(kept, max(peak, peak_tilt(stepped)), peak)
    if terms.isolator:
        lanes[DISPLACEMENT + lane] = where(kept, end.displacement, start.displacement)
        lanes[VELOCITY + lane] = where(kept, end.velocity, start.velocity)
        peak = lanes[PEAK_DISPLACEMENT + lane]
        lanes[PEAK_DISPLACEMENT + lane] = where(kept, max(peak, peak_displacement(stepped)), peak)
    if terms.isolator or terms.anchors:
        lanes[Z + lane] = where(kept, end.z, start.z)


@inline
def _last_stage(system: Parameters, terms: Terms, lanes: Packs, lane: int, step: Step) -> bool:
    start, before, after = load(lanes, lane), ground_at(lanes, lane, step.share), ground_at(lanes, lane, step.share_end)
    first, second, third = push_at(lanes, FIRST + lane), push_at(lanes, SECOND + lane), push_at(lanes, THIRD + lane)
    ahead = stepping.trial(start, step.time, third, third, lanes[TRIAL_Z + lane])
    fourth = accelerations(system, terms, ahead, after)
    stepped = stepping.combined(system, terms, start, step.time, first, second, third, fourth)

    end, kept = stepped.state, lanes[LIVE + lane] > 0
    lifted = lifts(system, base_acceleration(system, terms, start, before), before)
    lifted = lifted | lifts(system, base_acceleration(system, terms, end, after), after)
    if terms.rocking:
        eventful = kept & ((lifted & (start.side == 0)) | _may_land_or_pass(system, start, end, step.time))
    else:
        eventful = kept & lifted
    lanes[EVENTFUL + lane] = where(eventful, 1.0, 0.0)
    if any_of(eventful):
        put(lanes, NEW_TILT + lane, end.tilt, end.rate)
        put(lanes, NEW_DISPLACEMENT + lane, end.displacement, end.velocity)
        put(lanes, TURNING + lane, stepped.turning_tilt, stepped.turning_displacement)
        lanes[TRIAL_Z + lane] = end.z
        kept = kept & (not eventful)
    _keep(terms, lanes, lane, kept, stepped)
    return any_of(eventful)


@inline
def advance_lanes(
    system: Parameters, full: Terms, fewer: Terms, row: Packs, lanes: Packs, count: int, step: Step
) -> bool:
    """Step every live lane. One that may meet an event is left as it was, and marked; returns whether any is.

    A pack that is all zero in `row` needs only the `fewer` terms: the others would add nothing.
    """
    for lane in range(0, count, WIDTH):
        if any_of(row[lane] != 0):
            _first_stage(system, full, lanes, lane, step)
        else:
            _first_stage(system, fewer, lanes, lane, step)
    for lane in range(0, count, WIDTH):
        if any_of(row[lane] != 0):
            _middle_stages(system, full, lanes, lane, step)
        else:
            _middle_stages(system, fewer, lanes, lane, step)
    marked = False
    for lane in range(0, count, WIDTH):
        if any_of(row[lane] != 0):
            marked |= _last_stage(system, full, lanes, lane, step)
        else:
            marked |= _last_stage(system, fewer, lanes, lane, step)
    return marked


@subroutine
def watch_contact(system: Parameters, lanes: Packs, count: int, share: float, time: float) -> bool:
    """Note when a block would first slide, or leave the floor. Past the brink it does both, which changes nothing.

    A lane whose anchors shear off is marked; returns whether any is.
    """
    terms, marked = Terms(system.anchored, system.isolated, True), False
    for lane in range(0, count, WIDTH):
        state, live, loose = load(lanes, lane), lanes[LIVE + lane] > 0, lanes[HELD + lane] < 2
        across, pressure = contact_force(system, terms, state, ground_at(lanes, lane, share))
        counts = live & loose & (state.tilt < pivot_of(system, state.side).slenderness)
        slides, flies = counts & (abs(across) > system.friction * abs(pressure)), counts & (pressure <= 0)
        lanes[SLIDING + lane] = min(lanes[SLIDING + lane], where(slides, time, math.inf))
        lanes[FLIGHT + lane] = min(lanes[FLIGHT + lane], where(flies, time, math.inf))
        clamped = pressure + system.anchor_strength * max(anchor_pull(system, state), 0.0)
        shears = live & (not loose) & shears_off(system, across, clamped)
        lanes[EVENTFUL + lane] = where(shears, 1.0, 0.0)
        marked |= any_of(shears)
    return marked
