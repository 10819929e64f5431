"""A step in which something happens: uplift, impact, fracture or toppling, each located in time."""

import math
from typing import NamedTuple

from rockspec.units import Array
from rockspec_solvers.dynamics.blocks import TOPPLED_TILT
from rockspec_solvers.numerics.compiling import Struct, inline, subroutine
from rockspec_solvers.numerics.packs import Numbers, alone, entry
from rockspec_solvers.rocking.crossings import first_crossing
from rockspec_solvers.rocking.equations import Ground, State, Terms, base_acceleration, between, excess, pivot_of
from rockspec_solvers.rocking.lanes import HELD, LIVE, PEAK_TILT, load, note_peaks, store, tilt_limit, tried
from rockspec_solvers.rocking.parameters import Parameters
from rockspec_solvers.rocking.stepping import Stepped, step

# Every event takes at least this share of a step, so a step always ends.
SHORTEST_SHARE = 1e-6


class Span(NamedTuple):
    """What is left of a step: when it starts, how long it is, and the ground acceleration at its ends."""

    start: float
    length: float
    ground: Ground
    ground_end: Ground


@inline
def _ground_after(span: Span, time: float) -> Ground:
    return between(span.ground, span.ground_end, time / span.length)


@subroutine
def _step(system: Parameters, held: bool, state: State, span: Span, time: float) -> Stepped:
    """`held` is whether any anchors are whole. A pack is as quick as one number, and its step is compiled anyway."""
    side, tilt, rate, moved, velocity, z, whole = state
    start = State(alone(side), alone(tilt), alone(rate), alone(moved), alone(velocity), alone(z), alone(whole))
    ground, later = span.ground, _ground_after(span, time)
    before = Ground(alone(ground.acceleration), alone(ground.weight))
    after = Ground(alone(later.acceleration), alone(later.weight))
    end, turning_tilt, turning_displacement = step(
        system, Terms(held, system.isolated, side != 0), start, time, before, after
    )
    tilt, rate, z = entry(end.tilt, 0), entry(end.rate, 0), entry(end.z, 0)
    state = State(side, tilt, rate, entry(end.displacement, 0), entry(end.velocity, 0), z, whole)
    return Stepped(state, entry(turning_tilt, 0), entry(turning_displacement, 0))


@inline
def grip(system: Parameters, outcome: Struct, side: float) -> float:
    broke_at = outcome.left_fracture_time if side > 0 else outcome.right_fracture_time
    return 1.0 if system.anchored and broke_at == math.inf else 0.0


@inline
def _stretch_upright(outcome: Struct, side: float) -> float:
    """Of the slack bolts that this side stretches: negative by their gap."""
    return -float(outcome.left_gap if side > 0 else outcome.right_gap)


@inline
def _note_gap(system: Parameters, outcome: Struct, state: State) -> None:
    gap = max(state.tilt * system.hysteresis.per_yield - state.z, 0.0)
    if state.side > 0:
        outcome.left_gap = gap
    else:
        outcome.right_gap = gap


@inline
def _lifted(system: Parameters, outcome: Struct, state: State, side: float, time: float) -> State:
    outcome.uplift_time = min(outcome.uplift_time, time)
    z = _stretch_upright(outcome, side) if system.slack else state.z
    return State(side, 0.0, 0.0, state.displacement, state.velocity, z, grip(system, outcome, side))


@inline
def _landed(system: Parameters, outcome: Struct, state: State) -> State:
    """The block passes to its other corner, or stays down. An isolated base takes up the momentum that it loses."""
    speed = max(-state.rate, 0.0)
    rebound = pivot_of(system, state.side).restitution * speed
    if rebound < system.rest_rate:
        rebound = 0.0
    velocity = state.velocity - system.mass_share * system.centre_height * state.side * (speed - rebound)
    outcome.impacts += 1
    if system.slack and (state.grip or grip(system, outcome, -state.side)):  # once both are broken, z is not kept up
        _note_gap(system, outcome, state)
    if rebound == 0:
        return State(0.0, 0.0, 0.0, state.displacement, velocity, state.z if system.isolated else 0.0, 0.0)
    z = _stretch_upright(outcome, -state.side) if system.slack else state.z
    return State(-state.side, 0.0, rebound, state.displacement, velocity, z, grip(system, outcome, -state.side))


@inline
def fractured(outcome: Struct, state: State, time: float) -> State:
    if state.side > 0:
        outcome.left_fracture_time = time
    else:
        outcome.right_fracture_time = time
    return State(state.side, state.tilt, state.rate, state.displacement, state.velocity, state.z, 0.0)


@inline
def _excess(system: Parameters, side: float, state: State, ground: Ground) -> float:
    return excess(system, side, base_acceleration(system, Terms(False, system.isolated, False), state, ground), ground)


@inline
def _weaker_side(system: Parameters, state: State, ground: Ground) -> float:
    return 1.0 if _excess(system, 1.0, state, ground) > _excess(system, -1.0, state, ground) else -1.0


@inline
def _at_rest(system: Parameters, state: State, span: Span, time: float) -> Stepped:
    return _step(system, system.anchored, state, span, time) if system.isolated else Stepped(state, 0.0, 0.0)


@subroutine
def _until_uplift(system: Parameters, state: State, span: Span) -> tuple[Stepped, float, float]:
    """Follow a block at rest. Returns the step, its length, and the side to which it lifts there (or 0)."""
    side = _weaker_side(system, state, span.ground)
    if _excess(system, side, state, span.ground) > 0:
        return Stepped(state, 0.0, state.displacement), 0.0, side
    stepped = _at_rest(system, state, span, span.length)
    side = _weaker_side(system, stepped.state, span.ground_end)
    before, after = _excess(system, side, state, span.ground), _excess(system, side, stepped.state, span.ground_end)
    if after <= 0:
        return stepped, span.length, 0.0
    # Interpolation is exact on a fixed base. An isolator's force is curved, and takes a few more rounds.
    early, late, time = 0.0, span.length, 0.0
    for _ in range(4 if system.isolated else 1):
        time = early + (late - early) * before / (before - after)
        stepped = _at_rest(system, state, span, time)
        reached = _excess(system, side, stepped.state, _ground_after(span, time))
        if reached > 0:
            late, after = time, reached
        else:
            early, before = time, reached
    return stepped, time, side


@subroutine
def _until_level(
    system: Parameters, held: bool, state: State, span: Span, stepped: Stepped, shortest: float
) -> tuple[Stepped, float, float]:
    """Cut a rocking block's step short at any event. Returns the step, its length, and the event's tilt (or NaN)."""
    end, limit = stepped.state, tilt_limit(system, state)
    slope, end_slope = state.rate * span.length, end.rate * span.length
    landing = first_crossing(state.tilt, slope, end.tilt, end_slope)
    passing = first_crossing(limit - state.tilt, -slope, limit - end.tilt, -end_slope)
    if min(landing, passing) > 1:
        return stepped, span.length, math.nan

    level, direction = (0.0, -1.0) if landing <= passing else (limit, 1.0)
    time = min(max(min(landing, passing) * span.length, shortest), span.length)
    stepped = _step(system, held, state, span, time)
    short_by, approach = direction * (level - stepped.state.tilt), direction * stepped.state.rate
    if short_by > 0 and short_by > 0.1 * approach * time:  # the cubic was misled by a graze
        return stepped, time, math.nan
    if approach > 0 and abs(short_by) > 1e-7 * approach * time:
        time = min(max(time + short_by / approach, max(time / 2, shortest)), span.length)
        stepped = _step(system, held, state, span, time)
    return stepped, time, level


@subroutine
def resolve(system: Parameters, lanes: Numbers, lane: int, outcome: Struct, impact_times: Array, span: Span) -> None:
    """Take one lane through one step, event by event."""
    state, shortest = load(lanes, lane), SHORTEST_SHARE * span.length
    held = lanes[HELD + lane] > 0
    known = True  # whether the step that the lanes tried is still the right one
    while span.length > 0:
        if state.side == 0:
            stepped, time, side = _until_uplift(system, state, span)
            state = _lifted(system, outcome, stepped.state, side, span.start + time) if side else stepped.state
        else:
            whole = tried(lanes, lane) if known else _step(system, held, state, span, span.length)
            stepped, time, level = _until_level(system, held, state, span, whole, shortest)
            state = stepped.state
            if level == 0:
                if outcome.impacts < impact_times.size:
                    impact_times[outcome.impacts] = span.start + time
                state = _landed(system, outcome, state)
            elif level == TOPPLED_TILT:
                outcome.toppling_time = span.start + time
                lanes[LIVE + lane] = 0.0
            elif level > 0:
                state = fractured(outcome, state, span.start + time)
        note_peaks(lanes, lane, stepped)
        if lanes[LIVE + lane] == 0:
            lanes[PEAK_TILT + lane] = TOPPLED_TILT
            break
        known = False
        span = Span(span.start + time, span.length - time, _ground_after(span, time), span.ground_end)
    store(lanes, lane, state)
