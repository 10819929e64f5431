"""The CSV files of K-NET and KiK-net: values in gal that still hold the offsets which the header states."""

import re

from rockspec.declaring.keys import MOST_SAMPLES
from rockspec.errors import InputError
from rockspec.files.records.channel import Channel
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.formats.knet import KIK_NET, sensor_notes
from rockspec.files.records.lines import NUMBER, Lines, acceleration_unit, to_number, truncated
from rockspec.files.records.time_steps import even_step
from rockspec.files.tables import read_table

NAME = "K-NET CSV"
_WITHIN = 40


def recognises(lines: Lines) -> bool:
    return bool(lines.search(r"\A#K(-NET|iK-net) CSV", 1))


def read(lines: Lines) -> list[Channel]:
    lines.require(r"^#Time,RelativeTime\(s\),", "the names of the columns", _WITHIN)
    text = "\n" * (lines.first - 1) + "\n".join(lines.lines)
    table = read_table(text, most_rows=MOST_SAMPLES, heading=r"^#Time,RelativeTime")
    rate = to_number(
        lines.require(rf"^#SamplingFreq.*\n#({NUMBER})", "the sampling frequency", _WITHIN)[1], lines.first
    )
    length = to_number(lines.require(rf"^#DurationTime.*\n#({NUMBER})", "the duration", _WITHIN)[1], lines.first)
    if len(table.rows) < max(round(length * rate), 2):
        raise truncated(lines.last, f"the rows end after {len(table.rows):,} of {length * rate:,.0f}")
    step = even_step(table.column(1), table.lines)
    if abs(step * rate - 1) > 0.01:
        raise InputError(f"the header's sampling frequency is {rate:g} Hz, but the times are {step:g} s apart")
    columns = table.numeric[2:]
    offsets = re.findall(NUMBER, lines.require(r"^#Offset.*\n#.*\n#(.*)", "the offsets", _WITHIN)[1])
    if len(offsets) != len(columns):
        raise InputError(f"the header gives {len(offsets)} offsets for {len(columns)} channels")
    channels = []
    for column, offset in zip(columns, offsets, strict=True):
        direction, _, unit = table.heading(column).rstrip(")").partition("(")
        name = KIK_NET.get(direction, direction)
        values = table.column(column) - to_number(offset, lines.first)
        channels.append(
            Channel(name, values, acceleration_unit(unit), 1 / rate, is_vertical(name), notes=sensor_notes(direction))
        )
    return channels
