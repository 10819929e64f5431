"""The older layout of AFAD (Türkiye): a short header, then one column for each component."""

import re

from rockspec.errors import InputError
from rockspec.files.records.channel import Channel
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.lines import NUMBER, Lines, acceleration_unit, sample_count, to_number, truncated

NAME = "AFAD"
_WITHIN = 40


def recognises(lines: Lines) -> bool:
    return bool(lines.search(r"\A *STRONG GROUND MOTION RECORDS OF T", 1))


def read(lines: Lines) -> list[Channel]:
    count = sample_count(lines.require(r"^NUMBER OF DATA *: *(\d+)", "the number of data", _WITHIN)[1])
    step = lines.require(rf"^SAMPLING INTERVAL \(sec\) *: *({NUMBER}) *$", "the sampling interval", _WITHIN)[1]
    peaks = lines.require(r"PGA VALUES *\(([^)]+)\) *:(.*)", "the unit", _WITHIN)
    heading = lines.require(r"^[ \t]*(?:[NSEWUD]-[NSEWUD][ \t]*)+$", "the names of the columns", _WITHIN)
    names = heading[0].split()
    columns = lines.columns(lines.head(_WITHIN).count("\n", 0, heading.end()) + 1, len(names))
    if columns.shape[1] < count:
        raise truncated(lines.last, f"the rows end after {columns.shape[1]:,} of {count:,}")
    if columns.shape[1] > count:
        raise InputError(f"line {lines.last}: there are {columns.shape[1]:,} rows, but the header announces {count:,}")
    stated = dict(re.findall(rf"\((\S+)\) *({NUMBER})", peaks[2]))
    unit, time_step = acceleration_unit(peaks[1]), to_number(step, lines.first)
    return [
        Channel(name, values, unit, time_step, is_vertical(name), stated.get(name))
        for name, values in zip(names, columns, strict=True)
    ]
