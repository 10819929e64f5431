"""Trimming, baseline correction and filtering, each of which reports what it did."""

import math

import attrs
import numpy as np

from rockspec.declaring.keys import MOST_SAMPLES
from rockspec.errors import InputError
from rockspec.model.motions.processing import Processing
from rockspec.model.motions.records import Accelerogram
from rockspec.units import Array, Quantity, value_in

_DEGREES = {"mean": 0, "linear": 1, "quadratic": 2, "cubic": 3}


def process(motion: Accelerogram, processing: Processing | None) -> tuple[Accelerogram, tuple[str, ...]]:
    """The processed motion, and the steps taken in words."""
    if processing is None:
        return motion, ()
    values, step, done = motion.acceleration.magnitude, value_in(motion.time_step, "s"), []
    if processing.start is not None or processing.end is not None:
        first = 0 if processing.start is None else math.ceil(value_in(processing.start, "s") / step - 1e-9)
        last = values.size if processing.end is None else math.floor(value_in(processing.end, "s") / step + 1e-9)
        length, values = (values.size - 1) * step, values[first : last + 1]
        if values.size < 2:
            raise InputError(f"trimming leaves nothing of {motion.name!r}, which lasts {length:g} s")
        done.append(f"trimmed to {first * step:g} to {(first + values.size - 1) * step:g} s")
    if processing.baseline is not None:
        time = np.linspace(-1, 1, values.size)
        degree = min(_DEGREES[processing.baseline], values.size - 1)
        values = values - np.polynomial.Legendre.fit(time, values, degree)(time)
        done.append(f"{processing.baseline} baseline removed")
    for kind, corner in (("high", processing.high_pass), ("low", processing.low_pass)):
        if corner is not None:
            values, words = _filtered(values, step, kind, value_in(corner, "Hz"), processing.filter_order)
            done.append(words)
    return attrs.evolve(motion, acceleration=Quantity(values, motion.acceleration.units)), tuple(done)


def _filtered(values: Array, step: float, kind: str, corner: float, order: int) -> tuple[Array, str]:
    """The filter's transients spread into zeros added at both ends. They are kept: without them velocity drifts."""
    from scipy import signal  # slow to import

    if corner >= 0.5 / step:
        raise InputError(f"{corner:g} Hz is not below half the sampling rate, {0.5 / step:g} Hz", f"{kind}_pass")
    pad = math.ceil(0.75 * max(order, 4) / corner / step)
    if values.size + 2 * pad > MOST_SAMPLES:
        raise InputError(f"{corner:g} Hz is so low that the record would pass {MOST_SAMPLES:,} samples", f"{kind}_pass")
    sections = signal.butter(order, corner, f"{kind}pass", fs=1 / step, output="sos")
    filtered = signal.sosfiltfilt(sections, np.pad(values, pad), padtype=None)
    return (
        filtered,
        f"{kind}-pass at {corner:g} Hz (Butterworth, order {order}, zero phase), {pad * step:g} s added at each end",
    )
