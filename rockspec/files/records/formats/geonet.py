"""GeoNet V2A and V1A: for each component 16 lines of text, 40 integers, 60 reals, then three traces."""

from rockspec.files.records.channel import Channel
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.lines import NUMBER, Lines, acceleration_unit, sample_count, to_number

NAME = "GeoNet V2A"
_OPENING = r" *(un)?corrected accelerogram"
_TEXT, _HEADER, _WIDTH = 16, 26, 8
_TRACE_LENGTHS = slice(33, 36)  # among the integers: acceleration, velocity, displacement


def recognises(lines: Lines) -> bool:
    return bool(lines.search(rf"\A{_OPENING}", 1) and lines.search(r"^Number of points", _TEXT))


def read(lines: Lines) -> list[Channel]:
    return [_channel(block) for block in lines.blocks(_OPENING)]


def _channel(block: Lines) -> Channel:
    name = block.require(r"^Component +(\S+)", "the component", _TEXT)[1]
    step = block.require(rf"(?:data at|at intervals of) +({NUMBER}) +s", "the time step", _TEXT)[1]
    peak = block.require(rf"^Acceleration: +peak *({NUMBER}) +(\S+)", "the unit of acceleration", _TEXT)
    count, *others = block.numbers(_TEXT, 40, _WIDTH)[0][_TRACE_LENGTHS]
    values, position = block.numbers(_HEADER, sample_count(count), _WIDTH)
    for other in others:  # read only to notice a file that ends before its other components
        position = block.numbers(position, max(int(other), 0), _WIDTH)[1]
    factor = to_number(block.optional(rf"in units of +({NUMBER}) ", _TEXT) or "1", block.first)
    return Channel(
        name=name,
        values=values * factor,
        unit=acceleration_unit(peak[2]),
        time_step=to_number(step, block.first),
        vertical=is_vertical(name),
        stated_peak=peak[1],
        uncorrected=block.search(r"\A *uncorrected", 1) is not None,
    )
