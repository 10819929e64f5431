"""Joins each horizontal channel with the other components of its record."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

import attrs
import numpy as np

from rockspec.errors import InputError, listing
from rockspec.files.records.record import Component, Record
from rockspec.model.motions.records import Accelerogram
from rockspec.units import Quantity, value_in

_DIRECTION = re.compile(
    r"(?<![a-z])(?:[hb][nglh][enz123]|n-?s|e-?w|u-?d|up|dn|dwn|down|vert\w*|[hv]\d?|[enzxylt])\d?(?![a-z])"
)


def station_of(record: Record, folder: str) -> tuple[str, str]:
    """What the files of one recording have in common: PEER's number, or else the name without its direction."""
    path = PurePosixPath(record.name.casefold())
    if len(record.components) > 1:
        return folder, str(path)
    if number := re.match(r"rsn\d+", path.name):
        return folder, number[0]
    name = path.name.replace(record.components[0].motion.name.casefold(), "*") if path.suffix else path.name
    return folder, str(path.with_name(_DIRECTION.sub("*", path.name if name.startswith("*") else name)))


def partner(own: Component, recording: Sequence[Component], *, vertical: bool) -> Component:
    """The one vertical channel, made positive upwards, or the one other horizontal one."""
    found = [part for part in recording if part is not own and bool(part.vertical) == vertical]
    if len(found) != 1:
        which, name = ("vertical", "vertical") if vertical else ("second horizontal", "across")
        there = listing(repr(part.motion.name) for part in found) if found else "none"
        raise InputError(
            f"needs one {which} channel, and there {'are' if found else 'is'} {there}; list its file too, or name it "
            f"as in {{ path = ..., {name} = ... }}"
        )
    motion = found[0].motion
    if found[0].downward:
        upward = attrs.evolve(motion, name=f"{motion.name}, reversed", acceleration=-motion.acceleration)
        return found[0]._replace(motion=upward, downward=False)
    return found[0]


def joined(motion: Accelerogram, across: Accelerogram | None, vertical: Accelerogram | None) -> Accelerogram:
    """Components start together. A shorter one ends with still ground."""
    parts = {"acceleration": motion, "across": across, "vertical": vertical}
    given = {name: part for name, part in parts.items() if part is not None}
    step, size = value_in(motion.time_step, "s"), max(part.acceleration.size for part in given.values())
    for part in given.values():
        if abs(value_in(part.time_step, "s") - step) > 1e-6 * step:
            raise InputError(f"its components have time steps of {step:g} and {value_in(part.time_step, 's'):g} s")
    values = {name: part.acceleration for name, part in given.items()}
    return attrs.evolve(
        motion, **{name: Quantity(np.pad(a.magnitude, (0, size - a.size)), a.units) for name, a in values.items()}
    )
