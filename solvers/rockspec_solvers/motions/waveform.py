"""A motion as kernels take it."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from rockspec.errors import InputError, quoted
from rockspec.model.motions.pulses import Pulse
from rockspec.model.motions.records import Accelerogram, Accelerograms
from rockspec.units import Array, Integers, Quantity, array_in, value_in
from rockspec_solvers.motions.pulses import sample_pulse


class Others(NamedTuple):
    """The other components of a motion, shaped like its first, and the direction of that."""

    across: Array | None = None
    vertical: Array | None = None
    azimuth: float = 0.0

    def row(self, index: int | slice) -> "Others":
        """Of several motions, one or some."""
        across, vertical = (None if rows is None else rows[index] for rows in (self.across, self.vertical))
        return Others(across, vertical, self.azimuth)


ONE_COMPONENT = Others()


class Event(NamedTuple):
    """The earthquake behind a motion. What is not known is NaN."""

    magnitude: float = math.nan
    distance: float = math.nan  # m


UNKNOWN_EVENT = Event()


def radians(azimuth: Quantity | None) -> float:
    return 0.0 if azimuth is None else value_in(azimuth, "rad")


class Waveform(NamedTuple):
    """Samples of acceleration in SI."""

    name: str
    time_step: float
    acceleration: Array
    others: Others = ONE_COMPONENT
    station: str | None = None  # shared by the components of one recording
    event: Event = UNKNOWN_EVENT

    def signed(self, sign: int) -> "Waveform":
        """With -1, the ground moves the other way."""
        if sign > 0:
            return self
        across = None if self.others.across is None else -self.others.across
        return self._replace(acceleration=-self.acceleration, others=self.others._replace(across=across))


Motion = Accelerogram | Pulse | Waveform
Motions = Motion | Accelerograms | Iterable[Motion]


def waveform(motion: Motion) -> Waveform:
    if isinstance(motion, Pulse):
        return Waveform(motion.shape, *sample_pulse(motion), Others(azimuth=radians(motion.azimuth)))
    if isinstance(motion, Accelerogram):
        across, vertical = (None if a is None else array_in(a, "m/s^2") for a in (motion.across, motion.vertical))
        others = Others(across, vertical, radians(motion.azimuth))
        step, values = value_in(motion.time_step, "s"), array_in(motion.acceleration, "m/s^2")
        magnitude = math.nan if motion.magnitude is None else motion.magnitude
        event = Event(magnitude, math.nan if motion.distance is None else value_in(motion.distance, "m"))
        return Waveform(motion.name, step, values, others, motion.station, event)
    if not isinstance(motion, Waveform):
        raise InputError(f"expected an Accelerogram or a Pulse, not {quoted(motion)}; see rockspec.read_motions")
    return motion


def waveforms(motions: Motions) -> list[Waveform]:
    if isinstance(motions, Accelerograms):
        motions = motions.motions
    if isinstance(motions, Waveform) or not isinstance(motions, Iterable):
        return [waveform(motions)]
    return [waveform(motion) for motion in motions]


def stations_of(suite: Sequence[Waveform]) -> Integers:
    """Numbers from 0, equal for motions that are not independent: those of one station, and copies at any scale."""
    numbers: dict[str | tuple[float, ...], int] = {}
    found = []
    for index, motion in enumerate(suite):
        values = motion.acceleration
        peak = int(np.abs(values).argmax())
        shape = values[:: max(1, values.size // 64)] / (values[peak] or 1.0)
        marks: list[str | tuple[float, ...]] = [
            (motion.time_step, values.size, peak, *shape.round(5).tolist()),
            *filter(None, [motion.station]),
        ]
        number = next((numbers[mark] for mark in marks if mark in numbers), index)
        numbers |= dict.fromkeys(marks, number)
        found.append(number)
    return np.unique(found, return_inverse=True)[1]
