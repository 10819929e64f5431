"""From the spec of a stochastic motion to a process that can be drawn from."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import attrs

from rockspec.errors import InputError, listing, located
from rockspec.files.reading import read_motions
from rockspec.model.analyses.time_history import TimeHistory
from rockspec.model.motions.near_fault import NearFault
from rockspec.model.motions.pulse_plus_noise import PulsePlusNoise
from rockspec.model.motions.records import Accelerogram
from rockspec.model.motions.segmented import Segmented
from rockspec.model.motions.spectrum_compatible import SpectrumCompatible
from rockspec.model.motions.stochastic import STOCHASTIC_KINDS, StochasticMotion
from rockspec.units import Quantity
from rockspec_solvers.motions import (
    NearFaultProcess,
    PulsePlusNoiseProcess,
    SegmentedProcess,
    SpectrumCompatibleProcess,
    fit_pulse_plus_noise,
    fit_segmented,
)
from rockspec_solvers.motions.synthesis import drawn

_PROCESSES: dict[type, Callable[..., Any]] = {PulsePlusNoise: PulsePlusNoiseProcess, Segmented: SegmentedProcess}
FITS: dict[str, Callable[..., Any]] = {PulsePlusNoise.kind: fit_pulse_plus_noise, Segmented.kind: fit_segmented}


class Model(NamedTuple):
    """A stochastic motion that is ready to use, and how well it meets its spectrum or its record."""

    process: Any = None
    summary: Any = None
    warnings: tuple[str, ...] = ()


@lru_cache(maxsize=4)
def model_of(spec: StochasticMotion, *record: Any) -> Model:
    """Kept, because a study often runs many cases on one model."""
    if isinstance(spec, SpectrumCompatible):
        process = SpectrumCompatibleProcess(spec, *record)
        return Model(process, process.summary, process.warnings)
    if isinstance(spec, NearFault):
        near = NearFaultProcess(spec)
        return Model(near, None, near.warnings)
    if not record:
        return Model(_PROCESSES[type(spec)](spec))
    fit = FITS[spec.kind](*record)
    return Model(_PROCESSES[type(spec)](attrs.evolve(fit.model, azimuth=spec.azimuth)), fit, fit.warnings)


def sample(ground_motion: StochasticMotion, count: int = 1, *, seed: int = 0) -> tuple[Accelerogram, ...]:
    """Motions drawn from a stochastic model: those that an analysis with this seed would run first."""
    if not isinstance(ground_motion, StochasticMotion):
        raise InputError(f"only a stochastic model can be sampled: {listing(STOCHASTIC_KINDS)}", "ground_motion")
    TimeHistory(samples=count, seed=seed)  # checks both
    with located("ground_motion"):
        process = model_of(ground_motion, *read_motions(ground_motion)).process
    return tuple(
        Accelerogram(
            name=name,
            time_step=Quantity(step, "s"),
            acceleration=Quantity(values, "m/s^2"),
            across=None if others.across is None else Quantity(others.across, "m/s^2"),
            vertical=None if others.vertical is None else Quantity(others.vertical, "m/s^2"),
            azimuth=ground_motion.azimuth,
        )
        for name, step, values, others in drawn(process, seed, count)
    )
