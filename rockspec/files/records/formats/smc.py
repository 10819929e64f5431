"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then values in cm/s²."""

import math

from rockspec.errors import InputError
from rockspec.files.records.channel import Channel, not_acceleration, oriented
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.lines import Lines, sample_count

NAME = "USGS SMC"
_CONTENT = r"\A *\d +(UNKNOWN|(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER)"
# Positions in the integer and real headers, from 0.
_ANGLE_FROM_UP, _COMMENT_LINES, _SAMPLES = 12, 15, 16
_SAMPLES_A_SECOND = 1
_NO_REAL = 1e38


def recognises(lines: Lines) -> bool:
    return bool(lines.search(_CONTENT, 1))


def read(lines: Lines) -> list[Channel]:
    content = lines.require(_CONTENT, "what it holds", 1)[1]
    if "ACCELEROGRAM" not in content.upper():
        raise not_acceleration(content)
    integers, position = lines.numbers(11, 48, 10)
    reals, position = lines.numbers(position, 50, 15, limit=math.inf)
    if not 0 < reals[_SAMPLES_A_SECOND] < _NO_REAL:
        raise InputError("the header gives no sampling rate, so the time steps are uneven; use the corrected record")
    values, _ = lines.numbers(position + max(int(integers[_COMMENT_LINES]), 0), sample_count(integers[_SAMPLES]), 10)
    name = lines.optional(r"component *= *(\S+)", 11) or "1"
    notes = ("the record is uncorrected",) if content.upper().startswith("UN") else ()
    channel = Channel(name, values, "cm/s^2", float(1 / reals[_SAMPLES_A_SECOND]), is_vertical(name), notes=notes)
    return [oriented(channel, integers[_ANGLE_FROM_UP])]
