"""MATLAB files, through SciPy. Vectors and matrices hold the samples; scalars and texts may give step and unit."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping

import numpy as np

from rockspec.errors import InputError, listing
from rockspec.files.records.channel import Channel, NotAccelerationError, Settings
from rockspec.files.records.columns import channels_of, refuse_spectrum
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.headings import is_time
from rockspec.files.records.layouts import Grid
from rockspec.files.records.preamble import read_preamble
from rockspec.files.text import MEGABYTE
from rockspec.units import LARGEST_MAGNITUDE, Array

NAME = "MATLAB"
LARGEST_UNPACKED = 200 * MEGABYTE
LEAST_SAMPLES = 10  # a shorter vector is a setting
_HEADER, _COMPRESSED = 128, 15


def recognises(data: bytes, name: str) -> bool:
    """Version 4 has no mark of its own."""
    return (data.startswith(b"MATLAB") and b"MAT-file" in data[:40]) or (
        name.lower().endswith(".mat") and 0 in data[:4]
    )


def _check_unpacked_size(data: bytes) -> None:
    order = ">" if data[_HEADER - 2 : _HEADER] == b"MI" else "<"
    position, left = _HEADER, LARGEST_UNPACKED
    while data.startswith(b"MATLAB") and position + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        position += 8 + size
        if kind == _COMPRESSED:
            left -= len(zlib.decompressobj().decompress(data[position - size : position], left + 1))
        if left < 0:
            raise InputError(f"the file unpacks to more than {LARGEST_UNPACKED // MEGABYTE} MB")


def _variables(data: bytes) -> dict[str, object]:
    from scipy import io as scipy_io  # slow to import

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("this is a MATLAB file of version 7.3; save it with the option -v7")
    try:
        _check_unpacked_size(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about variables that it skips
            return dict(_flat(scipy_io.loadmat(io.BytesIO(data), simplify_cells=True), ""))
    except InputError:
        raise
    except Exception as error:  # SciPy passes on whatever a damaged file causes
        raise InputError(f"cannot be read as a MATLAB file: {error}") from None


def _flat(variables: Mapping[str, object], prefix: str) -> Iterator[tuple[str, object]]:
    """The fields of a structure count as variables."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def _grid(arrays: dict[str, Array]) -> Grid:
    """Arrays of one length, side by side."""
    names, labels = [], []
    for name, array in arrays.items():
        if not (np.abs(array) <= LARGEST_MAGNITUDE).all():
            raise InputError(f"the variable {name} holds a value that is not a finite number")
        field, width = name.rpartition(".")[2], array.shape[1]
        names += [field] if width == 1 else [""] * width
        labels += [name] if width == 1 else [f"{name} column {column + 1}" for column in range(width)]
    values = np.column_stack(list(arrays.values()))
    return Grid(values, names, labels, range(1, len(values) + 1))


def _owner(name: str) -> str:
    """The structure that holds a variable, with its dot; empty at the top."""
    return name[: name.rfind(".") + 1]


def _lines(owner: str, owners: set[str], variables: dict[str, object]) -> list[str]:
    """The settings of one structure: its own, and those that belong to no other structure with samples."""
    settings = {}
    for name in sorted(variables, key=lambda name: name.startswith(owner) * len(_owner(name))):
        is_foreign = any(name.startswith(other) and not owner.startswith(other) for other in owners)
        if isinstance(variables[name], str | int | float) and not is_foreign:
            shared = name if not owner.startswith(_owner(name)) else name.rpartition(".")[2]
            settings[shared] = f"{name.rpartition('.')[2]} = {variables[name]}"
    directions = [part for part in owner.split(".") if is_vertical(part) is not None]
    return [*settings.values(), *(f"component = {part}" for part in directions)]


def read(data: bytes, settings: Settings) -> list[Channel]:
    variables = _variables(data)
    groups: dict[tuple[str, int], dict[str, Array]] = {}
    times: dict[str, Array] = {}
    for name, value in variables.items():
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.ndim in (1, 2):
            array = np.atleast_2d(value).astype(np.float64)
            array = array if array.shape[0] > array.shape[1] else array.T
            if len(array) >= LEAST_SAMPLES:
                groups.setdefault((_owner(name), len(array)), {})[name] = array
    if not groups:
        raise InputError(f"no variable is a vector or matrix of samples; there are: {listing(variables) or 'none'}")
    # Times that stand alone serve each structure that has none.
    for key, arrays in list(groups.items()):
        if len(groups) > 1 and all(is_time(name.rpartition(".")[2]) and arrays[name].shape[1] == 1 for name in arrays):
            times |= groups.pop(key)
    owners = {owner for owner, _ in groups}
    channels: list[Channel] = []
    for (owner, length), arrays in groups.items():
        has_times = any(is_time(name.rpartition(".")[2]) for name in arrays)
        shared = {name: array for name, array in times.items() if len(array) == length and not has_times}
        grid, preamble = _grid(shared | arrays), read_preamble(_lines(owner, owners, variables))
        try:
            refuse_spectrum(grid, preamble, settings)
            channels += channels_of(grid, preamble, settings)
        except NotAccelerationError:
            if len(groups) == 1:
                raise
    return channels
