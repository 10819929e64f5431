"""Whole histories of a block that slides in one plane."""

import math

from rockspec_solvers.contact.planar import Plane, holds, is_flat, take_step, whole_sides
from rockspec_solvers.contact.records import Shaking, extended, load_at, no_kick, steps_in
from rockspec_solvers.dynamics.blocks import TOPPLED_TILT, Tail
from rockspec_solvers.numerics.compiling import Kernel, Struct, Structs, inline, subroutine
from rockspec_solvers.rocking.equations import State, could_topple


@inline
def _clearance(system: Plane, state: Struct) -> float:
    return float(abs(state.travel + state.foot) + system.height * abs(state.sine))


@inline
def _note_peaks(system: Plane, state: Struct, outcome: Struct) -> None:
    outcome.peak_rotation = max(outcome.peak_rotation, abs(state.rotation))
    outcome.peak_displacement = max(outcome.peak_displacement, abs(state.travel))
    outcome.peak_slide = max(outcome.peak_slide, abs(state.foot))
    outcome.clearance = max(outcome.clearance, _clearance(system, state))
    outcome.final_x = state.foot


@inline
def _write(system: Plane, state: Struct, trace: Structs, history: int, sample: int) -> None:
    if len(trace) and sample < trace.shape[1]:
        row = trace[history, sample]
        row.rotation, row.angular_velocity = state.rotation, state.rate
        row.displacement, row.velocity = state.travel, state.base_velocity
        row.x, row.lift, row.clearance = state.foot, state.lift, _clearance(system, state)


@inline
def _may_topple(system: Plane, state: Struct) -> bool:
    rocking = State(
        state.side, abs(state.rotation), state.side * state.rate, state.travel, state.base_velocity, state.z, 0.0
    )
    return not state.stuck or could_topple(system.rocking, rocking)


@inline
def _end_of_rest(system: Plane, shaking: Shaking, history: int, outcome: Struct, sample: int) -> int:
    """For a block at rest on a fixed floor: the last sample up to which every load from this one on leaves it so."""
    ahead = sample
    while ahead < shaking.x.shape[1] and holds(system, outcome, load_at(shaking, history, ahead, True)):
        ahead += 1
    return ahead - 1


@subroutine
def _history(
    system: Plane, tail: Tail, shaking: Shaking, history: int, state: Struct, outcome: Struct, trace: Structs
) -> int:
    """Returns the last sample reached."""
    last, kick, quiet = shaking.x.shape[1] - 1, no_kick(), 0
    _note_peaks(system, state, outcome)
    sample, divided, steps, share = -1, (0.0, 0.0), 1, 1.0
    while sample + 1 < last + tail.most:
        sample += 1
        _write(system, state, trace, history, sample)
        moving, resting = sample < last, state.stuck and is_flat(state)
        quiet = quiet + 1 if resting and not moving else 0
        if quiet > tail.least or (sample >= last + tail.enough and not _may_topple(system, state)):
            outcome.settled = True
            return sample
        start, end = load_at(shaking, history, sample, moving), load_at(shaking, history, sample + 1, moving)
        if resting and not system.rocking.isolated and holds(system, outcome, start) and holds(system, outcome, end):
            kick = no_kick()
            if moving and not len(trace):
                sample = _end_of_rest(system, shaking, history, outcome, sample + 1) - 1
            continue
        interval = shaking.time_step if moving else tail.interval
        time = min(sample, last) * shaking.time_step + max(sample - last, 0) * tail.interval
        longest = system.bolted_step if whole_sides(system, outcome) else system.free_step
        if (interval, longest) != divided:  # which is seldom, and dividing is slow
            divided, steps = (interval, longest), steps_in(interval, longest, shaking.time_step)
            share = 1 / steps
        step = share * interval
        for part in range(steps):
            kick = extended(kick, start, end, (part + 0.25) * share, step / 2)
            take_step(system, state, outcome, kick, step, time + part * step)
            kick = extended(no_kick(), start, end, (part + 0.75) * share, step / 2)
            _note_peaks(system, state, outcome)
            if outcome.peak_rotation >= TOPPLED_TILT:
                outcome.toppling_time, outcome.peak_rotation = time + (part + 1) * step, TOPPLED_TILT
                outcome.settled, state.rotation = True, math.copysign(TOPPLED_TILT, state.rotation)
                _write(system, state, trace, history, sample + 1)
                return sample + 1
    return int(last + tail.most - 1)


@Kernel
def integrate(system: Plane, tail: Tail, shaking: Shaking, states: Structs, outcomes: Structs, trace: Structs) -> int:
    """Runs each history from its state. Returns the last sample that the last of them reached."""
    reached = 0
    for history in range(len(outcomes)):
        reached = _history(system, tail, shaking, history, states[history], outcomes[history], trace)
    return reached
