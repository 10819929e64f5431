"""Uncorrected records (volume 1) of CSMIP, BHRC and USC: 13 lines of text, 14 of numbers, then the samples."""

import re

import numpy as np

from rockspec.errors import InputError
from rockspec.files.headers import split_factor
from rockspec.files.records.channel import Channel
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.lines import NUMBER, Lines, acceleration_unit, sample_count, to_number, truncated
from rockspec.units import Array

NAME = "Volume 1 (CSMIP, BHRC, USC)"
_OPENING = r" *(\* *VOL1\w* FILE|(FILE +\d+ +OF +)?UNCORRECTED ACCELEROGRAM)"
_TEXT, _HEADER = 13, 27
_EVEN = rf"^ *(\d+) +Accelerogram points at +({NUMBER}) +pts/sec +in units of +(\S+).*?(?:\(\d+[fe](\d\d?)\.|$)"
_RATE_LINE = 21  # BHRC's real header has the samples a second first on this line
_PAIR_WIDTH = 7


def recognises(lines: Lines) -> bool:
    return bool(lines.search(rf"\A{_OPENING}", 1))


def read(lines: Lines) -> list[Channel]:
    return [_channel(block, index) for index, block in enumerate(lines.blocks(_OPENING), 1)]


def _channel(block: Lines, index: int) -> Channel:
    name = block.optional(r"^ *(?:chan +\d+:|comp\b) *(\S+(?: deg\b)?)", _TEXT) or str(index)
    notes: tuple[str, ...] = ()
    vertical = is_vertical(name)
    if even := block.search(_EVEN, _HEADER + 3):
        start = block.head(_HEADER + 3).count("\n", 0, even.end()) + 1
        values, _ = block.numbers(start, sample_count(even[1]), int(even[4] or 9))
        spelling, step = even[3], _step(to_number(even[2], block.first + start - 1))
    else:
        count = sample_count(block.require(r"NO\. OF POINTS *= *(\d+)", "the number of points", _TEXT)[1])
        spelling = block.require(r"UNITS.* ARE SEC\w* AND +(\S+)", "the unit", _TEXT)[1].rstrip(".")
        if block.search(r"\A *\* *VOL1", 1):
            values, step = _even_samples(block, count)
            vertical = {"V": True, "L": False, "T": False}.get(name[0].upper(), vertical)
        else:
            values, step = _resampled(block, count)
            notes = (f"the samples are unevenly spaced, and were interpolated at {step:g} s",)
    unit, factor = split_factor(spelling, "acceleration")
    return Channel(name, values * factor, acceleration_unit(unit), step, vertical, notes=notes, uncorrected=True)


def _step(rate: float) -> float:
    if rate <= 0:
        raise InputError("the header's sampling rate is not positive")
    return 1 / rate


def _even_samples(block: Lines, count: int) -> tuple[Array, float]:
    step = _step(block.numbers(_RATE_LINE, 1)[0][0])
    length = to_number(block.require(rf"DURATION *= *({NUMBER})", "the duration", _TEXT)[1], block.first)
    if abs(step * count - length) > 0.01 * length + step:
        raise InputError(f"the header's time step of {step:g} s does not fit {count:,} samples in {length:g} s")
    values, end = block.numbers(_HEADER, count)
    if not any(line.startswith("/&") for line in block.lines[end : end + 3]):
        raise truncated(block.last, f"there is no end mark after the {count:,} values")
    return values, float(step)


def _resampled(block: Lines, count: int) -> tuple[Array, float]:
    """Records from film are pairs of time and value, as they were digitised. The new step keeps their peaks."""
    width = _PAIR_WIDTH if re.match(r"(.{3}\.\d{3}){2}", block.line(_HEADER)) else None
    times, values = block.numbers(_HEADER, 2 * count, width)[0].reshape(-1, 2).T
    steps = np.diff(times)
    if steps.min() < 0 or np.median(steps) <= 0:
        raise InputError(f"the times of the channel from line {block.first} do not rise")
    step = next((step for step in (0.005, 0.002) if step <= np.median(steps) / 2), 0.001)
    size = sample_count(int((times[-1] - times[0]) / step + 1e-6) + 1)
    return np.interp(times[0] + step * np.arange(size), times, values), step
