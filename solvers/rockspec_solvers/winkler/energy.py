"""Survival as a diffusion of the action J of the block's orbit, which is absorbed at the brink of toppling:

    ∂p/∂t = ∂/∂J [ d p + D ∂p/∂J ],    D = T² σ² / 2,    σ² = (π/2) (m h / I)² Σ v_n² G(2πn/T, t)

T is an orbit's period, d its loss of energy in a cycle, and v_n are the harmonics of its angular velocity.
"""

import math
from typing import NamedTuple

import numpy as np

from rockspec.units import Array
from rockspec_solvers.motions.compatible import SpectrumCompatibleProcess
from rockspec_solvers.numerics.compiling import Kernel, inline
from rockspec_solvers.winkler.foundation import Foundation
from rockspec_solvers.winkler.orbits import orbits, strongest_restoring

CELLS, TIME_STEPS = 100, 1000
# The block can leave only once in half a cycle. That moves the barrier out by −ζ(1/2)/√(2π) times the spread of one
# such step: the mean overshoot of a random walk.
OVERSHOOT = 0.5826
# Shaking slower than this share of an orbit's frequency does not change its action. It leans on the block, which
# lengthens the period and adds even harmonics, so d and D are averaged over that push.
SLOW_SHARE = 0.5
PUSHES = np.array([0.0, 0.1, 0.2, 0.32, 0.46, 0.62, 0.8])  # of the push that topples
_HERMITE = ((0.0, 8 / 15), (1.3556262, 0.44415184), (2.8569700, 0.02251482))  # a Gaussian's five-point rule, folded


class Diffusion(NamedTuple):
    """The coefficients at each cell's outer face, for the motion at its own intensity."""

    action: Array
    loss: Array  # by cell and push
    spread: Array  # D, by time, cell and push
    slow_variance: Array  # of the push over the one that topples, by time and cell
    last_period: float
    time_step: float


def _at_actions(wanted: Array, own: Array) -> Array:
    """The matrix that carries a coefficient from one set of orbits to another, taking it over J as linear in ln J."""
    place = np.interp(np.log(wanted), np.log(own), np.arange(own.size))
    return np.asarray(np.maximum(0, 1 - np.abs(place[:, None] - np.arange(own.size))) * wanted[:, None] / own)


def diffusion(
    bed: Foundation, process: SpectrumCompatibleProcess, cells: int = CELLS, steps: int = TIME_STEPS
) -> Diffusion:
    time_step = process.time[-1] / steps
    frequencies, shapes, weights = process.evolutionary_density((np.arange(steps) + 0.5) * time_step)
    forcing, strongest = (bed.half_height / bed.inertia) ** 2, strongest_restoring(bed)
    families = [orbits(bed, share * strongest, cells, frequencies) for share in PUSHES]
    upright, losses, spreads = families[0], [], []
    for family in families:
        carry = _at_actions(upright.action, family.action)
        losses.append(carry @ family.loss)
        spreads.append(carry @ (math.pi / 4 * forcing * family.period[:, None] ** 2 * (family.lines @ shapes)))
    slow = frequencies <= SLOW_SHARE * 2 * math.pi / upright.period[:, None]
    slow_power = slow.astype(float) @ shapes * (frequencies[1] - frequencies[0]) * forcing / strongest**2
    return Diffusion(
        action=upright.action,
        loss=np.stack(losses, axis=1),
        spread=(weights.T @ np.stack(spreads, axis=1).reshape(-1, len(weights)).T).reshape(steps, cells, -1),
        slow_variance=weights.T @ slow_power.T,
        last_period=float(upright.period[-1]),
        time_step=float(time_step),
    )


@inline
def _averaged(loss: Array, spread: Array, variance: float) -> tuple[float, float]:
    """d and D over a Gaussian push. Both are even in it, so they are interpolated in its square."""
    mean_loss = mean_spread = 0.0
    below = 0
    for deviations, weight in _HERMITE:
        square = deviations * deviations * variance
        while below < PUSHES.size - 2 and square > PUSHES[below + 1] ** 2:
            below += 1
        share = min(1.0, (square - PUSHES[below] ** 2) / (PUSHES[below + 1] ** 2 - PUSHES[below] ** 2))
        mean_loss += weight * (loss[below] + share * (loss[below + 1] - loss[below]))
        mean_spread += weight * (spread[below] + share * (spread[below + 1] - spread[below]))
    return mean_loss, mean_spread


@inline
def _uphill(loss: float, spread: float, distance: float) -> float:
    """The Scharfetter-Gummel flux against the loss, for unit density. It also holds without loss."""
    peclet = loss * distance / max(spread, 1e-300)
    return spread / distance if peclet < 1e-8 else loss / math.expm1(peclet) if peclet < 50 else 0.0


@Kernel
def survival(model: Diffusion, scale: float) -> Array:
    """The probability of still standing at each time, for the motion times `scale`. Finite volumes, implicit Euler."""
    steps, cells, _ = model.spread.shape
    widths = np.diff(np.concatenate((np.zeros(1), model.action)))
    mass, standing = np.zeros(cells), np.ones(steps + 1)
    up, down, carried = np.zeros(cells), np.zeros(cells), np.zeros(cells)
    mass[0] = 1.0
    for step in range(steps):
        for cell in range(cells):
            loss, spread = _averaged(
                model.loss[cell], model.spread[step, cell], scale**2 * model.slow_variance[step, cell]
            )
            spread *= scale**2
            if cell + 1 < cells:
                flux = _uphill(loss, spread, (widths[cell] + widths[cell + 1]) / 2)
                down[cell] = model.time_step * (flux + loss) / widths[cell + 1]
            else:
                flux = _uphill(loss, spread, OVERSHOOT * math.sqrt(spread * model.last_period) + 1e-300)
            up[cell] = model.time_step * flux / widths[cell]
        pivot = 1.0  # Thomas's algorithm
        for cell in range(cells):
            kept = 1.0 if cell == 0 else 1 + down[cell - 1] * (pivot - up[cell - 1]) / pivot
            inflow = 0.0 if cell == 0 else up[cell - 1] * mass[cell - 1]
            pivot = kept + up[cell]
            mass[cell], carried[cell] = (mass[cell] + inflow) / pivot, down[cell] / pivot
        standing[step + 1] = max(standing[step] - up[cells - 1] * mass[cells - 1], 0.0)
        for cell in range(cells - 2, -1, -1):
            mass[cell] += carried[cell] * mass[cell + 1]
    return standing
