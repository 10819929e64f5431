"""What both contact kernels are given, and what they fill."""

import math
from typing import NamedTuple

import numpy as np

from rockspec.units import GRAVITY, Array
from rockspec_solvers.contact.vectors import Vector, plus, scaled
from rockspec_solvers.dynamics import blocks
from rockspec_solvers.numerics.compiling import inline

_FIGURES = ("peak_slide", "clearance", "final_x", "final_y", "final_twist")
OUTCOME = np.dtype(
    [(name, blocks.OUTCOME[name]) for name in blocks.OUTCOME.names or ()] + [(name, "f8") for name in _FIGURES],
    align=True,
)
_READINGS = ("rotation", "angular_velocity", "displacement", "velocity", "x", "y", "twist", "lift", "clearance")
TRACE = np.dtype([(name, "f8") for name in _READINGS])
FINEST_TAIL = 0.1  # of the longest step: after a finely sampled motion, steps stay this short


class Shaking(NamedTuple):
    """Accelerations with a row for each history, or one for all. A component that is absent has no rows."""

    x: Array
    y: Array
    z: Array
    scales: Array
    time_step: float


@inline
def _sample(rows: Array, history: int, sample: int) -> float:
    return float(rows[min(history, len(rows) - 1), sample]) if len(rows) else 0.0


@inline
def load_at(shaking: Shaking, history: int, sample: int, moving: bool) -> Vector:
    """The force per unit mass with which the floor would have to push a body, to carry it along."""
    if not moving:
        return Vector(0.0, 0.0, GRAVITY)
    scale = shaking.scales[history]
    x, y = _sample(shaking.x, history, sample), _sample(shaking.y, history, sample)
    return Vector(scale * x, scale * y, GRAVITY + scale * _sample(shaking.z, history, sample))


class Kick(NamedTuple):
    """The load's integral over some time. Velocities are those of mid-steps, so a kick spans two half steps."""

    impulse: Vector
    duration: float


@inline
def no_kick() -> Kick:
    return Kick(Vector(0.0, 0.0, 0.0), 0.0)


@inline
def extended(kick: Kick, start: Vector, end: Vector, middle: float, duration: float) -> Kick:
    """By a time whose middle is at the share `middle` of an interval. The load is linear there, so this is exact."""
    load = plus(scaled(1 - middle, start), scaled(middle, end))
    return Kick(plus(kick.impulse, scaled(duration, load)), kick.duration + duration)


@inline
def steps_in(interval: float, longest: float, time_step: float) -> int:
    """The steps into which an interval of the motion, or of the still ground after it, is divided."""
    return math.ceil(interval / min(longest, max(time_step, FINEST_TAIL * longest)) - 1e-9)
