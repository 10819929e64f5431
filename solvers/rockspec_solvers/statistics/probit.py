"""Probit regression by Newton's method on the log-likelihood, which is concave. A bootstrap needs thousands of them."""

import math
from functools import cache

import numpy as np
from scipy import special

from rockspec.units import Array
from rockspec_solvers.numerics.compiling import Kernel, inline
from rockspec_solvers.numerics.packs import Numbers, fma, numbers_of

REACH, NODES_A_UNIT, TERMS = 32, 32, 5  # of the table
MOST_STEPS = 100


@cache
def _table() -> Array:
    """Taylor coefficients of u = φ(z) / Φ(z) about evenly spaced z. They follow from u' = −u (u + z)."""
    z = np.arange(-REACH * NODES_A_UNIT, REACH * NODES_A_UNIT + 1) / NODES_A_UNIT
    terms = [math.sqrt(2 / math.pi) / special.erfcx(-z / math.sqrt(2))]
    for order in range(TERMS - 1):
        square = sum(terms[one] * terms[order - one] for one in range(order + 1))
        terms.append(-(square + z * terms[order] + (terms[order - 1] if order else 0.0)) / (order + 1))
    return np.column_stack(terms).ravel()


@inline
def _density_over_probability(table: Numbers, z: float) -> float:
    """φ(z) / Φ(z), within 1e-10."""
    if z >= REACH:
        return 0.0
    if not z > -REACH:
        small = 1 / (z * z)
        return -z * (1 + small * (1 + small * (-2 + small * (10 - 74 * small))))
    node = int((z + REACH) * NODES_A_UNIT + 0.5)
    rest, at = z - (node * (1 / NODES_A_UNIT) - REACH), node * TERMS
    return fma(
        rest, fma(rest, fma(rest, fma(rest, table[at + 4], table[at + 3]), table[at + 2]), table[at + 1]), table[at]
    )


@Kernel
def _newton(x: Array, failures: Array, trials: Array, last_step: float, coefficients: Array, lines: Array) -> None:
    """Improves each row of `lines`, an intercept and a slope. A slope that does not converge becomes NaN."""
    table = numbers_of(coefficients)
    for row in range(lines.shape[0]):
        intercept, slope = lines[row, 0], lines[row, 1]
        lines[row, 1] = math.nan
        for _ in range(MOST_STEPS):
            scores = score_moment = weights = weight_moment = weight_inertia = 0.0
            for level in range(x.size):
                z, failed = intercept + slope * x[level], failures[row, level]
                up, down = _density_over_probability(table, z), _density_over_probability(table, -z)
                rising, falling = failed * up, (trials[level] - failed) * down
                score, weight = rising - falling, rising * (up + z) + falling * (down - z)
                scores += score
                score_moment += score * x[level]
                weights += weight
                weight_moment += weight * x[level]
                weight_inertia += weight * x[level] * x[level]
            middle, shift = weight_moment / weights, scores / weights
            slope_step = (score_moment - middle * scores) / (weight_inertia - middle * weight_moment)
            intercept += shift - middle * slope_step
            slope += slope_step
            if not abs(shift) + abs(slope_step / (1 + abs(slope))) > last_step:
                lines[row, 0], lines[row, 1] = intercept, slope
                break


def probit(x: Array, failures: Array, trials: float | Array) -> tuple[Array, Array]:
    """The intercept and the slope for each row of `failures`. The slope is NaN if it does not converge."""
    lines = np.zeros((len(failures), 2))
    if len(failures) > 1 and np.isfinite(typical := probit(x, failures.mean(axis=0)[None], trials)).all():
        lines[:] = np.ravel(typical)
    else:
        lines[:, 0] = special.ndtri(failures.mean(axis=1) / np.mean(trials))
    last_step = 1e-6 if len(failures) == 1 else 1e-3  # leaves about its square, which is plenty for resamples
    if len(failures):
        counts = np.array(failures, dtype=float, order="C")
        _newton(np.array(x, dtype=float), counts, np.full(x.size, trials, dtype=float), last_step, _table(), lines)
    return lines[:, 0], lines[:, 1]
