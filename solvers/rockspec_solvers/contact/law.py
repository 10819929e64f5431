"""The impulse at one point: it does not sink in, does not bounce, and its friction lies on Coulomb's round cone."""

import math
from typing import NamedTuple

from rockspec_solvers.contact.vectors import Matrix, Vector
from rockspec_solvers.numerics.compiling import inline

MOST_ROUNDS = 12
CLOSE_ENOUGH = 1e-4  # of the friction, to the cone


class Reduced(NamedTuple):
    """The mobility along the floor of a point that is kept on it."""

    per_normal: float
    lift_x: float  # the normal impulse that a unit of friction takes off
    lift_y: float
    xx: float
    xy: float
    yy: float
    per_determinant: float


@inline
def reduced(mobility: Matrix) -> Reduced:
    per_normal = 1 / mobility.z.z
    lift_x, lift_y = mobility.z.x * per_normal, mobility.z.y * per_normal
    xx, yy = mobility.x.x - mobility.x.z * lift_x, mobility.y.y - mobility.y.z * lift_y
    xy = mobility.x.y - mobility.x.z * lift_y
    return Reduced(per_normal, lift_x, lift_y, xx, xy, yy, 1 / (xx * yy - xy * xy))


@inline
def impulse_for(point: Reduced, velocity: Vector, friction: float) -> Vector:
    """`velocity` is what the point would have without one. No impulse is preferred, and then sticking."""
    if velocity.z >= 0:
        return Vector(0.0, 0.0, 0.0)
    frictionless = -velocity.z * point.per_normal
    slip_x, slip_y = velocity.x - point.lift_x * velocity.z, velocity.y - point.lift_y * velocity.z
    x = (point.xy * slip_y - point.yy * slip_x) * point.per_determinant
    y = (point.xy * slip_x - point.xx * slip_y) * point.per_determinant
    normal = frictionless - point.lift_x * x - point.lift_y * y
    if normal >= 0 and x * x + y * y <= (friction * normal) ** 2:
        return Vector(x, y, normal)

    # It slips against its friction, at `give` times that friction. 1 / size is nearly linear in `give`.
    give, xx, yy, inverse = 0.0, point.xx, point.yy, point.per_determinant
    size = math.sqrt(x * x + y * y)
    for _ in range(MOST_ROUNDS):
        excess = size - friction * normal
        if abs(excess) <= CLOSE_ENOUGH * size:
            break
        softening = (yy * x * x - 2 * point.xy * x * y + xx * y * y) * inverse
        give = max(give + excess * size * size / (friction * frictionless * softening), give / 2)
        xx, yy = point.xx + give, point.yy + give
        inverse = 1 / (xx * yy - point.xy * point.xy)
        x, y = (point.xy * slip_y - yy * slip_x) * inverse, (point.xy * slip_x - xx * slip_y) * inverse
        normal = frictionless - point.lift_x * x - point.lift_y * y
        size = math.sqrt(x * x + y * y)
    return Vector(x, y, max(normal, 0.0)) if size < math.inf else Vector(0.0, 0.0, frictionless)
