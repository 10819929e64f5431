"""When, within a step, a quantity first reaches a level."""

import math

from rockspec_solvers.numerics.compiling import inline, subroutine

NEVER = 2.0  # any share of a step above 1


@inline
def _cubic(c0: float, c1: float, c2: float, c3: float, x: float) -> float:
    return c0 + x * (c1 + x * (c2 + x * c3))


@inline
def _root_between(c0: float, c1: float, c2: float, c3: float, low: float, high: float) -> float:
    """Newton's method, kept inside a bracket on which the cubic falls through zero."""
    above, below = _cubic(c0, c1, c2, c3, low), _cubic(c0, c1, c2, c3, high)
    x = low + (high - low) * above / (above - below)
    for _ in range(60):
        value = _cubic(c0, c1, c2, c3, x)
        low, high = (x, high) if value > 0 else (low, x)
        better = x - value / (c1 + x * (2 * c2 + x * 3 * c3))
        if not low <= better <= high:
            better = (low + high) / 2
        if abs(better - x) <= 1e-7 * x:
            return better
        x = better
    return x


@subroutine
def first_crossing(start: float, start_slope: float, end: float, end_slope: float) -> float:
    """The share of a step at which a gap first closes, or `NEVER`.

    The gap is the Hermite cubic of its values and slopes (per step) at the two ends.
    """
    if min(min(start + start_slope / 3, end - end_slope / 3), end) >= 0:
        return NEVER
    c2 = 3 * (end - start) - 2 * start_slope - end_slope
    c3 = 2 * (start - end) + start_slope + end_slope
    if start == 0 and start_slope > 0 and end < 0 and c2 < 0:  # a bounce, whose cubic is x times a quadratic
        return min(2 * start_slope / (math.sqrt(max(c2 * c2 - 4 * c3 * start_slope, 0.0)) - c2), 1.0)
    first_turn = second_turn = 1.0
    discriminant = c2 * c2 - 3 * c3 * start_slope
    if discriminant > 0:
        q = -(c2 + math.copysign(math.sqrt(discriminant), c2))
        one, other = start_slope / q, q / (3 * c3)
        first_turn, second_turn = min(one, other), max(one, other)
    low = 0.0
    for high in (first_turn, second_turn, 1.0):
        if low < high <= 1:
            if _cubic(start, start_slope, c2, c3, high) < 0:
                return _root_between(start, start_slope, c2, c3, low, high)
            low = high
    return NEVER
