"""The equations of motion of Mitseas et al., without branches, so that a loop over histories vectorises.

The ground's acceleration has the sign that it has for a rigid base, which is opposite to the paper's.
"""

import math
from typing import NamedTuple

from rockspec.units import GRAVITY
from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.numerics.elementary import sine_and_cosine
from rockspec_solvers.winkler.foundation import Foundation


class State(NamedTuple):
    rotation: float
    rate: float
    sinking: float  # of the middle of the base, downwards
    sinking_rate: float


@inline
def condensed(bed: Foundation, state: State, ground: float) -> float:
    """Angular acceleration by Eqs. 10 to 13."""
    b, tilt = bed.half_width, abs(state.rotation)
    lift, pull = GRAVITY / (2 * b * b * bed.stiffness), 1 / bed.inertia
    share_squared = lift / max(tilt, lift)
    share = math.sqrt(share_squared)
    arm = math.copysign(b * (min(tilt * (1 / lift), 1.0) * (1 / 3) + 2 / 3 * (1 - share)), state.rotation)
    viscosity = b * b * bed.damping * GRAVITY / (3 * bed.stiffness) * (share if bed.as_published else share_squared)
    return -pull * (
        GRAVITY * (arm - bed.half_height * state.rotation) + viscosity * state.rate + bed.half_height * ground
    )


@inline
def contact(bed: Foundation, state: State, sine: float, cosine: float) -> tuple[float, float]:
    """Force and moment of the bed: Eqs. 3 to 6, as one integral from the lower edge over the length in contact."""
    side, slope = math.copysign(1.0, sine), abs(sine)
    slope_rate = side * cosine * state.rate
    depth = max(state.sinking + bed.half_width * slope, 0.0)
    length = min(depth / max(slope, 1e-300), 2 * bed.half_width)
    # At a distance y from that edge the pressure is (depth − slope y) (modulus − softening y).
    modulus = bed.stiffness + bed.damping * (state.sinking_rate + bed.half_width * slope_rate)
    softening = bed.damping * slope_rate
    constant, linear, square = (
        depth * modulus,
        (depth * softening + slope * modulus) * length,
        slope * softening * length**2,
    )
    force = length * (constant - linear * (1 / 2) + square * (1 / 3))
    about_edge = length**2 * (constant * (1 / 2) - linear * (1 / 3) + square * (1 / 4))
    return force, side * cosine * (bed.half_width * force - about_edge)


@inline
def coupled(bed: Foundation, state: State, ground: float) -> tuple[float, float]:
    """Angular and vertical acceleration by Eqs. 1 and 2."""
    sine, cosine = sine_and_cosine(state.rotation, 1.0)
    force, moment = contact(bed, state, sine, cosine)
    h = bed.half_height
    upward = force + h * state.rate**2 * cosine
    angular = (h * sine * upward - moment - h * ground * cosine) / (bed.inertia - (h * sine) ** 2)
    return angular, GRAVITY - upward - h * sine * angular


@inline
def _slopes(bed: Foundation, is_coupled: bool, state: State, ground: float) -> State:
    angular, vertical = coupled(bed, state, ground) if is_coupled else (condensed(bed, state, ground), 0.0)
    return State(state.rate, angular, state.sinking_rate if is_coupled else 0.0, vertical)


@inline
def _along(state: State, slopes: State, time: float) -> State:
    return State(
        state.rotation + time * slopes.rotation,
        state.rate + time * slopes.rate,
        state.sinking + time * slopes.sinking,
        state.sinking_rate + time * slopes.sinking_rate,
    )


@inline
def step(bed: Foundation, is_coupled: bool, start: State, time: float, ground: float, ground_end: float) -> State:
    """One classical Runge-Kutta step. `is_coupled` is passed apart so that callers can make it constant."""
    middle = (ground + ground_end) / 2
    first = _slopes(bed, is_coupled, start, ground)
    second = _slopes(bed, is_coupled, _along(start, first, time / 2), middle)
    third = _slopes(bed, is_coupled, _along(start, second, time / 2), middle)
    fourth = _slopes(bed, is_coupled, _along(start, third, time), ground_end)
    return _along(_along(_along(_along(start, first, time / 6), second, time / 3), third, time / 3), fourth, time / 6)


@inline
def heel_depth(bed: Foundation, is_coupled: bool, state: State) -> float:
    """How far the higher edge is pressed in; negative once it has lifted."""
    if is_coupled:
        return state.sinking - bed.half_width * abs(sine_and_cosine(state.rotation, 1.0)[0])
    return GRAVITY / (2 * bed.half_width * bed.stiffness) - bed.half_width * abs(state.rotation)
