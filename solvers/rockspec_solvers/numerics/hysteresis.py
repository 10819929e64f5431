"""The Bouc-Wen variable, advanced along a displacement and not in time.

The law does not depend on speed, so z follows from how far the bearing or anchor has moved. That takes the
stiffness of Eqs. 3.2 and 5.3 of Jaimes and Candia out of the time step.
"""

import math
from typing import NamedTuple

from rockspec.model.systems.supports import Loop
from rockspec_solvers.numerics.compiling import inline, subroutine
from rockspec_solvers.numerics.packs import any_of, entry, fma, where, width_of, with_entry


class Hysteresis(NamedTuple):
    """A Bouc-Wen law on a rotation or a displacement."""

    per_yield: float  # 1 / yield value
    beta: float
    gamma: float
    n: float
    saturation: float
    closed_form: bool  # n = 1 and beta = gamma


def hysteresis_of(loop: Loop, yield_value: float) -> Hysteresis:
    saturation = float((loop.beta + loop.gamma) ** (-1 / loop.n))
    return Hysteresis(
        1 / yield_value, loop.beta, loop.gamma, loop.n, saturation, loop.n == 1 and loop.beta == loop.gamma
    )


def steepest_slope(law: Hysteresis) -> float:
    """The largest dz/dx: at first loading, or on unloading from saturation."""
    return law.per_yield * max(1.0, 2 * law.gamma / (law.beta + law.gamma))


@inline
def _growth(x: float) -> float:
    """exp(8 x) for x ≥ 0, from operations that vectorise. Its inverse is right within 3e-5, even if it overflows."""
    root = fma(x * x, fma(x * x, 1 / 24, fma(x, 1 / 6, 1 / 2)), 1 + x)
    square = root * root
    fourth = square * square
    return fourth * fourth


@inline
def _closed_form(law: Hysteresis, z: float, movement: float) -> float:
    """For n = 1 and beta = gamma: straight unloading to zero, then an exponential approach to saturation."""
    rate, unloads = (law.beta + law.gamma) / 8, z * movement < 0
    exponent = rate * law.per_yield * abs(movement)
    if width_of(z) > 1 or any_of(unloads):  # in a pack this is too often true to be worth asking
        exponent = max(exponent - where(unloads, rate * abs(z), 0.0), 0.0)
        z = min(max(fma(movement, law.per_yield, z), min(z, 0.0)), max(z, 0.0))
    gap = math.copysign(law.saturation, movement) - z
    return z + (gap - gap / _growth(exponent))


@inline
def _slope(law: Hysteresis, z: float) -> float:
    return 1 - math.pow(abs(z), law.n) * (law.beta + math.copysign(law.gamma, z))


@inline
def _integrated(law: Hysteresis, start: float, distance: float) -> float:
    """For any loop: Runge-Kutta steps along the displacement, until z has levelled off."""
    longest = 0.4 * law.saturation / (law.n * max(1.0, abs(law.beta - law.gamma) / (law.beta + law.gamma)))
    z = start
    while distance > 0 and law.saturation - z > 1e-7 * law.saturation:
        step = min(distance, longest)
        first = _slope(law, z)
        second = _slope(law, z + step / 2 * first)
        third = _slope(law, z + step / 2 * second)
        fourth = _slope(law, z + step * third)
        z += step / 6 * (first + 2 * second + 2 * third + fourth)
        distance -= step
    return z


@subroutine
def _each_integrated(law: Hysteresis, z: float, movement: float) -> float:
    direction = math.copysign(1.0, movement)
    ahead, distance = direction * z, abs(movement) * law.per_yield
    for place in range(width_of(z)):
        ahead = with_entry(ahead, place, _integrated(law, entry(ahead, place), entry(distance, place)))
    return direction * ahead


@inline
def slide(law: Hysteresis, z: float, movement: float, closed_form: bool) -> float:
    """z after a movement in one direction. `closed_form` is passed apart so that callers can make it constant."""
    if closed_form:
        return _closed_form(law, z, movement)
    return _each_integrated(law, z, movement)
