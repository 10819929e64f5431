"""PEER AT2, with the old header (`4096 0.01 NPTS, DT`) or the new one (`NPTS= 4096, DT= .01 SEC`)."""

import re

from rockspec.files.headers import split_factor
from rockspec.files.records.channel import Channel, not_acceleration
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.lines import NUMBER, Lines, acceleration_unit, sample_count, to_number, truncated

NAME = "PEER AT2"
_NEW = rf"NPTS *= *(\d+)[ ,;]*DT *= *({NUMBER})(?![\d.]|,\d)"
_OLD = rf"^ *(\d+)[ ,\t]+({NUMBER})[ ,\t]+NPTS[ ,]+DT"
_WITHIN = 8


def recognises(lines: Lines) -> bool:
    titled = lines.search(r"\A *(PEER|PACIFIC ENGINEERING)\b.*STRONG|TIME (SERIES|HISTORY) IN UNITS", 4)
    return bool(lines.search(r"\bNPTS\b.*\bDT\b", _WITHIN) and titled)


def read(lines: Lines) -> list[Channel]:
    sizes = lines.search(_NEW, _WITHIN) or lines.require(_OLD, "a readable NPTS and DT", _WITHIN)
    start = lines.head(_WITHIN).count("\n", 0, sizes.end()) + 1
    content = lines.require(
        r"^ *(\w+) TIME (?:SERIES|HISTORY) IN UNITS OF *([^\s,]+)", "the quantity and its unit", start
    )
    if not content[1].upper().startswith("ACC"):
        raise not_acceleration(content[1])
    if re.search(r"E[-+]\d\d", lines.line(start)) and not re.search(r"(E[-+]\d\d|\s0?\.0*)$", lines.lines[-1]):
        raise truncated(lines.last, "the last value is cut short")
    values = lines.rest(start, sample_count(sizes[1]))
    unit, factor = split_factor(content[2], "acceleration")
    # The component ends the line that names event and station, at times followed by the station's owner.
    component = re.sub(r"\([^)]*\)?", "", lines.line(max(start - 3, 0))).rpartition(",")[2].strip()
    return [
        Channel(
            name=component or "1",
            values=values * factor,
            unit=acceleration_unit(unit),
            time_step=to_number(sizes[2], lines.first + start - 1),
            vertical=is_vertical(component.rpartition(" ")[2]),
            stated_peak=lines.optional(rf"PGA= *({NUMBER}) *G\b", start),
        )
    ]
