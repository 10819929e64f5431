"""One step of a block that rocks, slides or flies in one plane. All is per unit of its mass.

Those are outcomes of one law on impulses (Moreau and Jean), and no separate modes: a corner does not sink in
and does not bounce, and its friction is Coulomb's. In a plane that law has a closed form.
"""

import math
from typing import NamedTuple

import numpy as np

from rockspec.units import GRAVITY
from rockspec_solvers.contact.records import Kick
from rockspec_solvers.contact.vectors import Vector
from rockspec_solvers.numerics.compiling import Struct, inline, subroutine
from rockspec_solvers.numerics.elementary import sine_and_cosine
from rockspec_solvers.numerics.hysteresis import slide
from rockspec_solvers.rocking.equations import pivot_of
from rockspec_solvers.rocking.parameters import Parameters

MOST_LANDINGS = 4  # in one step
STATE = np.dtype(
    [
        ("side", "f8"),  # of the lower corner
        ("rotation", "f8"),
        ("sine", "f8"),
        ("cosine", "f8"),
        ("foot", "f8"),  # how far the base has slid
        ("lift", "f8"),  # of the lower corner
        ("vx", "f8"),  # of the centre of mass
        ("vz", "f8"),
        ("rate", "f8"),
        ("travel", "f8"),  # of the isolator
        ("base_velocity", "f8"),
        ("z", "f8"),  # Bouc-Wen variable of the anchors or the isolator
        ("stuck", "?"),
    ],
    align=True,
)


class Plane(NamedTuple):
    """A block as this kernel sees it."""

    rocking: Parameters
    positive_corner: float  # across from the centre of mass
    negative_corner: float
    positive_lever: float  # where a landing on that corner acts: at the corner, unless a restitution is given
    negative_lever: float
    per_gyration: float
    base_mobility: float  # the block's mass over that of the isolator's base
    friction: float
    height: float
    bolted_step: float
    free_step: float


class Impulse(NamedTuple):
    along: float
    normal: float
    slips: bool


@inline
def _corner(system: Plane, side: float, sine: float, cosine: float) -> tuple[float, float]:
    """Across and up, from the centre of mass."""
    across, height = system.positive_corner if side > 0 else system.negative_corner, system.rocking.centre_height
    return across * cosine - height * sine, -across * sine - height * cosine


@inline
def whole_sides(system: Plane, outcome: Struct) -> int:
    if not system.rocking.anchored:
        return 0
    return int(outcome.left_fracture_time == math.inf) + int(outcome.right_fracture_time == math.inf)


@inline
def holding(system: Plane, outcome: Struct, normal: float, duration: float) -> float:
    """The impulse along the floor that friction and bolts can take."""
    sides = whole_sides(system, outcome)
    return system.friction * max(normal, 0.0) + (sides / 2 * system.rocking.anchor_shear * duration if sides else 0.0)


@inline
def stays_flat(system: Plane, along: float, normal: float) -> bool:
    """Whether the centre of pressure is within the base."""
    moment = -system.rocking.centre_height * along
    return system.negative_corner * normal <= moment <= system.positive_corner * normal


@inline
def _impulse(system: Plane, state: Struct, side: float, lever: float, ahead: float, bolted: bool) -> Impulse:
    """On one corner, which is to stay on the floor for a time of twice `ahead`. Bolts let it pull, and never slip."""
    x, z = _corner(system, side, state.sine, state.cosine)
    inward = ahead * state.rate * state.rate
    rising = state.vz - state.rate * x - inward * z
    slipping = state.vx - state.base_velocity + state.rate * z - inward * x
    if rising >= 0 and not bolted:
        return Impulse(0.0, 0.0, False)
    lever += x
    along_along, along_normal = 1 + system.base_mobility + z * z * system.per_gyration, -z * lever * system.per_gyration
    normal_along, normal_normal = -x * z * system.per_gyration, 1 + x * lever * system.per_gyration
    inverse = 1 / (along_along * normal_normal - along_normal * normal_along)
    along = (along_normal * rising - normal_normal * slipping) * inverse
    normal = (normal_along * slipping - along_along * rising) * inverse
    if bolted or abs(along) <= system.friction * normal:
        return Impulse(along, normal, False)
    friction = math.copysign(system.friction, along)
    normal = -rising / (normal_normal + friction * normal_along)
    return Impulse(friction * normal, normal, True)


@inline
def _apply(system: Plane, state: Struct, side: float, lever: float, impulse: Impulse) -> None:
    """`lever` moves the normal part across from the corner."""
    x, z = _corner(system, side, state.sine, state.cosine)
    state.vx += impulse.along
    state.vz += impulse.normal
    state.rate += (z * impulse.along - (x + lever) * impulse.normal) * system.per_gyration
    state.base_velocity -= system.base_mobility * impulse.along


@inline
def _stopping(system: Plane, state: Struct) -> float:
    """The impulse that would stop a flat block on its base."""
    return float((state.base_velocity - state.vx) / (1 + system.base_mobility))


@inline
def _lay_flat(system: Plane, state: Struct, along: float, stuck: bool) -> None:
    state.vx += along
    state.base_velocity -= system.base_mobility * along
    state.vz = state.rate = 0.0
    state.stuck = stuck
    if stuck:
        state.vx = state.base_velocity
    if system.rocking.anchored:
        state.z = 0.0


@inline
def _gains_energy(system: Plane, state: Struct, side: float, lever: float, impulse: Impulse) -> bool:
    x, z = _corner(system, side, state.sine, state.cosine)
    turn = z * impulse.along - (x + lever) * impulse.normal
    along = impulse.along * (state.vx - state.base_velocity + (1 + system.base_mobility) * impulse.along / 2)
    normal = impulse.normal * (state.vz + impulse.normal / 2)
    return bool(along + normal + turn * (state.rate + turn * system.per_gyration / 2) > 0)


@inline
def _retime(system: Plane, state: Struct, side: float, late: float) -> None:
    """The kicks take gravity's moment to change sides at the middle of the step. Left so, a wobble need never die."""
    new, old = pivot_of(system.rocking, side), pivot_of(system.rocking, -side)
    moments = old.restitution * old.frequency_squared * old.slenderness + new.frequency_squared * new.slenderness
    x, z = _corner(system, side, 0.0, 1.0)
    change = side * late * moments if state.rate else 0.0
    state.rate += change
    state.vx -= change * z
    state.vz += change * x


@subroutine
def _land(system: Plane, state: Struct, outcome: Struct, side: float, step: float, late: float) -> None:
    """A corner meets the floor, `late` after the middle of a step. The other is on it too if the block is upright."""
    upright, bolted = state.rotation == 0, whole_sides(system, outcome) > 0
    lever = (system.positive_lever if side > 0 else system.negative_lever) if upright else 0.0
    impulse = _impulse(system, state, side, lever, 0.0, bolted)
    if impulse.slips and lever and _gains_energy(system, state, side, lever, impulse):
        lever = 0.0
        impulse = _impulse(system, state, side, lever, 0.0, bolted)
    falling, stopping = -state.vz, _stopping(system, state)
    _apply(system, state, side, lever, impulse)
    state.side, state.lift, state.stuck = side, 0.0, not impulse.slips
    outcome.impacts += 1
    pivot = pivot_of(system.rocking, side)
    squat = side * state.rate < -1e-12
    if upright and not squat and state.stuck and not system.rocking.isolated:
        _retime(system, state, side, late)
    if upright and squat:  # too squat to rock on: both corners take the blow
        most = math.inf if bolted else system.friction * max(falling, 0.0)
        _lay_flat(system, state, min(max(stopping, -most), most) - impulse.along, abs(stopping) <= most)
    elif upright and side * state.rate < pivot.frequency_squared * pivot.slenderness * step / 2:
        # Gravity takes this rebound back within a step. The base keeps the speed that it has on the floor.
        swing = -system.rocking.centre_height * state.rate
        _lay_flat(system, state, swing / (1 + system.base_mobility), state.stuck)


@inline
def _advance(system: Plane, state: Struct, duration: float, rotation: float, side: float) -> None:
    """To a rotation at which `side` is the lower corner."""
    law = system.rocking.hysteresis
    if system.rocking.isolated:
        state.travel += state.base_velocity * duration
        state.z = slide(law, state.z, state.base_velocity * duration, law.closed_form)
    elif system.rocking.anchored and not system.rocking.slack:
        state.z = slide(law, state.z, rotation - state.rotation, law.closed_form)
    sine, cosine = sine_and_cosine(rotation, 1.0)
    if not state.stuck:
        old_x, old_z = _corner(system, state.side, state.sine, state.cosine)
        new_x, new_z = _corner(system, side, sine, cosine)
        width = system.positive_corner - system.negative_corner
        state.foot += (state.vx - state.base_velocity) * duration + new_x - old_x - (side - state.side) * width / 2
        state.lift += state.vz * duration + new_z - old_z
    state.side, state.rotation, state.sine, state.cosine = side, rotation, sine, cosine


@inline
def _share_before_landing(system: Plane, state: Struct, duration: float, side: float) -> float:
    """Of a flight: the share of `duration` after which this corner lands, or 1."""
    lowest = _corner(system, state.side, state.sine, state.cosine)[1]
    before = state.lift + _corner(system, side, state.sine, state.cosine)[1] - lowest
    sine, cosine = sine_and_cosine(state.rotation + state.rate * duration, 1.0)
    after = state.lift + state.vz * duration + _corner(system, side, sine, cosine)[1] - lowest
    return float(before / (before - after)) if after < 0 else 1.0


@inline
def _next_landing(system: Plane, state: Struct, grounded: bool, duration: float) -> tuple[float, float]:
    """The share of `duration` until a corner lands, or 1; and the corner that is then the lower one."""
    rotation = state.rotation + state.rate * duration
    side = math.copysign(1.0, rotation) if rotation else state.side
    if grounded:
        return (1.0 if side == state.side else state.rotation / (state.rotation - rotation)), side
    own = _share_before_landing(system, state, duration, side)
    other = _share_before_landing(system, state, duration, -side)
    return (other, -side) if other < own else (own, side)


@inline
def _move(system: Plane, state: Struct, outcome: Struct, grounded: bool, step: float, time: float) -> None:
    left = step
    for landings in range(MOST_LANDINGS):
        on_floor = grounded or landings > 0
        share, side = _next_landing(system, state, on_floor, left)
        if on_floor and side == state.side:
            break
        if on_floor:
            _advance(system, state, share * left, 0.0, state.side)
        else:
            _advance(system, state, share * left, state.rotation + state.rate * share * left, side)
            if share == 1:
                return
        left -= share * left
        _land(system, state, outcome, side, step, step / 2 - left)
        if not state.stuck:
            outcome.sliding_time = min(outcome.sliding_time, time + step - left)
    rotation = state.side * max(state.side * (state.rotation + state.rate * left), 0.0)
    _advance(system, state, left, rotation, state.side)
    state.lift = 0.0


@inline
def _pull(system: Plane, state: Struct, outcome: Struct, time: float) -> float:
    """The force in the bolts under the lifted corner. They break past their ductility."""
    rocking, tilt, left = system.rocking, abs(state.rotation), state.side > 0
    if (outcome.left_fracture_time if left else outcome.right_fracture_time) < math.inf or not tilt:
        return 0.0
    if tilt >= rocking.fracture_tilt:
        if left:
            outcome.left_fracture_time = time
        else:
            outcome.right_fracture_time = time
        return 0.0
    if not rocking.slack:
        return float(rocking.anchor_strength * state.side * state.z)
    stretch = tilt * rocking.hysteresis.per_yield
    if left:
        gap = outcome.left_gap = max(outcome.left_gap, stretch - 1)
    else:
        gap = outcome.right_gap = max(outcome.right_gap, stretch - 1)
    return float(rocking.anchor_strength * max(stretch - gap, 0.0))


@inline
def _shear_off(outcome: Struct, time: float) -> None:
    outcome.left_fracture_time = min(outcome.left_fracture_time, time)
    outcome.right_fracture_time = min(outcome.right_fracture_time, time)


@inline
def _rests_or_slides(system: Plane, state: Struct, outcome: Struct, kick: Kick, time: float) -> bool:
    """Whether a flat block stays flat. If not, its `side` is set to the corner that it tips on."""
    along, normal = _stopping(system, state), -state.vz
    stuck = abs(along) <= holding(system, outcome, normal, kick.duration)
    if not stuck:
        along = math.copysign(holding(system, outcome, normal, kick.duration), along)
    if not stays_flat(system, along, normal):
        state.side = -math.copysign(1.0, along)
        return False
    if not stuck and whole_sides(system, outcome):
        _shear_off(outcome, time)
        along = math.copysign(system.friction * normal, along)
    _lay_flat(system, state, along, stuck)
    return True


@inline
def _pivots(system: Plane, state: Struct, outcome: Struct, kick: Kick, step: float, time: float) -> bool:
    """Whether the lower corner stays on the floor."""
    pull = _pull(system, state, outcome, time) * kick.duration if system.rocking.anchored else 0.0
    if pull:
        _apply(system, state, -state.side, 0.0, Impulse(0.0, -pull, False))
    bolted = whole_sides(system, outcome) > 0
    impulse = _impulse(system, state, state.side, 0.0, step / 2, bolted)
    if bolted and abs(impulse.along) > holding(system, outcome, impulse.normal, kick.duration):
        _shear_off(outcome, time)
        bolted = False
        impulse = _impulse(system, state, state.side, 0.0, step / 2, bolted)
    _apply(system, state, state.side, 0.0, impulse)
    grounded = bolted or impulse.normal > 0
    state.stuck = grounded and not impulse.slips
    return grounded


@inline
def _bearing_force(system: Plane, state: Struct, weight: float) -> float:
    """On the isolator's base, per unit of that base's mass."""
    rocking = system.rocking
    force = -rocking.isolator_stiffness * state.travel - rocking.isolator_friction * state.z
    return float(force * max(weight, 0.0) * (1 + system.base_mobility))


@inline
def holds(system: Plane, outcome: Struct, load: Vector) -> bool:
    """Whether a block that is at rest on a fixed floor stays so."""
    return abs(load.x) <= holding(system, outcome, load.z, 1.0) and stays_flat(system, load.x, load.z)


@inline
def is_flat(state: Struct) -> bool:
    return bool(state.rotation == 0 and state.rate == 0 and state.lift == 0)


@inline
def take_step(system: Plane, state: Struct, outcome: Struct, kick: Kick, step: float, time: float) -> None:
    state.vx -= kick.impulse.x
    state.vz -= kick.impulse.z
    if system.rocking.isolated:
        state.base_velocity += _bearing_force(system, state, kick.impulse.z / GRAVITY) - kick.impulse.x
    if is_flat(state) and _rests_or_slides(system, state, outcome, kick, time):
        _advance(system, state, step, 0.0, state.side)
    else:
        grounded = state.lift == 0 and _pivots(system, state, outcome, kick, step, time)
        if not grounded:
            state.stuck = False
            outcome.flight_time = min(outcome.flight_time, time)
        outcome.uplift_time = min(outcome.uplift_time, time)
        _move(system, state, outcome, grounded, step, time)
    if not state.stuck and state.foot:
        outcome.sliding_time = min(outcome.sliding_time, time)
