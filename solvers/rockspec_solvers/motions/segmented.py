"""Motions with one spectrum for each window of time. Equation numbers are those of Genovese and Muscolino."""

import math
from typing import Self

import numpy as np
from attrs import frozen

from rockspec.errors import InputError
from rockspec.model.motions.segmented import Segmented
from rockspec.units import Array, value_in
from rockspec_solvers.motions.envelope import Envelope, Piece
from rockspec_solvers.motions.synthesis import Harmonics, Process


@frozen
class Band:
    """A window's spectrum, which is called with circular frequencies."""

    frequency: float
    bandwidth: float
    normalisation: float = 1.0  # β

    @classmethod
    def of_unit_variance(cls, frequency: float, bandwidth: float, highest: float) -> Self:
        """β of Eq. 19, but over the frequencies that the samples hold, so that they keep the whole intensity."""
        angles = np.linspace(math.atan(-frequency / bandwidth), math.atan((highest - frequency) / bandwidth), 20_001)
        frequencies = frequency + bandwidth * np.tan(angles)  # dense at the peak
        area = np.trapezoid(cls(frequency, bandwidth)(frequencies) * bandwidth / np.cos(angles) ** 2, angles)
        return cls(frequency, bandwidth, float(1 / area))

    def __call__(self, frequencies: Array) -> Array:
        """Eqs. 17 and 18, with their filters at 0.1 Ω and Ω + 0.8 ρ."""
        high_pass = frequencies**2 / (frequencies**2 + (0.1 * self.frequency) ** 2)
        low_pass = 1 / (1 + (frequencies / (self.frequency + 0.8 * self.bandwidth)) ** 4)
        peaks = sum(1 / (self.bandwidth**2 + (frequencies + sign * self.frequency) ** 2) for sign in (1, -1))
        return np.asarray(self.normalisation * high_pass * low_pass * self.bandwidth / math.pi * peaks)


class SegmentedProcess(Process):
    """Eqs. 8 and 50: the same phases in every window, under one envelope."""

    spec: Segmented

    def __init__(self, spec: Segmented) -> None:
        if spec.windows is None or spec.strong_motion is None:
            raise InputError("fit the model first, with fit_segmented", "record")
        self.spec, self.time_step, self.edges = spec, value_in(spec.time_step, "s"), spec.edges()
        self.size = round(self.edges[-1] / self.time_step) + 1
        self.time: Array = np.arange(self.size, dtype=np.float64) * self.time_step
        self.highest_frequency = math.pi / self.time_step
        self.bands = [
            Band.of_unit_variance(*window.band(start), self.highest_frequency)
            for window, start in zip(spec.windows, self.edges, strict=False)
        ]
        rise, hold = (value_in(time, "s") for time in spec.strong_motion)
        tail = self.edges[-1] - hold
        height = math.sqrt(value_in(spec.total_intensity, "m^2/s^3") / (hold - 0.8 * rise + tail / 20))  # Eq. 13
        self.envelope = Envelope(height, rise, hold, 10 / tail)
        # A narrow spectrum needs a long period to be resolved.
        self._harmonics = Harmonics.of(self.size, self.time_step, least_period=self.correlation_time)

    @property
    def correlation_time(self) -> float:
        """After which the motion has all but forgotten itself."""
        return 7 / min(min(0.1 * band.frequency, band.bandwidth) for band in self.bands)

    def pieces(self) -> list[Piece]:
        return self.envelope.pieces(self.edges, self.bands)

    def draw(self, seed: int, first: int, count: int) -> Array:
        phasors, motions = self._harmonics.phasors(seed, first, count), np.empty((count, self.size))
        starts = np.searchsorted(self.time, np.array(self.edges[:-1]) - 1e-9).tolist()
        for band, start, end in zip(self.bands, starts, [*starts[1:], self.size], strict=True):
            motions[:, start:end] = self._harmonics.stationary(band(self._harmonics.frequencies), phasors)[:, start:end]
        return motions * self.envelope.at(self.time)
