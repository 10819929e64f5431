"""Leapfrog integration of a stack of rigid bodies, in the ground's frame. Velocities lag by half a step."""

import math
from typing import NamedTuple

from rockspec.units import GRAVITY, Array
from rockspec_solvers.column import joints
from rockspec_solvers.column.joints import EDGE_SIZE, POINT_SIZE, SPOKE_SIZE, Energies, Face
from rockspec_solvers.column.lanes import (
    BODY_ENERGY,
    BODY_SIZE,
    FORCE,
    GROUND_WORK,
    LANES,
    MOMENTUM,
    POSITION,
    SHEAR_WORK,
    SPIN,
    TORQUE,
    TURN,
    TURN_COSINE,
    VELOCITY,
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    Vector,
    cross,
    dot,
    get,
    plus,
    put,
    times,
    zero,
)
from rockspec_solvers.column.stack import Stack
from rockspec_solvers.numerics.compiling import Kernel, Struct, inline
from rockspec_solvers.numerics.packs import WIDTH, Packs, aligned_zeros, numbers_of, packed, packs_of

# A reading. Each joint's offset follows, in two entries.
TOP_X, TOP_Y, LEAST_COSINE, LARGEST_OFFSET, OFF_EDGE, INPUT, ENERGY, IMBALANCE, OFFSETS = range(9)


class State(NamedTuple):
    """The last axis of each array holds rows of lanes."""

    bodies: Array  # the ground first
    shears: Array  # by joint, spoke and ring
    sums: Array


@inline
def _spin(momentum: Vector, axis: Vector, across: float, along: float) -> Vector:
    """A regular prism has one inertia about every axis across it."""
    return plus(times(across, momentum), (along - across) * dot(momentum, axis), axis)


@inline
def _turn(body: Packs, half_angle: Vector) -> None:
    cosine, turn = body[TURN_COSINE], get(body + TURN)
    cosine, turn = cosine - dot(half_angle, turn), plus(plus(turn, cosine, half_angle), 1.0, cross(half_angle, turn))
    unit = 1 / math.sqrt(cosine * cosine + dot(turn, turn))
    w, (x, y, z) = unit * cosine, times(unit, turn)
    body[TURN_COSINE] = w
    put(body + TURN, Vector(x, y, z))
    put(body + X_AXIS, Vector(1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)))
    put(body + Y_AXIS, Vector(2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)))
    put(body + Z_AXIS, Vector(2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)))


@inline
def _move(level: Struct, body: Packs, shaking: Vector, step: float, kept: float, sums: Packs) -> None:
    mass, across, along = level.mass, 1 / level.tilt_inertia, 1 / level.twist_inertia
    before, axis, position = get(body + VELOCITY), get(body + Z_AXIS), get(body + POSITION)
    pull = Vector(shaking.x, shaking.y, shaking.z + GRAVITY)
    velocity = plus(plus(times(kept, before), step / mass, get(body + FORCE)), -step, pull)
    earlier = get(body + MOMENTUM)
    momentum = plus(times(kept, earlier), step, get(body + TORQUE))
    # The axis turns about the momentum, and is taken in the middle of the step.
    spin = _spin(momentum, plus(axis, step / 2 * across, cross(momentum, axis)), across, along)
    sums[GROUND_WORK] -= mass * step / 2 * dot(shaking, plus(before, 1.0, velocity))
    kinetic = (mass * dot(before, velocity) + dot(earlier, spin)) / 2
    sums[BODY_ENERGY] += kinetic + mass * GRAVITY * position.z
    put(body + VELOCITY, velocity)
    put(body + MOMENTUM, momentum)
    put(body + SPIN, spin)
    put(body + POSITION, plus(position, step, velocity))


@inline
def _read_joint(index: int, level: Struct, upper: Packs, face: Face, reading: Packs) -> None:
    centre, position = face.centre, get(upper + POSITION)
    offset = math.sqrt(centre.x * centre.x + centre.y * centre.y)
    least = reading[LEAST_COSINE * LANES] if index else 1.0
    reading[LEAST_COSINE * LANES] = min(min(least, cross(face.x, face.y).z), get(upper + Z_AXIS).z)
    reading[LARGEST_OFFSET * LANES] = max(reading[LARGEST_OFFSET * LANES], offset / (2 * level.radius))
    reading[OFF_EDGE * LANES] = max(reading[OFF_EDGE * LANES], offset / level.lower_apothem)
    reading[(OFFSETS + 2 * index) * LANES], reading[(OFFSETS + 2 * index + 1) * LANES] = centre.x, centre.y
    reading[TOP_X * LANES], reading[TOP_Y * LANES] = position.x, position.y


@inline
def _aim_spokes(stack: Stack, index: int, face: Face, step: float, edges: Packs, spokes: Packs) -> None:
    level, sides, stride = stack.levels[index], len(stack.spokes), EDGE_SIZE
    near, far = stack.edges[0, 0], max(stack.edges[1, 0], 0.0)  # the first spoke lies along x
    radius = level.radius
    aligned = index > 0 and joints.nearly_aligned(level, face, near, far)
    for edge in range(sides if index else 0):  # the ground has no edge
        joints.locate_edge(level, face, stack.edges[edge, 0], stack.edges[edge, 1], edges + edge * stride)
    for spoke in range(sides):
        x, y, ending = stack.spokes[spoke, 0], stack.spokes[spoke, 1], joints.endless()
        if aligned:
            first, second = (spoke - 1, spoke) if spoke else (spoke, sides - 1)
            ending = joints.nearer(joints.nearer(ending, x, y, edges + first * stride), x, y, edges + second * stride)
        for edge in range(sides if index and not aligned else 0):
            ending = joints.nearer(ending, x, y, edges + edge * stride)
        least = stack.shortness[index, spoke]
        joints.aim_spoke(radius, face, x, y, ending, least, step, spokes + spoke * SPOKE_SIZE)


@inline
def _press(
    stack: Stack, index: int, gap: float, spokes: Packs, shears: Packs, energies: Energies
) -> tuple[Vector, Vector, Energies]:
    """The force on the upper face, and its moment about the centre."""
    level, sides, stride = stack.levels[index], len(stack.spokes), len(stack.rings) * POINT_SIZE
    load = moment = zero()
    for spoke in range(sides):
        own, shear = spokes + spoke * SPOKE_SIZE, shears + (index * sides + spoke) * stride
        force, turning, energies = joints.press_spoke(level, gap, stack.rings, own, shear, energies)
        load, moment = plus(load, 1.0, force), plus(moment, 1.0, turning)
    return load, moment, energies


@inline
def _rows(array: Array, lane: int) -> Packs:
    return packs_of(numbers_of(array)) + lane


@Kernel
def integrate(
    stack: Stack,
    state: State,
    ground: Array,
    step: float,
    every: int,
    kept: float,
    lane: int,
    room: Array,
    readings: Array,
) -> None:
    """`advance`, for the pack that starts at `lane`. `room` is for the edges and the spokes of one joint."""
    levels, stride = stack.levels, BODY_SIZE
    bodies, shears, sums = _rows(state.bodies, lane), _rows(state.shears, lane), _rows(state.sums, lane)
    edges = _rows(room, lane)
    spokes = edges + len(stack.edges) * EDGE_SIZE
    for count in range(len(ground)):
        is_read, energies = count % every == 0, Energies(packed(0.0), packed(0.0))
        reading = _rows(readings, lane) + count // every * readings.shape[1] * LANES
        for index in range(len(levels)):
            lower, upper = bodies + index * stride, bodies + (index + 1) * stride
            face = joints.relative_motion(levels[index], lower, upper)
            if is_read:
                _read_joint(index, levels[index], upper, face, reading)
            _aim_spokes(stack, index, face, step, edges, spokes)
            load, moment, energies = _press(stack, index, face.centre.z, spokes, shears, energies)
            joints.pass_loads(levels[index], lower, upper, load, moment)
        sums[BODY_ENERGY] = 0.0
        shaking = get(_rows(ground, lane) + count * 3 * LANES)
        for index in range(len(levels)):
            _move(levels[index], bodies + (index + 1) * stride, shaking, step, kept, sums)
        for index in range(len(levels)):
            body = bodies + (index + 1) * stride
            _turn(body, times(step / 2, get(body + SPIN)))
        sums[SHEAR_WORK] += energies.shearing / 2
        if is_read:
            supplied, energy = sums[GROUND_WORK], sums[BODY_ENERGY] + energies.stored / 2
            reading[INPUT * LANES], reading[ENERGY * LANES] = supplied, energy
            reading[IMBALANCE * LANES] = energy + sums[SHEAR_WORK] - supplied


def advance(stack: Stack, state: State, ground: Array, step: float, every: int, damping: float, lanes: int) -> Array:
    """Take a step for each vector in `ground`. Returns readings by time and lane, `every` steps apart.

    Only the first `lanes` need to move. `damping` is proportional to mass, and serves only to find a state of rest.
    """
    readings = aligned_zeros(math.ceil(len(ground) / every), OFFSETS + 2 * len(stack.levels), LANES)
    room = aligned_zeros(len(stack.spokes) * (EDGE_SIZE + SPOKE_SIZE))
    for lane in range(0, lanes, WIDTH):
        integrate(stack, state, ground, step, every, 1 - damping * step, lane, room, readings)
    return readings.transpose(0, 2, 1)
