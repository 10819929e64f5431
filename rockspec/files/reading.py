"""The public ways to read motions and hazard curves without running a case."""

import logging
import os
from collections.abc import Iterable
from typing import NamedTuple

import attrs

from rockspec.errors import located
from rockspec.files.hazard import HazardFiles
from rockspec.files.matrices import AnySystem, load_system
from rockspec.files.records import read_suite
from rockspec.files.records.channel import Settings
from rockspec.files.records.processing import process
from rockspec.files.records.record import Component
from rockspec.files.records.sources import find, read_source
from rockspec.files.records.suite import warnings_of
from rockspec.model.hazard import Hazard, HazardFile, HazardTable, PowerLaw
from rockspec.model.motions.base import GroundMotion
from rockspec.model.motions.processing import Processing
from rockspec.model.motions.pulses import Pulse
from rockspec.model.motions.records import Accelerogram, RecordFile
from rockspec.units import Quantity

_log = logging.getLogger("rockspec")


class Channels(NamedTuple):
    """Every channel at a path, each with the steps of its processing."""

    components: list[tuple[Component, tuple[str, ...]]]
    formats: list[str]
    warnings: list[str]


def read_channels(file: RecordFile, processing: Processing | None = None) -> Channels:
    """Where the path stands for several records, each channel's name starts with its record's."""
    settings = Settings(file.unit, file.time_step, file.layout, file.sheet)
    contents = [read_source(source, settings) for source in find(file.path)]
    records = [record for content in contents for record in content.records]
    found = Channels([], list(dict.fromkeys(record.format for record in records)), [])
    found.warnings.extend(warning for content in contents for warning in content.warnings)
    for record in records:
        for component in record.components:
            name = component.motion.name if len(records) == 1 else f"{record.name}:{component.motion.name}"
            with located("processing"):
                motion, steps = process(attrs.evolve(component.motion, name=name), processing)
            found.components.append((component._replace(motion=motion), steps))
            found.warnings.extend(f"{name}: {warning}" for warning in warnings_of(component, processing))
    return found


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _log.warning("%s", warning)


def read_record(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    time_step: Quantity | None = None,
    layout: str | None = None,
    sheet: str | None = None,
) -> tuple[Accelerogram, ...]:
    """Every channel of a record file, vertical ones too."""
    channels = read_channels(
        RecordFile(path=os.fspath(path), unit=unit, time_step=time_step, layout=layout, sheet=sheet)
    )
    _warn(channels.warnings)
    return tuple(component.motion for component, _ in channels.components)


def read_motions(ground_motion: GroundMotion) -> tuple[Accelerogram | Pulse, ...]:
    """The motions that a ground motion stands for, as a run would use them.

    For a stochastic model that is the record which it names, if any; `rockspec.sample` draws from the model.
    """
    suite = read_suite(ground_motion)
    _warn(suite.warnings)
    return suite.motions


def read_hazard(hazard: Hazard) -> HazardTable | PowerLaw:
    """The curve that a hazard stands for, as a run would use it."""
    if not isinstance(hazard, HazardFile):
        return hazard
    found = HazardFiles().curve(hazard)
    _warn(found.warnings)
    return found.table


def read_system(system: AnySystem) -> AnySystem:
    """A system with the files that it names read in, as a solver takes it."""
    return load_system(system)[0]
