"""The time step of a column of printed times."""

from collections.abc import Sequence

import numpy as np

from rockspec.errors import InputError
from rockspec.units import Array


def _last_digit(times: Array) -> float:
    """The place to which the times were rounded."""
    for decimals in range(9):
        if np.abs(np.round(times, decimals) - times).max() < 1e-10:
            return 10.0**-decimals
    return 0.0


def even_step(times: Array, lines: Sequence[int]) -> float:
    """Times may be off by their printed rounding; any other unevenness is refused with its line."""
    steps = np.diff(times)
    usual = float(np.median(steps))
    tolerance = min(max(0.01 * usual, 1.01 * _last_digit(times)), 0.4 * usual)
    odd = np.flatnonzero((np.abs(steps - usual) > tolerance) | (steps <= 0))
    if odd.size:
        row = odd[0] + 1
        what = "there is a gap" if steps[odd[0]] > 1.5 * usual > 0 else "the time steps are uneven"
        raise InputError(
            f"line {lines[row]}: {what}: time goes from {times[row - 1]:g} to {times[row]:g}, in steps of {usual:g}"
        )
    step = float(times[-1] - times[0]) / steps.size
    drift = np.abs(times - times[0] - step * np.arange(times.size))
    if drift.max() > 2 * tolerance:
        raise InputError(f"line {lines[drift.argmax()]}: the time steps are uneven; their size changes about here")
    # The plainest step, or sampling rate, that the times allow.
    allowed = (2 * drift.max() + 1e-9 * step) / steps.size
    candidates = (
        candidate
        for digits in range(1, 13)
        for candidate in (float(f"{step:.{digits}g}"), 1 / float(f"{1 / step:.{digits}g}"))
    )
    return (
        next((candidate for candidate in candidates if abs(candidate - step) <= allowed), step)
        if step > 1e-20
        else step
    )
