"""How strong a motion is."""

import numpy as np

from rockspec.errors import InputError, located
from rockspec.model.intensity import Measure
from rockspec.units import GRAVITY, Array, finite
from rockspec_solvers.motions.spectra import pseudo_accelerations
from rockspec_solvers.motions.waveform import Waveform

STRONGEST = 100 * GRAVITY  # the solvers' time steps are not made for more


def running_integral(values: Array, time_step: float) -> Array:
    """By the trapezoidal rule, from zero."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * (time_step / 2)])


def energy_times(motion: Waveform, shares: list[float]) -> Array:
    """The first samples at which the integral of the squared acceleration reaches each share of its total."""
    energy = running_integral(motion.acceleration**2, motion.time_step)
    return np.where(energy[-1] > 0, np.searchsorted(energy, energy[-1] * np.array(shares)) * motion.time_step, np.nan)


def pga(motion: Waveform) -> float:
    return float(np.abs(motion.acceleration).max())


def pgv(motion: Waveform) -> float:
    return float(np.abs(running_integral(motion.acceleration, motion.time_step)).max())


def intensity(motion: Waveform, measure: Measure) -> float:
    if measure.period is None or measure.damping_ratio is None:
        return pgv(motion) if measure.name == "pgv" else pga(motion)
    periods = np.array([measure.period])
    return float(pseudo_accelerations(motion.acceleration, motion.time_step, periods, measure.damping_ratio)[0])


def check_strength(motion: Waveform, scale: float, own_pga: float | None = None) -> None:
    if (peak := abs(scale) * (own_pga or pga(motion))) > STRONGEST:
        raise InputError(
            f"motion {motion.name!r} would peak at {peak / GRAVITY:.4g} g, above the limit of "
            f"{STRONGEST / GRAVITY:g} g; check its unit and the levels"
        )


def checked_scale(motion: Waveform, scale: float) -> float:
    """A factor that a caller gave."""
    with located("scale"):
        check_strength(motion, scale := finite(scale))
    return scale


def scale_factors(motion: Waveform, measure: Measure, levels: Array, own_pga: float | None = None) -> Array:
    """The factors that bring a motion to each of `levels`. A caller that has its PGA can give that."""
    own = own_pga if own_pga and measure.name == "pga" else intensity(motion, measure)
    if own == 0:
        raise InputError(f"motion {motion.name!r} has no {measure}, so it cannot be scaled")
    check_strength(motion, levels.max() / own, own_pga)
    return levels / own
