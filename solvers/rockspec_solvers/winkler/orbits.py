"""Undamped free rocking of the condensed model, upright or pushed by a steady force: what one cycle does."""

import math
from typing import NamedTuple

import numpy as np

from rockspec.units import Array
from rockspec_solvers.numerics.compiling import Kernel
from rockspec_solvers.winkler.foundation import (
    Foundation,
    critical_rotation,
    damping,
    potential,
    restoring,
    uplift_rotation,
)

NODES = 40  # on each of an orbit's three stretches: lifted one way, in full contact, lifted the other way
MOST_HARMONICS = 80
NEAR_SEPARATRIX = 1 - 1e-4


class Orbits(NamedTuple):
    """One entry an orbit, from the smallest to the one that nearly topples."""

    period: Array
    action: Array  # ∮ θ' dθ
    loss: Array  # of energy in a cycle, over the inertia
    lines: Array  # squared amplitudes of the harmonics of θ', shared out over a grid of frequencies


@Kernel
def _spectral_lines(times: Array, widths: Array, periods: Array, frequencies: Array) -> Array:
    """The amplitude of harmonic n is (4/T) ∫ sin(2πn t/T) dθ over the half cycle from one turning point."""
    lines, spacing = np.zeros((periods.size, frequencies.size)), frequencies[1] - frequencies[0]
    for orbit in range(periods.size):
        fundamental = 2 * math.pi / periods[orbit]
        sine, twice_cosine = np.sin(fundamental * times[orbit]), 2 * np.cos(fundamental * times[orbit])
        previous = np.zeros(sine.size)
        for harmonic in range(1, min(MOST_HARMONICS, int(frequencies[-1] / fundamental)) + 1):
            total = 0.0
            for node in range(sine.size):
                total += sine[node] * widths[orbit, node]
                sine[node], previous[node] = twice_cosine[node] * sine[node] - previous[node], sine[node]
            place = (harmonic * fundamental - frequencies[0]) / spacing
            if 0 <= place < frequencies.size - 1:
                power, below = (4 / periods[orbit] * total) ** 2, int(place)
                lines[orbit, below] += power * (below + 1 - place)
                lines[orbit, below + 1] += power * (place - below)
    return lines


def strongest_restoring(bed: Foundation) -> float:
    """The steady push, as an angular acceleration, that topples the block."""
    return float(restoring(bed, np.geomspace(uplift_rotation(bed), critical_rotation(bed), 400)).max())


def orbits(bed: Foundation, push: float, count: int, frequencies: Array) -> Orbits:
    """`push` is an angular acceleration, below `strongest_restoring`."""

    def energy(rotation: Array) -> Array:
        return potential(bed, np.abs(rotation)) - push * rotation

    lift, critical = uplift_rotation(bed), critical_rotation(bed)
    bottom, brink = 0.0, critical
    if push:
        tilts = np.geomspace(lift / 100, critical, 4000)
        held = tilts[restoring(bed, tilts) > push]
        bottom, brink = held[0], held[-1]
    # Orbits crowd at both ends: near the bottom the period changes fastest, and near the brink the block leaves.
    right = (
        bottom
        + (brink - bottom) * NEAR_SEPARATRIX * np.sin(math.pi / 2 * (np.arange(1, count + 1) / count) ** 1.75) ** 2
    )
    level, left, inside = energy(right), np.full(count, -critical), np.full(count, bottom)
    for _ in range(45):
        middle = (left + inside) / 2
        outside = energy(middle) > level
        left, inside = np.where(outside, middle, left), np.where(outside, inside, middle)

    # Cosine spacing on each stretch takes out the singularity at the turning points.
    ends = np.stack([inside, np.clip(-lift, inside, right), np.clip(lift, inside, right), right], axis=1)
    angle, half = (np.arange(NODES) + 0.5) * math.pi / NODES, np.diff(ends)[:, :, None] / 2
    rotation = (ends[:, :-1, None] + half * (1 - np.cos(angle))).reshape(count, -1)
    widths = (half * np.sin(angle) * math.pi / NODES).reshape(count, -1)
    speed = np.sqrt(2 * np.maximum(level[:, None] - energy(rotation), 1e-14 * level[:, None] ** 2 + 1e-30))
    durations = widths / speed
    period = 2 * durations.sum(axis=1)
    return Orbits(
        period=period,
        action=2 * (speed * widths).sum(axis=1),
        loss=2 * (damping(bed, np.abs(rotation)) * speed * widths).sum(axis=1),
        lines=_spectral_lines(np.cumsum(durations, axis=1) - durations / 2, widths, period, frequencies),
    )
