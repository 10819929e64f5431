"""The Central Weather Administration of Taiwan (CWB): a header of `#` lines, then time and three components."""

import re

from rockspec.errors import InputError
from rockspec.files.records.channel import Channel
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.lines import NUMBER, Lines, acceleration_unit, to_number, truncated
from rockspec.files.records.time_steps import even_step

NAME = "CWB"
_WITHIN = 60


def recognises(lines: Lines) -> bool:
    return bool(lines.search(r"^#DataSequence *:", _WITHIN) and lines.search(r"^#AmplitudeUnit *:", _WITHIN))


def read(lines: Lines) -> list[Channel]:
    sequence = lines.require(r"^#DataSequence *: *Time\b(.*)", "the order of the columns", _WITHIN)
    components = re.findall(r"(\w+) *(?:\(([-+])\))?", sequence[1])
    unit = acceleration_unit(lines.require(r"^#AmplitudeUnit *: *([^\s.]+)", "the unit", _WITHIN)[1])
    rate = to_number(lines.require(rf"^#SampleRate\S* *({NUMBER})", "the sampling rate", _WITHIN)[1], lines.first)
    start = 1 + max(position for position, line in enumerate(lines.lines[:_WITHIN]) if line.startswith("#"))
    times, *columns = lines.columns(start, 1 + len(components))
    length = to_number(lines.optional(rf"^#RecordLength\S* *({NUMBER})", _WITHIN) or "0", lines.first)
    if times.size < max((length - 1) * rate, 2):  # the length is rounded to seconds
        raise truncated(lines.last, f"the rows end after {times.size:,} of {length * rate:,.0f}")
    step = even_step(times, range(lines.first + start, lines.last + 1))
    if abs(step * rate - 1) > 0.01:
        raise InputError(f"the header's sampling rate is {rate:g} Hz, but the times are {step:g} s apart")
    return [
        Channel(name, values, unit, 1 / rate, is_vertical(name), downward=sign == "-")
        for (name, sign), values in zip(components, columns, strict=True)
    ]
