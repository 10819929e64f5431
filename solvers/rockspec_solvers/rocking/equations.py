"""The equations of motion. Equation numbers are those of Jaimes and Candia.

They serve one history, or a pack of them.
"""

from typing import NamedTuple

from rockspec.units import GRAVITY
from rockspec_solvers.numerics.compiling import inline
from rockspec_solvers.numerics.elementary import sine_and_cosine
from rockspec_solvers.numerics.packs import fma, where
from rockspec_solvers.rocking.parameters import Parameters, Pivot


class State(NamedTuple):
    """The rotation is `side × tilt`, so that mirrored motions go through the same arithmetic."""

    side: float  # the sign of the rotation; 0 at rest
    tilt: float
    rate: float  # of tilt
    displacement: float  # of the isolator
    velocity: float
    z: float  # Bouc-Wen variable of the anchors or the isolator; of slack bolts, their stretch over that at yield
    grip: float  # 1 while the anchors that this side stretches are whole, otherwise 0


class Ground(NamedTuple):
    acceleration: float
    weight: float  # the factor that vertical shaking puts on gravity


class Push(NamedTuple):
    """Accelerations of the tilt, and of the isolator relative to the ground."""

    angular: float
    linear: float


class Terms(NamedTuple):
    """Which terms to compute. Given as constants, the others are compiled away."""

    anchors: bool
    isolator: bool
    rocking: bool


@inline
def between(start: Ground, end: Ground, share: float) -> Ground:
    acceleration = fma(1 - share, start.acceleration, share * end.acceleration)
    return Ground(acceleration, fma(share, end.weight - start.weight, start.weight))


@inline
def pivot_of(system: Parameters, side: float) -> Pivot:
    positive, one, other = side > 0, system.positive, system.negative
    return Pivot(
        where(positive, one.slenderness, other.slenderness),
        where(positive, one.frequency_squared, other.frequency_squared),
        where(positive, one.radius, other.radius),
        where(positive, one.orbit_share, other.orbit_share),
        where(positive, one.anchor_moment, other.anchor_moment),
        where(positive, one.uplift_acceleration, other.uplift_acceleration),
        where(positive, one.restitution, other.restitution),
    )


@inline
def bearing_force(system: Parameters, state: State, ground: Ground) -> float:
    """The isolator's force on all that it carries, per unit mass. Concave bearings push in proportion to their load."""
    load = max(ground.weight, 0.0)
    return fma(-system.isolator_friction * load, state.z, -system.isolator_stiffness * load * state.displacement)


@inline
def anchor_pull(system: Parameters, state: State) -> float:
    """The force in the anchors that this side stretches, over their strength. Slack ones have none within their gap."""
    return state.grip * max(state.z, 0.0) if system.slack else state.grip * state.side * state.z


@inline
def base_acceleration(system: Parameters, terms: Terms, state: State, ground: Ground) -> float:
    """The absolute acceleration under a block at rest, which decides whether it lifts."""
    return bearing_force(system, state, ground) if terms.isolator else ground.acceleration


@inline
def accelerations(system: Parameters, terms: Terms, state: State, ground: Ground) -> Push:
    """Eqs. 1, 3.1, 5.1 and 5.2."""
    base, angular = base_acceleration(system, terms, state, ground), 0.0
    if terms.rocking:
        pivot, up = pivot_of(system, state.side), abs(state.side)
        sine, cosine = sine_and_cosine(pivot.slenderness - state.tilt, system.curvature)
        if terms.isolator:
            per_mass = 1 / fma(-pivot.orbit_share * system.mass_share * up * cosine, cosine, 1.0)
            swing = fma(pivot.frequency_squared * ground.weight, cosine, -state.rate * state.rate)
            base = fma(system.mass_share * state.side * pivot.radius * sine, swing, base) * per_mass
        moment = fma(state.side * (1 / GRAVITY) * cosine, base, up * ground.weight * sine)
        if terms.anchors:
            lever = sine_and_cosine(state.tilt / 2, 1.0)[1]
            moment = fma(pivot.anchor_moment * lever, anchor_pull(system, state), moment)
        angular = -pivot.frequency_squared * moment
    return Push(angular, where(terms.isolator, base - ground.acceleration, 0.0))


@inline
def excess(system: Parameters, side: float, base: float, ground: Ground) -> float:
    """How far the base's acceleration is past that which lifts the block to this side."""
    return -side * base - ground.weight * pivot_of(system, side).uplift_acceleration


@inline
def lifts(system: Parameters, base: float, ground: Ground) -> bool:
    positive, negative = system.positive.uplift_acceleration, system.negative.uplift_acceleration
    return (-base > ground.weight * positive) | (base > ground.weight * negative)


@inline
def contact_force(system: Parameters, terms: Terms, state: State, ground: Ground) -> tuple[float, float]:
    """Along the floor and against it, per unit mass. Floor and anchors give them together."""
    pivot, push = pivot_of(system, state.side), accelerations(system, terms, state, ground)
    sine, cosine = sine_and_cosine(pivot.slenderness - state.tilt, 1.0)
    along, inward = pivot.radius * push.angular, pivot.radius * state.rate * state.rate
    across = ground.acceleration + push.linear + state.side * (along * cosine + inward * sine)
    return across, GRAVITY * ground.weight + along * sine - inward * cosine


@inline
def shears_off(system: Parameters, across: float, pressure: float) -> bool:
    """Whether the force along the floor is more than whole anchors and friction hold together."""
    return abs(across) > system.anchor_friction * max(pressure, 0.0) + system.anchor_shear


@inline
def spring_energy(system: Parameters, state: State) -> float:
    """At least the energy that anchors or bearings can give back, per unit of the whole moving mass."""
    law = system.hysteresis
    if law.per_yield == 0:
        return 0.0
    weight = system.isolator_friction + system.positive.anchor_moment * GRAVITY * system.positive.radius
    softest_unloading = min(1.0, 2 * law.gamma / (law.beta + law.gamma))
    stretch = max(state.z, 0.0) if system.slack else state.z
    hysteretic = weight * stretch * stretch / (2 * law.per_yield * softest_unloading)
    return hysteretic + system.isolator_stiffness * state.displacement * state.displacement / 2


@inline
def _rise(system: Parameters, pivot: Pivot, tilt: float) -> float:
    """What the centre of mass has still to climb, from this tilt to the brink."""
    left = pivot.slenderness - tilt
    return pivot.radius * (1 - sine_and_cosine(left, 1.0)[1] if system.curvature else left * left / 2)


@inline
def could_topple(system: Parameters, state: State) -> bool:
    """Whether the energy in the system would carry the block over either corner, with the ground still."""
    share, pivot = system.mass_share if system.isolated else 1.0, pivot_of(system, state.side)
    cosine = sine_and_cosine(pivot.slenderness - state.tilt, 1.0)[1]
    swing = pivot.radius * state.side * state.rate
    block = swing * (swing / (2 * pivot.orbit_share) + state.velocity * cosine)
    kinetic = state.velocity * state.velocity / 2 + share * block
    lower_brink = min(_rise(system, system.positive, 0.0), _rise(system, system.negative, 0.0))
    barrier = share * GRAVITY * (_rise(system, pivot, state.tilt) - _rise(system, pivot, 0.0) + lower_brink)
    return state.tilt >= pivot.slenderness or kinetic + spring_energy(system, state) >= barrier
