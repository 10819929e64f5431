"""Whole histories of rigid bodies in three dimensions."""

import math

from rockspec.units import Array
from rockspec_solvers.contact.flat import holds
from rockspec_solvers.contact.joints import measure_gaps
from rockspec_solvers.contact.parts import Scene, Setup
from rockspec_solvers.contact.readings import could_topple, first_fallen, footprint, note_peaks, tilt_of, write_row
from rockspec_solvers.contact.records import Shaking, extended, load_at, no_kick, steps_in
from rockspec_solvers.contact.spatial import seat, take_step
from rockspec_solvers.dynamics.blocks import TOPPLED_TILT, Tail
from rockspec_solvers.numerics.compiling import Kernel, Struct, Structs, inline, subroutine

BOLTED_TAIL = 0.1  # of the time that is enough for a body without bolts


@inline
def _write(setup: Setup, scene: Scene, trace: Structs, poses: Array, history: int, sample: int) -> None:
    if len(trace) and sample < trace.shape[1]:
        write_row(setup, scene, trace[history, sample])
    if sample < len(poses):
        for number in range(len(scene.bodies)):
            for axis in range(3):
                poses[sample, number, axis] = scene.bodies[number].position[axis]
            for entry in range(4):
                poses[sample, number, 3 + entry] = scene.bodies[number].turn[entry]


@inline
def _bolted(scene: Scene, count: int) -> int:
    """The number of bodies that still have a bolt."""
    found = 0
    for number in range(1, count):
        found += scene.bodies[number].bolts > 0
    return found


@inline
def _finish(setup: Setup, scene: Scene, outcome: Struct, time: float, settled: bool) -> None:
    place = footprint(scene, setup.watched)
    outcome.final_x, outcome.final_y = place.x, place.y
    outcome.final_twist = 2 * math.atan2(place.twist_sine, place.twist_cosine)
    outcome.settled = settled
    if tilt_of(scene.bodies[setup.watched]) > setup.fallen_tilt:
        outcome.toppling_time, outcome.settled = time, True


@inline
def _is_over(scene: Scene, run: Struct, tail: Tail, still_for: int) -> bool:
    """Whether bodies that still move, `still_for` intervals after the motion, can do no more."""
    if still_for >= BOLTED_TAIL * tail.enough + tail.least and _bolted(scene, run.count) == run.count - 1:
        return True
    return still_for >= tail.enough and not could_topple(scene, run.count)


@subroutine
def _history(
    setup: Setup,
    tail: Tail,
    shaking: Shaking,
    history: int,
    scene: Scene,
    run: Struct,
    outcome: Struct,
    trace: Structs,
    poses: Array,
) -> int:
    """Returns the last sample reached."""
    last, kick, quiet, time = shaking.x.shape[1] - 1, no_kick(), 0, 0.0
    measure_gaps(scene, run.count)
    seat(scene, run.count)
    note_peaks(setup, scene, run, outcome, 0.0)
    for sample in range(last + tail.most):
        _write(setup, scene, trace, poses, history, sample)
        moving, resting = sample < last, run.flat and run.stuck
        time = min(sample, last) * shaking.time_step + max(sample - last, 0) * tail.interval
        quiet = quiet + 1 if resting and not moving else 0
        if quiet > tail.least or (not moving and _is_over(scene, run, tail, sample - last)):
            _finish(setup, scene, outcome, time, True)
            return sample
        start, end = load_at(shaking, history, sample, moving), load_at(shaking, history, sample + 1, moving)
        if resting and not setup.isolated and holds(scene, run.count, start) and holds(scene, run.count, end):
            kick = no_kick()
            continue
        interval = shaking.time_step if moving else tail.interval
        longest = setup.bolted_step if _bolted(scene, run.count) else setup.free_step
        steps = steps_in(interval, longest, shaking.time_step)
        share = 1 / steps
        step = share * interval
        for part in range(steps):
            kick = extended(kick, start, end, (part + 0.25) * share, step / 2)
            take_step(setup, scene, run, outcome, kick, step, time + part * step)
            kick = extended(no_kick(), start, end, (part + 0.75) * share, step / 2)
            note_peaks(setup, scene, run, outcome, time + part * step)
            standing = first_fallen(scene, run.count)
            if standing <= setup.watched:
                outcome.toppling_time, outcome.settled = time + (part + 1) * step, True
                outcome.peak_rotation = min(outcome.peak_rotation, TOPPLED_TILT)
                _write(setup, scene, trace, poses, history, sample + 1)
                return sample + 1
            if standing < run.count:  # what falls off the watched body is gone
                run.count, run.flat = standing, False
    _finish(setup, scene, outcome, time, False)
    return int(last + tail.most - 1)


@Kernel
def integrate(
    setup: Setup,
    tail: Tail,
    shaking: Shaking,
    bodies: Structs,
    points: Structs,
    contacts: Structs,
    runs: Structs,
    outcomes: Structs,
    trace: Structs,
    poses: Array,
) -> int:
    """`bodies` and `points` have a row for each history. Returns the last sample that the last history reached."""
    reached = 0
    for history in range(len(outcomes)):
        if outcomes[history].toppling_time == math.inf:
            scene = Scene(bodies[history], points[history], contacts)
            reached = _history(setup, tail, shaking, history, scene, runs[history], outcomes[history], trace, poses)
    return reached
