"""Closed forms for a rigid block, in SI. Equation numbers are those of Jaimes and Candia, who take it uniform.

`side` is the sign of the rotation, and so chooses the pivot.
"""

import math

from rockspec.model.systems.blocks import Body
from rockspec.units import GRAVITY


def slenderness(body: Body, side: int) -> float:
    """α, the tilt at which the centre of mass is above the pivot."""
    return math.atan2(body.arm(side), body.centre_height)


def radius(body: Body, side: int) -> float:
    """R, from the pivot to the centre of mass."""
    return math.hypot(body.arm(side), body.centre_height)


def frequency_parameter(body: Body, side: int) -> float:
    """p = √(m g R / I), with I about the pivot. Below Eq. 1.1, where it is √(3g / 4R)."""
    return math.sqrt(GRAVITY * radius(body, side) / (body.gyration + radius(body, side) ** 2))


def velocity_ratio(body: Body, side: int, mass_share: float = 0.0) -> float:
    """Angular velocity after landing from `side` over that before it. Zero for a block too squat to rock on.

    Angular momentum about the new pivot is kept. `mass_share` is the block's share of the isolated mass; 0 gives a
    fixed base. For a uniform block these are the square roots of Eqs. 2 and 6. Eq. 6 holds for m/m_b where it prints
    γ = m/(m + m_b).
    """
    upright = body.gyration + (1 - mass_share) * body.centre_height**2
    return max(0.0, (upright - body.arm(side) * body.arm(-side)) / (upright + body.arm(-side) ** 2))
