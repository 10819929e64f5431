"""Accelerograms as files that other programs, and rockspec, can read."""

import os
from pathlib import Path

from rockspec.errors import InputError
from rockspec.files.output import write_files
from rockspec.model.motions.records import Accelerogram
from rockspec.units import GRAVITY, array_in, value_in


def _in_g(motion: Accelerogram) -> list[float]:
    """Without values so small that their exponent would take three digits."""
    return [
        value if abs(value) > 1e-30 else 0.0 for value in (array_in(motion.acceleration, "m/s^2") / GRAVITY).tolist()
    ]


def to_at2(motion: Accelerogram) -> str:
    fields = [f"{value:15.7E}" for value in _in_g(motion)]
    name = "".join(letter for letter in motion.name if letter.isalnum() or letter in " -_/.")
    header = [
        "WRITTEN BY ROCKSPEC IN THE LAYOUT OF A PEER RECORD",
        f"{name}, {'UP' if name.endswith(' UP') else 'H1'}",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS={len(fields):7}, DT= {value_in(motion.time_step, 's'):.10g} SEC,",
    ]
    return "\n".join([*header, *("".join(fields[at : at + 5]) for at in range(0, len(fields), 5)), ""])


def to_csv(motion: Accelerogram) -> str:
    step = value_in(motion.time_step, "s")
    return "time (s),acceleration (g)\n" + "".join(f"{at * step:.10g},{g:.7e}\n" for at, g in enumerate(_in_g(motion)))


WRITERS = {"at2": to_at2, "csv": to_csv}


def apart(motion: Accelerogram) -> dict[str, Accelerogram]:
    """Each component as a motion of its own, by what its file's name ends in."""
    parts = {"H1": motion.acceleration, "H2": motion.across, "UP": motion.vertical}
    if motion.across is None and motion.vertical is None:
        return {"": motion}
    return {
        f"-{mark}": Accelerogram(name=f"{motion.name} {mark}", time_step=motion.time_step, acceleration=values)
        for mark, values in parts.items()
        if values is not None
    }


def write_record(motion: Accelerogram, path: str | os.PathLike[str]) -> None:
    """Write a motion's first component in g, as PEER AT2 or CSV according to the path's ending."""
    writer = WRITERS.get(Path(path).suffix[1:].lower())
    if writer is None:
        raise InputError(f"{path}: the name must end in .AT2 or .csv")
    write_files([(Path(path), writer(motion))])
