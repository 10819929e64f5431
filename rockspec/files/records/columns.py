"""From columns of numbers, their headings and the lines above them to channels."""

import re

import numpy as np

from rockspec.errors import InputError, listing, quoted
from rockspec.files.headers import applied, header_unit, names_a_factor, not_applied, same_unit, split_factor
from rockspec.files.records import headings
from rockspec.files.records.channel import Channel, NotAccelerationError, Settings, not_acceleration
from rockspec.files.records.directions import is_vertical, titled_vertical
from rockspec.files.records.layouts import Grid, is_clock, rises
from rockspec.files.records.orientation import directed
from rockspec.files.records.preamble import Preamble
from rockspec.files.records.sampling import time_step
from rockspec.files.records.time_steps import even_step
from rockspec.files.tables import bracketed
from rockspec.units import Array, Quantity, parse_unit, value_in

MOST_COLUMNS = 200
_NO_DATA = (999, 9999, 99999, 999999, 999.9, 999.99, 999.999, 9999.9, 9999.99, 9999.999)


def refuse_spectrum(grid: Grid, preamble: Preamble, settings: Settings) -> None:
    """A spectrum is known by its headings, or by ordinates that stay above zero and hardly swing."""
    rows, width = grid.values.shape
    if width < 2 or rows < 2 or not (rises(grid.values[:, 0]) or rises(-grid.values[:, 0])):
        return
    ordinates = grid.values[:, 1:]
    if headings.is_spectral(grid.headings[0], grid.headings[1:]) and ordinates.min() >= 0:
        raise NotAccelerationError("the file holds a response spectrum, not a record of acceleration against time")
    if settings.layout is not None or ordinates.min() < 0 or rows < 10:
        return
    first = ordinates[:, 0]
    swings = np.count_nonzero(np.diff(first > first.mean()))
    titled = re.search(r"spectr(um|a)\b(?![- ](comp|match))|damping", preamble.text, re.IGNORECASE)
    timed = len(grid.headings[0]) > 3 and grid.headings[0].lower().startswith("time")
    # A pulse starts from rest, or is level. A spectrum starts from the peak ground acceleration.
    is_pulse = first[0] < 0.1 * first.max() and timed
    is_pulse |= np.ptp(first) == 0 and re.match(r"T\b", grid.headings[0]) is None
    if titled or (first[1:].min() > 0 and swings <= 12 and not is_pulse):
        raise NotAccelerationError(
            "the values are never negative, so this looks like a response spectrum, not a record; "
            'if it is a record, give layout = "columns" (--layout on the command line)'
        )


def _without_closing_time(times: Array, values: list[Array]) -> Array:
    """Simulation programs keep the ground still with one last zero at a distant time. It counts as the next sample."""
    if times.size > 20 and not any(column[-2:].any() for column in values):
        step = times[-2] - times[-3]
        if times[-1] - times[-2] > 100 * step > 0:
            return np.append(times[:-1], times[-2] + step)
    return times


def _step_of_times(grid: Grid, columns: dict[int, Array], preamble: Preamble) -> float | None:
    """The step of the time column, if there is one. Times and row numbers leave `columns`."""
    titled = [index for index in columns if headings.is_time(grid.headings[index])]
    timed = [index for index in titled if rises(columns[index])] or [i for i in titled if len(grid.headings[i]) > 1]
    if len(columns) > 1:
        for index in [index for index in columns if index not in timed and np.all(np.diff(columns[index]) == 1)][:1]:
            del columns[index]
    if not timed and (len(columns) > 1 or len(grid.values) > 20):
        ends = [index for index in (min(columns), max(columns)) if not headings.is_acceleration(grid.headings[index])]
        timed = [index for index in ends if rises(columns[index])]
    if not timed:
        return None
    times = columns.pop(timed[0])
    for index in [index for index in columns if np.array_equal(columns[index], times)]:
        del columns[index]  # each channel may come with its own copy
    for index in [index for index in timed[1:] if index in columns and is_clock(columns[index])]:
        raise InputError(f"{grid.headings[index] or grid.labels[index]} holds other times; save each record by itself")
    step = even_step(_without_closing_time(times, list(columns.values())), grid.lines)
    heading, factor = grid.headings[timed[0]], 1.0
    if step >= 1 or names_a_factor(heading):  # otherwise `Time (0.01 s)` gives the step
        heading, factor = split_factor(heading, "time")
    unit = header_unit(bracketed(heading), "time") or ("ms" if preamble.times_in_milliseconds else "s")
    return value_in(Quantity(step * factor, parse_unit(unit, "time")), "s")


def _stated_unit(preamble: Preamble, settings: Settings) -> tuple[str | None, float]:
    named = preamble.units or preamble.described_units
    if not named:
        return None, 1.0
    if all(same_unit(unit, named[0][0], "acceleration") and factor == named[0][1] for unit, factor in named):
        return named[0]
    chosen = [one for one in named if settings.unit is not None and same_unit(one[0], settings.unit, "acceleration")]
    if len(set(chosen)) != 1:
        raise InputError(f"the header names several units ({listing(unit for unit, _ in named)}); choose one with unit")
    return chosen[0]


def _unit(heading: str, preamble: Preamble, settings: Settings) -> tuple[str | None, float]:
    """That of the heading, or else of the lines above."""
    unit, factor = headings.unit_of(heading)
    if headings.only_hints(heading) and (settings.unit or preamble.units or preamble.described_units):
        unit = None
    if unit is None:
        unit, stated_factor = _stated_unit(preamble, settings)
        if factor != 1 and stated_factor not in (1, factor):
            raise InputError(f"the heading {quoted(heading)} and the lines above it give different factors")
        return unit, stated_factor if factor == 1 else factor
    agreeing = [size for stated, size in preamble.units if same_unit(stated, unit, "acceleration")]
    if preamble.units and not agreeing:
        raise InputError(f"the heading {quoted(heading)} contradicts the unit {preamble.units[0][0]} above it")
    return unit, agreeing[0] if agreeing and factor == 1 else factor


def _likely_unit(values: Array, preamble: Preamble) -> tuple[str | None, list[str]]:
    """Where nobody states one: that of a peak which the samples have, or that in a title. It comes with a warning."""
    peak = np.abs(values).max()
    units = {unit for unit, figure in preamble.peaks if abs(figure - peak) <= 0.02 * peak}
    reason = "the samples have the peak that the header gives"
    if not units and preamble.titled_units:
        units = {unit for unit, _ in preamble.titled_units}
        reason = f"the line {quoted(preamble.titled_units[0][1].strip(), 80)} names it"
    if len(units) != 1:
        return None, []
    unit = units.pop()
    return unit, [f"the unit was taken to be {unit}, since {reason}; if it is not, give unit"]


def _unit_notes(heading: str, unit: str | None, values: Array, preamble: Preamble, settings: Settings) -> list[str]:
    """On what the heading and the lines above say of the unit, and was not applied."""
    notes = []
    level, peak = headings.level_in(heading), np.abs(values).max()
    if level is not None:
        if abs(peak - level) > 0.03 * level:
            notes.append(not_applied(heading, "a level or a factor"))
    elif (unit is None and headings.unknown_unit(heading)) or headings.qualifies_unit(heading):
        notes.append(not_applied(heading, "a unit"))
    elif headings.only_hints(heading) and settings.unit is None and not preamble.units:
        notes.append(f"the heading {quoted(heading)} was taken to mean a unit of {unit}; if it does not, give unit")
    if used := unit or settings.unit:
        lines = [line for other, line in preamble.mentioned_units if not same_unit(other, used, "acceleration")]
        notes += [not_applied(line, "a unit") for line in dict.fromkeys(lines)]
    return notes


def _acceleration_columns(grid: Grid, columns: list[int], preamble: Preamble) -> list[int]:
    others = {index: headings.other_quantity(grid.headings[index]) for index in columns}
    letters = {grid.headings[index].lower(): index for index in columns}
    if "a" in letters and "v" in letters:  # acceleration, velocity and displacement
        others |= {letters[letter]: "velocity" for letter in "vdu" if letter in letters}
    possible = [index for index in columns if others[index] is None]
    if not possible:
        raise not_acceleration(others[columns[0]] or "")
    stated = preamble.units or preamble.described_units
    if not stated and not any(headings.is_acceleration(grid.headings[index]) for index in possible):
        named = re.search(r"(?<!wave )\b(velocity|displacement)\b", preamble.text, re.IGNORECASE)
        if named and not headings.ACCELERATION.search(preamble.text):
            raise not_acceleration(named[1])
        if preamble.other_unit is not None:
            raise not_acceleration(f"values in {preamble.other_unit}")
    marked = [
        i for i in possible if headings.is_acceleration(grid.headings[i]) or is_vertical(grid.headings[i]) is not None
    ]
    return marked if any(not is_vertical(grid.headings[index]) for index in marked) else possible


def _whole(values: Array, grid: Grid, count: int | None) -> tuple[Array, list[str]]:
    """Without a closing 9999 or padding. Such a mark elsewhere is a gap, and too few samples are refused."""
    notes = []
    marks = np.isin(np.abs(values), _NO_DATA)
    first = int(marks.argmax())
    peak = np.abs(values[~marks]).max(initial=0)
    jumps = first > 0 and abs(values[first]) > max(peak, 10 * abs(values[first - 1]))
    if marks.any() and peak > 0 and (jumps or np.abs(values[marks]).min() > 3 * peak):
        if not marks[first:].all():
            raise InputError(f"line {grid.lines[first]}: {values[first]:g} marks a missing value; there is a gap")
        notes.append(f"{values[first]:g} on line {grid.lines[first]} was taken for an end mark, not a sample")
        values = values[:first]
    if count is None or values.size == count:
        return values, notes
    if values.size < count - 1:
        raise InputError(
            f"line {grid.lines[-1]}: the values end after {values.size:,} of the {count:,} that the header "
            "announces; the file is truncated"
        )
    if values.size > count and not values[count:].any():
        return values[:count], notes
    return values, [*notes, f"there are {values.size:,} samples, but the header announces {count:,}"]


def _without_offset(channel: Channel, offset: float, line: str) -> Channel:
    """A stated offset is removed if the samples still have it."""
    mean = float(channel.values.mean())
    if offset == 0:
        return channel
    if abs(mean - offset) < 0.25 * abs(offset):
        note = f"the stated offset of {offset:g} was removed"
        return channel._replace(values=channel.values - offset, notes=(*channel.notes, note))
    return channel._replace(notes=(*channel.notes, not_applied(line, "an offset")))


def _heading_direction(name: str, alone: bool) -> bool | None:
    """Above a single column, a title cannot be told from a heading."""
    if alone and len(name.split()) > 2:
        return (is_vertical(name) if headings.ACCELERATION.search(name) else titled_vertical(name)) or None
    return is_vertical(name)


def channels_of(grid: Grid, preamble: Preamble, settings: Settings) -> list[Channel]:
    """`grid` has one sample of each channel to a row."""
    rows, width = grid.values.shape
    if width > MOST_COLUMNS:
        raise InputError(f"there are {width:,} columns; the limit is {MOST_COLUMNS}. Give one sample a row")
    if rows < 2:
        raise InputError("there is only one row of numbers; give one sample a row")
    columns = {index: grid.values[:, index] for index in range(width)}
    of_times = _step_of_times(grid, columns, preamble)
    if not columns:
        raise InputError(f"line {grid.lines[0]}: there are times, but no column of plain numbers beside them")
    if width == 1 and (first := columns[0][0]) > 20 and 0 <= rows - first <= 2:
        raise InputError(f"line {grid.lines[0]}: {first:g} looks like the number of samples, not a sample; remove it")

    chosen = _acceleration_columns(grid, list(columns), preamble)
    step, step_notes = time_step(of_times, preamble.sampling, settings.time_step)
    channels = []
    for place, index in enumerate(chosen):
        heading = grid.headings[index]
        name = headings.name_of(heading)
        unit, factor = _unit(heading, preamble, settings)
        values, notes = _whole(columns[index], grid, preamble.sampling.count)
        if unit is None and settings.unit is None:
            unit, reasons = _likely_unit(values, preamble)
            notes += reasons
        notes += step_notes + _unit_notes(heading, unit, values, preamble, settings)
        counts = preamble.sampling.mentioned_counts
        notes += [not_applied(line, "a number of samples") for count, line in counts if count != values.size]
        if factor != 1 and abs(np.abs(values).max() - factor) <= 0.02 * factor:
            notes.append(f"the header's {factor:g} {unit or ''} was taken for the peak, not for a factor")
            factor = 1.0
        if factor != 1:
            notes.append(applied(heading if headings.unit_of(heading)[1] != 1 else preamble.factor_line, factor))
        vertical = None if heading.lower() == "u_g" else _heading_direction(name, width == 1)
        channel = Channel(name or grid.labels[index], values, unit, step, vertical, notes=(*preamble.notes, *notes))
        if len(preamble.offsets) == len(chosen):
            channel = _without_offset(channel, preamble.offsets[place], preamble.offset_line)
        elif preamble.offsets:
            channel = channel._replace(notes=(*channel.notes, not_applied(preamble.offset_line, "an offset")))
        channels.append(channel._replace(values=channel.values * factor))
    return directed(channels, preamble.orientation)
