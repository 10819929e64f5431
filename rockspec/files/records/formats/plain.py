"""Plain text: one column, time and value, several components, or several samples to a row."""

import re
from collections.abc import Sequence

import numpy as np

from rockspec.declaring.keys import MOST_SAMPLES
from rockspec.errors import InputError
from rockspec.files.headers import names_a_factor
from rockspec.files.records import headings
from rockspec.files.records.channel import Channel, Settings
from rockspec.files.records.columns import channels_of, refuse_spectrum
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.layouts import WIDEST_ROW, Grid, as_columns, is_clock, layout_of
from rockspec.files.records.lines import HEADER_WIDTH
from rockspec.files.records.preamble import MOST_LINES, Preamble, read_preamble
from rockspec.files.records.sampling import LEAST_COUNT
from rockspec.files.tables import Table, read_table

_TOUCHING = re.compile(r"(\.\d*+(?:[eEdD][-+]?\d++)?)-(?=\d*+\.)")
_ROW = re.compile(r"[\s,;\"]*+[-+.\d][-+.,;\"\s\deEdD]*")
_STEP = r"0?[.,]\d{1,20}(?:[eE][-+]?\d\d?)?|\d(?:[.,]\d{0,20})?[eE]-\d\d?"
_SETTING = re.compile(
    r"[:=]|^\W*(units?|dt|npts|offset|comp\w*|sampl\w+|scale|time step)\b|\d\.\d+\s*s(ec)?\b|\bnpts\b|^[\W\d]+$",
    re.IGNORECASE,
)
_COUNT = r"[1-9]\d{1,7}"
_SIZES = [
    re.compile(rf"[\s\"]*+{first}(?:[\s,;\"]++{second})?[\s,;\"]*+")
    for first, second in (
        (f"(?P<count>{_COUNT})", f"(?P<step>{_STEP})"),
        (f"(?P<step>{_STEP})", f"(?P<count>{_COUNT})"),
    )
]


def _cells(line: str) -> list[str]:
    return re.findall(r"[^\s;\"]+" if re.search(r"\d[\s;]+[-+.\d]", line) else r"[^\s,;\"]+", line)


def _without_sizes(text: str) -> tuple[str, int | None, float | None]:
    """The text without the count of samples, and the step, that some programs write above the first of them."""
    lines = text.split("\n", MOST_LINES)
    top = [at for at, line in enumerate(lines[:MOST_LINES]) if _ROW.fullmatch(line)][:3]
    if len(top) < 3:
        return text, None, None
    for taken in (2, 1):
        joined = " ".join(lines[at] for at in top[:taken])
        sizes = next((match for pattern in _SIZES if (match := pattern.fullmatch(joined)) and match["count"]), None)
        if sizes is None or (count := int(sizes["count"])) < LEAST_COUNT:
            continue
        step = float(sizes["step"].replace(",", ".")) if sizes["step"] else None
        if step is not None and not 0 < step <= 1:
            continue
        following = _cells(lines[top[taken]])
        below = sum(bool(_ROW.fullmatch(line)) for line in "\n".join(lines[top[taken] :]).split("\n"))
        other_shape = len(following) != len(_cells(lines[top[0]])) and "." in lines[top[taken]]
        starts_anew = step is not None and taken == 1 and re.match(r"0|\.", following[0])
        if below == count or other_shape or (starts_anew and sizes.start("count") < sizes.start("step")):
            for at in top[:taken]:
                lines[at] = ""
            return "\n".join(lines), count, step
    return text, None, None


def _grid(table: Table) -> Grid:
    if len(table.rows) * len(table.numeric) > 10 * MOST_SAMPLES:
        raise InputError(
            f"there are {len(table.rows) * len(table.numeric):,} numbers; the limit is {10 * MOST_SAMPLES:,}"
        )
    values = np.column_stack([table.column(index) for index in table.numeric])
    rows, width = values.shape
    if 1 < rows < width and width > WIDEST_ROW and is_clock(values[0]) and not table.short_row:
        # On its side: the times in one row, and each channel in another.
        names = [row[0] if table.numeric[0] else "" for row in table.rows]
        return Grid(values.T, names, [f"row {row + 1}" for row in range(rows)], [table.lines[0]] * width)
    return Grid(
        values,
        [table.heading(index) for index in table.numeric],
        [f"column {index + 1}" for index in table.numeric],
        table.lines,
        tuple(table.number(cell, table.short_line) for cell in table.short_row),
        table.short_line,
    )


def _mostly_known(grid: Grid) -> bool:
    return len(grid.headings) > 1 and 2 * sum(map(headings.is_known, grid.headings)) > len(grid.headings)


def _is_title(grid: Grid, line: str) -> bool:
    """Whether a line that has a word for each column is a setting or a sentence all the same."""
    first, line = grid.headings[0], line[:HEADER_WIDTH]
    if names_a_factor(line) and not (headings.ACCELERATION.search(line) or re.search(r"[(\[]|\bg(al)?\b", line)):
        return True
    is_prose = re.search(r"[)\]] +\d*\.\d+$|\b(multiply|divide)\b", line, re.IGNORECASE)
    if len(grid.headings) == 1 and is_prose:
        return True
    over_times = (
        len(grid.headings) > 1 and is_clock(grid.values[:, 0]) and not any(map(headings.is_time, grid.headings))
    )
    if over_times and (headings.is_acceleration(first) or is_vertical(first)):
        return True
    return not _mostly_known(grid) and _SETTING.search(line) is not None


def read(text: str, settings: Settings, beside: Sequence[str] = ()) -> tuple[list[Channel], str]:
    """The channels, and their layout in words unless that is one sample a row. `beside` holds notes from a sheet."""
    text, count, step = _without_sizes(_TOUCHING.sub(r"\1 -", text))
    table = read_table(text, most_rows=MOST_SAMPLES, may_end_short=True, may_have_footer=True)
    grid = _grid(table)
    if table.headings and _is_title(grid, table.above[-1]):
        grid = grid._replace(headings=[""] * len(grid.headings))

    def preamble_of(lines: list[str]) -> Preamble:
        preamble = read_preamble([*lines, *beside])
        preamble.notes += table.footer_notes
        preamble.sampling.count = count or preamble.sampling.count
        if step is not None:
            preamble.sampling.steps.append(step)
        return preamble

    # A row of headings speaks for each column by itself, and any other line for all of them.
    has_factor = len(grid.headings) == 1 and (
        headings.unit_of(grid.headings[0])[1] != 1 or headings.only_hints(grid.headings[0])
    )
    heading_lines = len(table.headings) if _mostly_known(grid) or has_factor else 0
    preamble = preamble_of(table.above[: len(table.above) - heading_lines])
    refuse_spectrum(grid, preamble, settings)
    count = preamble.sampling.count
    layout = layout_of(grid, count, all(map(headings.is_known, grid.headings)), settings)
    if layout != "columns":
        preamble = preamble_of(table.above)
    words = {"rows": "several samples a row", "pairs": "pairs of time and value"}
    return channels_of(as_columns(grid, layout), preamble, settings), words.get(layout, "")
