"""Results as CSV, in SI or US units with the unit in each heading, and the folder that holds them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import cast

import attrs
import numpy as np

from rockspec.declaring.encoding import encode, is_encoded_quantity
from rockspec.display import US_UNITS, in_us_units, reworded
from rockspec.errors import InputError
from rockspec.files.leftovers import clear
from rockspec.files.output import write_files
from rockspec.files.spreadsheets import Row, slug
from rockspec.units import Quantity, is_quantity, unit_text

MANIFEST = ".rockspec-files"  # what the last run wrote, so that the next leaves none of it behind


def _scalars(data: object, prefix: str = "") -> Iterator[tuple[str, object]]:
    assert isinstance(data, dict)
    for name, value in data.items():
        if is_encoded_quantity(value):
            if not isinstance(value["value"], list):
                yield f"{prefix}{name} [{value['unit']}]", value["value"]
        elif isinstance(value, dict):
            yield from _scalars(value, f"{prefix}{name}.")
        elif not isinstance(value, list):
            yield prefix + name, value


def scalars(result: object) -> Row:
    """Every stored figure and word of a result that is not in a list, by its dotted name."""
    return dict(_scalars(encode(result)))


@cache
def _customary(heading: str) -> tuple[str, float]:
    """A heading such as `slide [m]` in US units, and the factor on its values."""
    name, bracket, unit = heading.removesuffix("]").rpartition(" [")
    if not bracket or unit.replace("m*N", "N*m") not in US_UNITS:
        return heading, 1.0
    converted = Quantity(1.0, unit).to(US_UNITS[unit.replace("m*N", "N*m")][0])
    return f"{name} [{unit_text(converted.units)}]", converted.magnitude


def in_users_units(row: Row) -> Row:
    if not in_us_units():
        return row
    converted: Row = {}
    for heading, value in row.items():
        own, factor = _customary(heading)
        if isinstance(value, str) and heading.endswith(("reason", "next_step")):
            value = reworded(value)
        converted[own] = value * factor if own != heading and isinstance(value, float | int | np.ndarray) else value
    return converted


def _columns(arrays: object) -> Iterator[tuple[str, Quantity]]:
    for field in attrs.fields(cast("type[attrs.AttrsInstance]", type(arrays))):
        values = getattr(arrays, field.name)
        if isinstance(values, Mapping):
            for number, (name, column) in enumerate(values.items(), 1):
                yield f"{field.name.removesuffix('s')} {slug(name)} {number}", column
        elif values is not None and not field.metadata.get("events"):
            yield field.name, values


def arrays_csv(arrays: object) -> str:
    """The fields of an attrs class as columns."""
    columns = in_users_units(
        {
            f"{name} [{unit_text(values.units)}]" if is_quantity(values) else name: (
                values.magnitude if is_quantity(values) else values
            )
            for name, values in _columns(arrays)
        }
    )
    heading = ",".join(columns)
    values = np.column_stack([np.asarray(column) for column in columns.values()]) + 0.0  # no negative zeros
    line = ",".join(["%.9g"] * len(columns)) + "\r\n"
    return heading + "\r\n" + (line * len(values)) % tuple(values.ravel().tolist())


def write_folder(folder: Path, files: Iterable[tuple[str, str | bytes]]) -> list[Path]:
    """Write the files, then remove those of an earlier run that this one did not replace."""
    earlier: list[str] = []
    with suppress(OSError, UnicodeError):
        earlier = (folder / MANIFEST).read_text(encoding="utf-8").split()
    by_folded: dict[str, str] = {}

    def contents() -> Iterator[tuple[Path, str | bytes]]:
        for name, content in files:
            if name.casefold() in by_folded:
                raise InputError(f"{by_folded[name.casefold()]} and {name} would be one file on Windows and macOS")
            by_folded[name.casefold()] = name
            yield folder / name, content
        yield folder / MANIFEST, "\n".join(by_folded.values()) + "\n"

    written = write_files(contents())
    for name in set(earlier) - set(by_folded.values()):
        if re.fullmatch(r"(\w+/)?[\w-]+\.(csv|html|xml|xlsx|pdf)", name):
            with suppress(OSError):
                twin = by_folded.get(name.casefold())  # where letter case does not count, this is the new file
                if twin is None or not (folder / name).samefile(folder / twin):
                    (folder / name).unlink()
    with suppress(OSError):
        for inner in folder.iterdir():  # a killed run may have written tables that this one has not
            if inner.is_dir() and not inner.is_symlink():
                clear(inner)
    return written[:-1]
