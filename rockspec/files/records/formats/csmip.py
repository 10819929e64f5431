"""Volume 2 of CSMIP (California Geological Survey), and that of USC, from which it descends."""

import re

from rockspec.files.records.channel import Channel
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.lines import (
    HEADER_WIDTH,
    NUMBER,
    Lines,
    acceleration_unit,
    sample_count,
    to_number,
    truncated,
)

NAME = "CSMIP V2"
_OPENING = r" *corrected accelerogram"
_DATA = rf"^ *(\d+) +points of acc(?:el)? data equally spaced at +({NUMBER}) +sec(.*)"


def recognises(lines: Lines) -> bool:
    return bool(lines.search(rf"\A{_OPENING}", 1))


def read(lines: Lines) -> list[Channel]:
    return [_channel(block, index) for index, block in enumerate(lines.blocks(_OPENING), 1)]


def _check_last_trace(block: Lines, index: int) -> None:
    """USC's files have no end mark. They are whole if the displacements are."""
    for position, line in enumerate(block.lines):
        if last := re.match(r" *(\d+) +points of dis data", line[:HEADER_WIDTH], re.IGNORECASE):
            block.numbers(position + 1, sample_count(last[1]), 10)
            return
    raise truncated(block.last, f"channel {index} has no end mark")


def _channel(block: Lines, index: int) -> Channel:
    data = block.require(_DATA, "the number of acceleration samples and their interval")
    start = block.head(200).count("\n", 0, data.end()) + 1
    width = re.search(r"\(\d+[fe]([1-9]\d?)\.", data[3], re.IGNORECASE)
    values, _ = block.numbers(start, sample_count(data[1]), int(width[1]) if width else 10)
    if not any(line.startswith("/&") or "end of data" in line.lower() for line in block.lines[-5:]):
        _check_last_trace(block, index)
    peak = block.search(rf"^ *peak acceleration *= *({NUMBER}) +(\S+)", start)
    stated = re.search(r"(?:\bin units(?: of)?|\bin|units:) +([^\s)]+)", data[3], re.IGNORECASE)
    unit = acceleration_unit(stated[1] if stated else peak[2] if peak else "none")
    name = block.optional(r"^ *chan +\d+: *(\S+(?: deg\b)?)", start) or block.optional(r"chan +\d+: *(\S+)", 1)
    name = name or block.optional(r"^ *comp +(\S+)", start)
    return Channel(
        name=name or str(index),
        values=values,
        unit=unit,
        time_step=to_number(data[2], block.first + start - 1),
        vertical=is_vertical(name or ""),
        stated_peak=peak[1] if peak else None,
    )
