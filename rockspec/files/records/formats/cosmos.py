"""COSMOS format 1.20: V2c, and V1c in physical units."""

import math
import re

import numpy as np

from rockspec.errors import InputError, quoted
from rockspec.files.records.channel import Channel, not_acceleration, oriented
from rockspec.files.records.directions import is_downward, is_vertical
from rockspec.files.records.lines import NUMBER, Lines, acceleration_unit, sample_count, to_number, truncated
from rockspec.units import Array

NAME = "COSMOS V2c"
_OPENING = r".*\(Format v0?1\.\d+ with +(\d+) text lines\)"
_FORMAT = r"Format *= *\( *\d*[IFEG]([1-9]\d?)"
# Positions in the integer and real headers, from 0.
_AZIMUTH, _STEP_IN_MILLISECONDS = 53, 61
# Orientation codes, as angles from upwards. 1 to 360 are azimuths; the codes from 500 are horizontal too.
_FROM_UP = {400: 0, 401: 180} | dict.fromkeys((*range(1, 361), 500, 501, 600, 601, 700, 701), 90)
_VERTICAL_OF_UNKNOWN_SENSE = 402


def recognises(lines: Lines) -> bool:
    return bool(lines.search(_OPENING, 1))


def read(lines: Lines) -> list[Channel]:
    blocks = [block for block in lines.blocks(_OPENING) if block.search(r"\A *(un)?corrected accel", 1)]
    if not blocks:
        raise not_acceleration(lines.line(0).partition("(")[0])
    return [_channel(block, index) for index, block in enumerate(blocks, 1)]


def _announced(block: Lines, position: int, pattern: str) -> re.Match[str]:
    match = re.search(pattern, block.line(position), re.IGNORECASE)
    if match is None:
        raise InputError(
            f"line {block.first + position}: {quoted(block.line(position))} does not fit the COSMOS format"
        )
    return match


def _header(block: Lines, position: int, least: int) -> tuple[Array, int]:
    match = _announced(block, position, rf"(\d+) +\w+-header values.*{_FORMAT}")
    return block.numbers(position + 1, max(int(match[1]), least), int(match[2]), limit=math.inf)


def _channel(block: Lines, index: int) -> Channel:
    integers, position = _header(block, int(block.require(_OPENING, "its length", 1)[1]), _AZIMUTH + 1)
    reals, position = _header(block, position, _STEP_IN_MILLISECONDS + 1)
    position += 1 + int(_announced(block, position, r"(\d+) +Comment")[1])
    data = _announced(block, position, rf"(\d+) .*approx +({NUMBER}) +sec.*units *= *(micro.g|[^\s(,]+).*{_FORMAT}")
    values, end = block.numbers(position + 1, sample_count(data[1]), int(data[4]))
    if not any(re.match(r"\s*(/&|\W*end.of.data)", line[:80], re.IGNORECASE) for line in block.lines[end : end + 3]):
        raise truncated(block.last, f"channel {index} has no end mark after its {values.size:,} values")
    nulls = re.findall(NUMBER, block.optional(r"^Values used when[^:\n]*:(.*)", position) or "-999")
    if (missing := np.flatnonzero(np.isin(values, [to_number(null, block.first, math.inf) for null in nulls]))).size:
        line = block.first + position + 1 + missing[0] // max(len(block.line(position + 1).rstrip()) // int(data[4]), 1)
        raise InputError(f"line {line}: {values[missing[0]]:g} marks a missing value; there is a gap")

    step, length = reals[_STEP_IN_MILLISECONDS] / 1000, float(data[2].upper().replace("D", "E"))
    if not abs(step * values.size - length) <= 1.5 + 0.02 * length:
        raise InputError(f"the header's time step of {step:g} s does not fit {values.size:,} samples in {length:g} s")
    code = block.optional(r"<SCNL> *[^.\s]*\.(\w+)", position)
    label = block.optional(r"^Sta Cha[n:][^:\n]*: *([^\s(]+(?: deg\b)?)", position)
    by_name = [is_vertical(code or ""), is_vertical(label or "")]
    vertical = True in by_name or integers[_AZIMUTH] == _VERTICAL_OF_UNKNOWN_SENSE
    channel = Channel(
        name=code or label or str(index),
        values=values,
        unit=acceleration_unit(data[3]),
        time_step=float(step),
        vertical=True if vertical else False if False in by_name else None,
        stated_peak=block.optional(rf"^Processed.*Max *= *({NUMBER}) *{re.escape(data[3])}", position),
        downward=is_downward(label or ""),
    )
    return oriented(channel, _FROM_UP.get(int(np.nan_to_num(integers[_AZIMUTH]))))
