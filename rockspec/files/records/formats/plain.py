"""Plain text: one column, time and value, or several components."""

import re

import numpy as np

from rockspec.declaring.keys import MOST_SAMPLES
from rockspec.errors import InputError
from rockspec.files.headers import header_unit
from rockspec.files.records.channel import Channel, is_vertical, not_acceleration
from rockspec.files.records.time_steps import even_step
from rockspec.files.tables import Table, bracketed, read_table
from rockspec.units import Array, Quantity, parse_unit, value_in

NAME = "text"
MOST_COLUMNS = 200
_TIME = re.compile(r"\W*(t|time\w*|tiempo|tempo|temps|zeit|zaman|s|secs?|seconds)(\b|_)(?! (series|history))", re.I)
_ACCELERATION = re.compile(r"ac+el|\bacc|beschl|ivme", re.IGNORECASE)
_OTHER = re.compile(r"(?<![a-z])(vel(ocit\w*)?|disp(l\w*)?|counts|period|frequency)(?![a-z])", re.IGNORECASE)
_STATED_UNIT = re.compile(
    r"\b(?:units?(?: of)?|in)\b[\s:=,;\"]*[(\[]?([^\s,;\")\]]{1,20})|[(\[]([^()\[\]]{1,20})[)\]]", re.I
)
_STATED_STEP = re.compile(
    r"\b(?:dt|time[ _]?step|sampling interval)\b\s*(?:[(\[](\w+)[)\]])?"
    r"[\s:=,;\"]*(\d*[.,]?\d+(?:e[-+]?\d+)?)\s*(ms\b)?",
    re.I,
)


def read(text: str) -> list[Channel]:
    table = read_table(text, most_rows=MOST_SAMPLES)
    if len(table.numeric) > MOST_COLUMNS:
        raise InputError(
            f"there are {len(table.numeric):,} columns; the limit is {MOST_COLUMNS}. Give one sample a row"
        )
    if len(table.rows) < 2:
        raise InputError("there is only one row of numbers; give one sample a row")
    columns = {index: table.column(index) for index in table.numeric}
    preamble = "\n".join(line[:300] for line in table.above[:200])
    time_step = _time_step(table, columns, preamble)
    if not columns:
        raise InputError(f"line {table.lines[0]}: there are times, but no column of plain numbers beside them")
    if len(table.numeric) == 1 and (values := columns[table.numeric[0]])[0] > 20 and 0 <= values.size - values[0] <= 2:
        raise InputError(
            f"line {table.lines[0]}: {values[0]:g} looks like the number of samples, not a sample; remove it"
        )

    stated = header_unit((match[1] or match[2] for match in _STATED_UNIT.finditer(preamble)), "acceleration")
    channels = []
    for index in _acceleration_columns(table, list(columns), preamble):
        heading = table.heading(index)
        unit = header_unit(bracketed(heading), "acceleration")
        name = _without_unit(heading) or f"column {index + 1}"
        vertical = is_vertical(_without_unit(heading))
        if vertical is None and len(columns) == 1 and re.search(r"\bvertical\b", preamble, re.IGNORECASE):
            vertical = True
        channels.append(Channel(name, columns[index], unit or stated, time_step, vertical))
    return channels


def _without_unit(heading: str) -> str:
    for part in bracketed(heading):
        if header_unit([part], "acceleration"):
            before, _, after = heading.rpartition(part)
            return _without_unit(f"{before.rstrip(' ([_,')} {after.lstrip(' )]')}".strip())
    return heading


def _rises(values: Array) -> bool:
    return bool(np.mean(np.diff(values) > 0) > 0.8)


def _time_step(table: Table, columns: dict[int, Array], preamble: str) -> float | None:
    """The step that a time column or a line above the table gives. Times and row numbers leave `columns`."""
    titled = [index for index in columns if _TIME.match(table.heading(index))]
    timed = [index for index in titled if _rises(columns[index])] or [i for i in titled if len(table.heading(i)) > 1]
    if len(columns) > 1:
        for index in [index for index in columns if index not in timed and np.all(np.diff(columns[index]) == 1)][:1]:
            del columns[index]
    if not timed and (len(columns) > 1 or len(table.rows) > 20):
        ends = [min(columns), max(columns)]
        timed = [index for index in ends if _rises(columns[index]) and not _is_acceleration(table.heading(index))]

    step = None
    if timed:
        unit = header_unit(bracketed(table.heading(timed[0])), "time") or "s"
        step = value_in(Quantity(even_step(columns.pop(timed[0]), table.lines), parse_unit(unit, "time")), "s")
    if match := _STATED_STEP.search(preamble):
        stated = float(match[2].replace(",", ".")) * (1e-3 if "ms" in f"{match[1]}{match[3]}".lower() else 1)
        if step is not None and abs(stated - step) > 0.01 * step:
            raise InputError(f"the header's time step is {stated:g} s, but the times are {step:g} s apart")
        return step or stated
    return step


def _is_acceleration(heading: str) -> bool:
    return bool(_ACCELERATION.search(heading) or header_unit(bracketed(heading), "acceleration"))


def _other_quantity(heading: str) -> str | None:
    """What a column holds, if its heading says that it is not acceleration."""
    if _is_acceleration(heading) and "counts" not in heading.lower():
        return None
    if word := _OTHER.search(heading):
        return {"vel": "velocity", "dis": "displacement"}.get(word[1][:3].lower(), word[1])
    units = [part for part in bracketed(heading) if re.fullmatch(r"([cm]?m|in|ft)(/s(ec)?)?", part, re.IGNORECASE)]
    return None if not units else "velocity" if "/" in units[0] else "displacement"


def _acceleration_columns(table: Table, columns: list[int], preamble: str) -> list[int]:
    others = {index: _other_quantity(table.heading(index)) for index in columns}
    possible = [index for index in columns if others[index] is None]
    if not possible:
        raise not_acceleration(others[columns[0]] or "")
    marked = [i for i in possible if _is_acceleration(table.heading(i)) or is_vertical(table.heading(i)) is not None]
    named = re.search(r"\b(velocity|displacement)\b", preamble, re.IGNORECASE)
    if named and not _ACCELERATION.search(preamble) and not any(_is_acceleration(table.heading(i)) for i in possible):
        raise not_acceleration(named[1])
    return marked if any(not is_vertical(table.heading(index)) for index in marked) else possible
