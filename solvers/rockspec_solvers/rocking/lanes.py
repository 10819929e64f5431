"""Histories side by side: one to a lane. Those that move are at the front, and take their steps in packs.

The lanes are rows of one flat array.
"""

from rockspec_solvers.dynamics.blocks import TOPPLED_TILT
from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.numerics.packs import Lanes, where
from rockspec_solvers.rocking.equations import (
    Ground,
    Push,
    State,
    between,
)
from rockspec_solvers.rocking.parameters import Parameters
from rockspec_solvers.rocking.stepping import Stepped

LANES = 64
# What a history takes with it when it changes lanes. HELD is the number of sides on which anchors hold it.
SIDE, TILT, RATE, DISPLACEMENT, VELOCITY, Z, GRIP = range(0, 7 * LANES, LANES)
HISTORY, MOTION, SCALE, LIVE, HELD, QUIET, PEAK_TILT, PEAK_DISPLACEMENT, SLIDING, FLIGHT, KEPT = range(
    7 * LANES, 18 * LANES, LANES
)
# Two rows each: the ground at the two samples that a lane is between, the stages, and then the step's outcome.
GROUND, GROUND_END, FIRST, SECOND, THIRD, NEW_TILT, NEW_DISPLACEMENT, TURNING, TRIAL_Z = range(
    KEPT, KEPT + 18 * LANES, 2 * LANES
)
EVENTFUL, SIZE = TRIAL_Z + LANES, TRIAL_Z + 2 * LANES


@inline
def load(lanes: Lanes, lane: int) -> State:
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
def store(lanes: Lanes, lane: int, state: State) -> None:
    lanes[SIDE + lane] = state.side
    lanes[TILT + lane] = state.tilt
    lanes[RATE + lane] = state.rate
    lanes[DISPLACEMENT + lane] = state.displacement
    lanes[VELOCITY + lane] = state.velocity
    lanes[Z + lane] = state.z
    lanes[GRIP + lane] = state.grip


@inline
def put(lanes: Lanes, at: int, one: float, other: float) -> None:
    lanes[at], lanes[at + LANES] = one, other


@inline
def push_at(lanes: Lanes, at: int) -> Push:
    return Push(lanes[at], lanes[at + LANES])


@inline
def tried(lanes: Lanes, lane: int) -> Stepped:
    """The step that an eventful lane tried, and did not keep."""
    (tilt, rate), (displacement, velocity) = push_at(lanes, NEW_TILT + lane), push_at(lanes, NEW_DISPLACEMENT + lane)
    end = State(lanes[SIDE + lane], tilt, rate, displacement, velocity, lanes[TRIAL_Z + lane], lanes[GRIP + lane])
    return Stepped(end, lanes[TURNING + lane], lanes[TURNING + LANES + lane])


@inline
def peak_tilt(stepped: Stepped) -> float:
    return max(stepped.state.tilt, stepped.turning_tilt)


@inline
def peak_displacement(stepped: Stepped) -> float:
    return max(abs(stepped.state.displacement), abs(stepped.turning_displacement))


@inline
def note_peaks(lanes: Lanes, lane: int, stepped: Stepped) -> None:
    lanes[PEAK_TILT + lane] = max(lanes[PEAK_TILT + lane], peak_tilt(stepped))
    lanes[PEAK_DISPLACEMENT + lane] = max(lanes[PEAK_DISPLACEMENT + lane], peak_displacement(stepped))


@inline
def tilt_limit(system: Parameters, state: State) -> float:
    """The tilt of the next event on the way out: fracture or toppling."""
    return where(state.grip > 0, min(system.fracture_tilt, TOPPLED_TILT), TOPPLED_TILT)


@inline
def ground_at(lanes: Lanes, lane: int, share: float) -> Ground:
    """Part of the way from one sample to the next."""
    start = Ground(lanes[GROUND + lane], lanes[GROUND + LANES + lane])
    return between(start, Ground(lanes[GROUND_END + lane], lanes[GROUND_END + LANES + lane]), share)
