"""The state in which a column stands before it is shaken."""

import math

import numpy as np

from rockspec.errors import InputError
from rockspec.units import Array
from rockspec_solvers.column.joints import POINT_SIZE
from rockspec_solvers.column.kernel import LEAST_COSINE, State, advance
from rockspec_solvers.column.lanes import (
    BODY_SIZE,
    LANES,
    MOMENTUM,
    POSITION,
    SPIN,
    SUM_SIZE,
    TURN_COSINE,
    VELOCITY,
    X_AXIS,
    rows_of,
)
from rockspec_solvers.column.stack import Stack
from rockspec_solvers.numerics.packs import aligned_zeros

CALM = 1e-7  # m/s
MOST_ROUNDS = 100


def by_lane(rows: Array) -> Array:
    """A view with the lanes as the last axis."""
    return rows.reshape(*rows.shape[:-1], -1, LANES)


def placed(stack: Stack, closures: Array) -> State:
    """Upright and still in every lane, with each joint closed by so much."""
    count = len(stack.levels)
    state = State(
        bodies=aligned_zeros(count + 1, BODY_SIZE),
        shears=aligned_zeros(count, len(stack.spokes), len(stack.rings), POINT_SIZE),
        sums=aligned_zeros(SUM_SIZE),
    )
    rows_of(state.bodies, X_AXIS, 9)[:] = np.eye(3).reshape(9, 1)
    rows_of(state.bodies, TURN_COSINE, 1)[:] = 1.0
    positions = np.column_stack([np.cumsum(stack.offsets, axis=0), stack.heights - np.cumsum(closures)])
    rows_of(state.bodies, POSITION)[1:] = positions[..., None]
    return state


def relax(stack: Stack, state: State, step: float, period: float) -> None:
    """Damp the first lane to rest under its weight, and copy it to the others."""
    steps = math.ceil(period / step)
    for _ in range(MOST_ROUNDS):
        readings = advance(stack, state, np.zeros((steps, 3 * LANES)), step, steps, 2 * math.pi / period, 1)
        if not readings[0, 0, LEAST_COSINE] > 0.99:
            break
        if np.abs(rows_of(state.bodies, VELOCITY)[..., 0]).max() < CALM:
            for first in (VELOCITY, MOMENTUM, SPIN):
                rows_of(state.bodies, first)[:] = 0.0
            state.sums[:] = 0.0
            for rows in map(by_lane, state):
                rows[...] = rows[..., :1]
            return
    raise InputError("the column does not come to rest with these offsets", "offsets")


def at_rest(stack: Stack, step: float, period: float) -> State:
    state = placed(stack, stack.loads / (stack.levels["normal_stiffness"] * stack.sections()[0]))
    if stack.offsets.any() or np.ptp(np.maximum(stack.shortness, 1), axis=1).any():
        relax(stack, state, step, period)
    return state
