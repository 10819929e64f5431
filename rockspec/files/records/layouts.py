"""Whether the numbers of a row are samples of several channels, or several samples of one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rockspec.errors import InputError
from rockspec.files.records.channel import Settings
from rockspec.units import Array

LEAST_ROWS = 8  # for the data to tell
WIDEST_ROW = 20  # of samples; more columns than this, and than there are rows, may be a table on its side


class Grid(NamedTuple):
    """The numbers of a text, a sheet or an array."""

    values: Array  # a row for each line
    headings: list[str]  # of each column; empty if it has none
    labels: list[str]  # for a column without a heading
    lines: Sequence[int]  # the number of each row
    short_row: tuple[float, ...] = ()
    short_line: int = 0

    def in_order(self, first_column: int = 0) -> Array:
        """As one reads a page."""
        return np.concatenate([self.values[:, first_column:].ravel(), self.short_row[first_column:]])


def rises(values: Array) -> bool:
    return values.size > 1 and bool(np.mean(np.diff(values) > 0) > 0.8)


def is_clock(values: Array) -> bool:
    """Whether a column holds times or row numbers, and not a motion that happens to rise."""
    steps = np.diff(values)
    return rises(values) and bool(np.mean(np.abs(steps - np.median(steps)) <= 0.4 * np.median(steps)) > 0.8)


def _by_smoothness(values: Array) -> str | None:
    """Neighbours in time are alike. In rows of samples they stand side by side, and the next row goes on from the last.

    In channels they stand one below the other.
    """
    moving = values[np.ptp(values, axis=1) > 0]
    if len(moving) < LEAST_ROWS:
        return None
    beside = np.abs(np.diff(values, axis=1)).mean(axis=0)
    along = np.append(beside, np.abs(values[1:, 0] - values[:-1, -1]).mean())
    below = np.abs(np.diff(values, axis=0)).mean(axis=0)
    if along.max() < 0.8 * below.min() and along.max() < 2.5 * along.min():
        return "rows"
    if below.mean() < 0.6 * along.mean():
        return "columns"
    sizes = np.abs(values).mean(axis=0)
    unlike = along.max() > 3 * along.min() or sizes.max() > 2 * sizes.min()
    return "columns" if unlike and len(moving) >= 50 else None


def _in_pairs(grid: Grid) -> bool:
    width = grid.values.shape[1]
    return width >= 4 and width % 2 == 0 and bool(np.mean(np.diff(grid.in_order()[::2]) > 0) > 0.95)


def layout_of(grid: Grid, count: int | None, named: bool, settings: Settings) -> str:
    """`count` is the number of samples in the header, and `named` whether each column has a known heading."""
    rows, width = grid.values.shape
    if settings.layout is not None or width == 1:
        return settings.layout or "columns"
    if _in_pairs(grid) and (rows > 1 or is_clock(grid.in_order()[::2])):
        return "pairs"
    if named:
        return "columns"
    if rows == 1:
        return "rows"
    if width > max(WIDEST_ROW, rows):
        raise InputError(
            f"there are {rows:,} rows of {width:,} numbers; if each row is a channel, save them as columns, and if "
            'they are one motion, give layout = "rows" (--layout rows on the command line)'
        )
    if is_clock(grid.values[:, 0]) or (rises(grid.values[:, 0]) and width == 2):
        return "rows" if width > 3 and _by_smoothness(grid.values[:, 1:]) == "rows" else "columns"
    if is_clock(grid.values[:, -1]):
        return "columns"
    if count is not None and 0 <= grid.in_order().size - count < width:
        return "rows"
    found = "columns" if count == rows else _by_smoothness(grid.values)
    if found is None and grid.short_row:
        return "rows"
    if found is None and settings.channels is None:
        raise InputError(
            f'the {width} numbers of a row may be {width} channels or {width} samples of one; give layout = "columns" '
            'or layout = "rows" (--layout on the command line)'
        )
    return found or "columns"


def as_columns(grid: Grid, layout: str) -> Grid:
    """The same samples with one to a row, after their times if the file has those."""
    rows, width = grid.values.shape
    if layout == "columns":
        if grid.short_row:
            raise InputError(
                f"line {grid.short_line}: expected {width} cells as in the other rows, not {len(grid.short_row)}; "
                "the file is truncated"
            )
        return grid
    timed = layout == "rows" and width > 1 and rows >= LEAST_ROWS and is_clock(grid.values[:, 0])
    timed = timed and not rises(grid.in_order())
    values = grid.in_order(first_column=int(timed))
    lines = np.repeat([*grid.lines, grid.short_line], width - timed)[: values.size]
    if layout == "pairs":
        if values.size % 2:
            raise InputError(f"line {lines[-1]}: the last time has no value; the file is truncated")
        return Grid(values.reshape(-1, 2), ["time", ""], ["", "column 2"], lines[::2].tolist())
    if not timed:
        return Grid(values[:, None], [""], ["column 1"], lines.tolist())
    # Each row starts with the time of its first sample.
    within = np.arange(width - 1) * np.median(np.diff(grid.values[:, 0])) / (width - 1)
    times = (np.append(grid.values[:, 0], grid.short_row[:1])[:, None] + within).ravel()[: values.size]
    return Grid(np.column_stack([times, values]), ["time", ""], ["", "column 2"], lines.tolist())
