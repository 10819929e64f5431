"""A motion as kernels take it."""

from collections.abc import Iterable
from typing import NamedTuple

from rockspec.errors import InputError, quoted
from rockspec.model.motions.pulses import Pulse
from rockspec.model.motions.records import Accelerogram, Accelerograms
from rockspec.units import Array, Quantity, array_in, value_in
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


def radians(azimuth: Quantity | None) -> float:
    return 0.0 if azimuth is None else value_in(azimuth, "rad")


class Waveform(NamedTuple):
    """Samples of acceleration in SI."""

    name: str
    time_step: float
    acceleration: Array
    others: Others = ONE_COMPONENT


Motion = Accelerogram | Pulse | Waveform
Motions = Motion | Accelerograms | Iterable[Motion]


def waveform(motion: Motion) -> Waveform:
    if isinstance(motion, Pulse):
        return Waveform(motion.shape, *sample_pulse(motion), Others(azimuth=radians(motion.azimuth)))
    if isinstance(motion, Accelerogram):
        across, vertical = (None if a is None else array_in(a, "m/s^2") for a in (motion.across, motion.vertical))
        others = Others(across, vertical, radians(motion.azimuth))
        return Waveform(motion.name, value_in(motion.time_step, "s"), array_in(motion.acceleration, "m/s^2"), others)
    if not isinstance(motion, Waveform):
        raise InputError(f"expected an Accelerogram or a Pulse, not {quoted(motion)}; see rockspec.read_motions")
    return motion


def waveforms(motions: Motions) -> list[Waveform]:
    if isinstance(motions, Accelerograms):
        motions = motions.motions
    if isinstance(motions, Waveform) or not isinstance(motions, Iterable):
        return [waveform(motions)]
    return [waveform(motion) for motion in motions]
