"""Tables of numbers in delimited text, as programs, spreadsheets and people save them."""

import csv
import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from rockspec.errors import InputError, listing, quoted
from rockspec.files.text import plain_signs
from rockspec.units import LARGEST_MAGNITUDE, Array

LONGEST_LINE = 50_000
LONGEST_HEADING = 300  # characters that are looked at
SAMPLED_LINES = 200  # from which the layout is inferred

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eEdD][+-]?\d+)?\s?%?")
_COMMA_DECIMALS = re.compile(r"([+-]?\d+(,\d+)?([eE][+-]?\d+)?(\s+|$))+")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_NO_VALUE = re.compile(r"[+-]?(nan|inf|infinity)|n/?a|null|none|#\S*[!?]|#n/a|[-?*]+", re.IGNORECASE)
_DECORATION = re.compile(r"[\s,;\"]*|```\w*\s*|\"?sep=.\"?\s*")
_ABOUT_SAMPLES = re.compile(r"\b(points|n?pts|samples|values|dt)\b", re.IGNORECASE)
_END_MARK = re.compile(r"\W*(end\b(?!\W*\d).*|(eof|fin|ende)\W*)|\s*/&.*|\s*[*=_#-]{3,}[\s,;]*", re.IGNORECASE)
# A cell with thousands separators that cannot be a decimal mark, such as 1,234.5 or 1 234,5.
_GROUPED = re.compile(r'(?<=[\t;"])[-+]?[1-9]\d{0,2}(?:(?:,\d{3}){1,5}\.|(?:[. ]\d{3}){1,5},)\d{1,20}(?=[\t;"\n]|\Z)')
_WITH_UNIT = re.compile(r"([-+.,\deE]{1,30}) ?(m?g|gal|m?s|sec|years?|yrs?|[cm]?m/s(?:\^?2)?)", re.IGNORECASE)
_HEADING = re.compile(r"[^\s(\[]+(?:\s*[(\[][^)\]]{0,40}[)\]])?|[(\[][^)\]]{0,40}[)\]]")


class NoTableError(InputError):
    """The text holds no rows of numbers."""


class Table(NamedTuple):
    """Rows of cells under whatever lines stand above them."""

    above: list[str]
    headings: list[list[str]]  # the lines above that have a cell for each column, in order
    rows: list[tuple[str, ...]]
    lines: list[int]  # the line number of each row
    numeric: list[int]  # the columns that hold numbers, or that a known heading names
    decimal_comma: bool
    named: bool  # whether the known heading was found
    short_row: tuple[str, ...] = ()  # a last row with fewer cells, where that is allowed
    short_line: int = 0
    footer: tuple[str, ...] = ()  # lines of words below the rows, where those are allowed

    @property
    def footer_notes(self) -> list[str]:
        lines = listing(quoted(line.strip(), 60) for line in self.footer)
        return [f"the lines below the numbers were not applied: {lines}"] if self.footer else []

    def heading(self, column: int) -> str:
        """What stands above a column: its name, and its unit if that has a row of its own."""
        return " ".join(cells[column] for cells in self.headings[-2:] if cells[column])[:LONGEST_HEADING]

    def number(self, cell: str, line: int, *, percent: bool = False) -> float:
        spelling, scale = (cell[:-1], 0.01) if percent and cell.endswith("%") else (cell, 1.0)
        if ("." if self.decimal_comma else ",") in cell and _NUMBER.fullmatch(cell):
            raise InputError(f"line {line}: {quoted(cell)} and other numbers mix decimal points and commas")
        try:
            value = float(spelling.replace(",", ".").replace("D", "E").replace("d", "e").replace("_", "?"))
        except ValueError:
            value = math.nan
        if not abs(value) <= LARGEST_MAGNITUDE:
            raise InputError(
                f"line {line}: " + (f"{quoted(cell)} is not a finite number" if cell else "a cell is empty")
            )
        return value * scale

    def column(self, index: int, *, percent: bool = False) -> Array:
        cells = zip((row[index] for row in self.rows), self.lines, strict=True)
        return np.array([self.number(cell, line, percent=percent) for cell, line in cells])


def _splitter(sample: list[str], least_columns: int) -> Callable[[str], list[str]]:
    """How to cut a line into cells, judging by lines that are mostly digits."""
    data = [line for line in sample if 2 * sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))] or sample
    delimiter = next((mark for mark in "\t;," if 2 * sum(mark in line for line in data) >= len(data)), None)
    if delimiter == "\t" and any(re.search(r"\d +[-+.]?\d", line) for line in data) and not any(map(_has_words, data)):
        delimiter = None  # tabs and spaces mixed for alignment
    if delimiter == ",":
        decimals = [line for line in data if _COMMA_DECIMALS.fullmatch(line.strip())]
        if len(decimals) > 0.8 * len(data) and len(decimals[-1].split()) >= least_columns:
            delimiter = None
    if delimiter is None:
        return lambda line: [cell.strip('"') for cell in line.split()]

    def split(line: str) -> list[str]:
        cells = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if '"' in line
            else line.split(delimiter)
        )
        return [cell.strip() for cell in cells]

    return split


def _ungrouped(cell: re.Match[str]) -> str:
    mark = max(cell[0].rfind("."), cell[0].rfind(","))
    return re.sub("[., ]", "", cell[0][:mark]) + cell[0][mark:]


def _has_words(text: str) -> bool:
    return re.search(r"[^\W\deE]", text) is not None


def _numeric_columns(cells: Sequence[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if len(cell) < 100 and _NUMBER.fullmatch(cell))


def _is_sentence(cells: list[str]) -> bool:
    """Such as `1559 points at 0.02 s`, which starts as a row does."""
    words = [cell for cell in cells if _has_words(cell) and not _NUMBER.fullmatch(cell)]
    return len(words) > 1 or any(map(_ABOUT_SAMPLES.search, words))


def _is_damaged_row(cells: list[str], numeric: tuple[int, ...]) -> bool:
    """Whether the line above the first good row is a row with a bad cell, and not a heading or a setting."""
    filled = [cell for cell in cells if cell]
    if not filled or (filled[0].startswith(("#", "%", "!", "//")) and not _NO_VALUE.fullmatch(filled[0])):
        return False
    if any(_NO_VALUE.fullmatch(cell) for cell in filled):
        return all(_NO_VALUE.fullmatch(cell) or _NUMBER.fullmatch(cell) for cell in filled)
    if _is_sentence(filled):
        return False
    if len(numeric) == len(filled) == 1:
        return not _has_words(filled[0]) and any(map(str.isdigit, filled[0]))
    is_label = _has_words(filled[0]) and not any(map(str.isdigit, filled[0]))
    return not is_label and len(filled) <= max(numeric) + 1 and bool(set(_numeric_columns(cells)) & set(numeric))


def _find_body(lines: list[str], sample: list[str], split: Callable[[str], list[str]]) -> tuple[int, tuple[int, ...]]:
    """The position of the first row, and the columns in which most rows have numbers."""
    layouts = Counter(layout for line in reversed(sample) if (layout := _numeric_columns(split(line))))
    bare = Counter(layout for cells in map(split, sample) if len(layout := _numeric_columns(cells)) == len(cells))
    if not layouts:
        raise NoTableError("found no rows of numbers, and no header of a known format")
    numeric = max(layouts, key=lambda layout: (layouts[layout], len(layout) if layout in bare else 0))
    usual = [cells for cells in map(split, sample) if _numeric_columns(cells) == numeric]
    wordy = 2 * sum(map(_is_sentence, usual)) >= len(usual)

    def is_row(cells: list[str]) -> bool:
        if not set(numeric) <= set(_numeric_columns(cells)):
            return False
        # Words beside a whole row of several numbers are a note on it.
        noted = len(numeric) > 1 and _numeric_columns(cells) == numeric and not _ABOUT_SAMPLES.search(" ".join(cells))
        return wordy or noted or not _is_sentence(cells)

    first = next(index for index, line in enumerate(lines) if is_row(split(line)))
    while first and _is_damaged_row(split(lines[first - 1]), numeric):
        first -= 1
    return first, numeric


def _is_footer(cells: list[str], first_row: list[str]) -> bool:
    """It starts with a word. Where a row might too, as in `about 0.8`, it has none of a row's numbers."""
    start, numeric = next(filter(None, cells), ""), _numeric_columns(first_row)
    if not numeric or not re.match(r"[#*(\s]*[^\W\d]{2}", start) or _NO_VALUE.fullmatch(start.split()[0]):
        return False
    may_be_row = any(first_row[: numeric[0]]) or any(map(str.isdigit, start))
    return not (may_be_row and set(numeric) & set(_numeric_columns(cells)))


def read_table(
    text: str,
    *,
    most_rows: int,
    least_columns: int = 1,
    heading: str | None = None,
    may_end_short: bool = False,
    may_have_footer: bool = False,
) -> Table:
    """Find the table in a text. Titles, blank rows and an end mark are passed over, but no other row.

    If a line matches the pattern `heading`, it names the columns and the rows follow it.
    """
    if text.count("\n") > 2 * most_rows + 1000:
        raise InputError(f"the file has {text.count(chr(10)):,} lines; the limit is {most_rows:,} rows")
    text = _GROUPED.sub(_ungrouped, plain_signs(text))
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if not _DECORATION.fullmatch(line)]
    for number, line in lines:
        if len(line) > LONGEST_LINE:
            raise InputError(f"line {number} has {len(line):,} characters; the limit is {LONGEST_LINE:,}")
    while len(lines) > 1 and _END_MARK.fullmatch(lines[-1][1]):
        lines.pop()
    sample = [line for _, line in lines[:: -max(1, len(lines) // SAMPLED_LINES)]][::-1]
    split = _splitter(sample, least_columns)
    named = [at for at, (_, line) in enumerate(lines[:SAMPLED_LINES]) if heading and re.search(heading, line, re.I)]
    if named:
        first = named[-1] + 1
        names = split(lines[first - 1][1].lstrip("# "))
        numeric = tuple(column for column, name in enumerate(names) if name)
        if first == len(lines) or not numeric:
            raise InputError(f"line {lines[first - 1][0]}: there are headings but no rows")
    else:
        first, numeric = _find_body([line for _, line in lines], sample, split)
    if len(lines) - first > most_rows + 1000:
        raise InputError(f"the table has {len(lines) - first:,} rows; the limit is {most_rows:,}")
    footer: list[str] = []
    while may_have_footer and len(lines) > first + 1 and _is_footer(split(lines[-1][1]), split(lines[first][1])):
        footer.append(lines.pop()[1])
    body = [(number, line) for number, line in lines[first:] if not line.lstrip().startswith(("# ", "//"))]
    rows, width = [tuple(split(line)) for _, line in body], numeric[-1] + 1
    if len(rows) > most_rows:
        raise InputError(f"the table has {len(rows):,} rows; the limit is {most_rows:,}")
    if not rows:
        raise InputError("there are headings but no rows")
    short_row: tuple[str, ...] = ()
    short_line = 0
    filled = tuple(takewhile(bool, rows[-1][numeric[0] :]))
    if may_end_short and len(rows) > 1 and 0 < len(filled) < len(numeric) and len(filled) == sum(map(bool, rows[-1])):
        short_row, short_line = filled, body.pop()[0]
        rows.pop()
    for (number, line), row in zip(body, rows, strict=True):
        if len(row) < width or (len(row) > width and _numeric_columns(row[width:])):
            raise InputError(f"line {number}: expected {width} cells as in the other rows, not {quoted(line.strip())}")

    above = [line for _, line in lines[:first]]
    table = Table(
        above=above,
        named=bool(named),
        headings=[names] if named else _headings(above, split, numeric),
        rows=rows,
        lines=[number for number, _ in body],
        numeric=list(numeric),
        decimal_comma=_uses_decimal_comma(rows, numeric, body[0][0]),
        short_row=short_row,
        short_line=short_line,
        footer=tuple(reversed(footer)),
    )
    return table if named else _with_units_moved(table, split)


def _with_units_moved(table: Table, split: Callable[[str], list[str]]) -> Table:
    """A unit that is typed beside every number of a column goes to its heading."""
    for column, cell in enumerate(table.rows[0]):
        first = _WITH_UNIT.fullmatch(cell)
        found = [_WITH_UNIT.fullmatch("".join(row[column : column + 1])) for row in table.rows] if first else []
        numbers = [match[1] for match in found if first and match and match[2] == first[2]]
        if first is None or len(numbers) < len(table.rows):
            continue
        numeric = tuple(sorted([*table.numeric, column]))
        rows = [(*row[:column], number, *row[column + 1 :]) for row, number in zip(table.rows, numbers, strict=True)]
        headings = _headings(table.above, split, numeric)
        if not headings:
            raise InputError(f"line {table.lines[0]}: {quoted(cell)} has a unit; put that in a heading above it")
        stated = [part for part in re.findall(r"[(\[](.*?)[)\]]", headings[-1][column]) if part != first[2]]
        if any(_WITH_UNIT.fullmatch(f"1 {part}") for part in stated):
            raise InputError(f"line {table.lines[0]}: {quoted(cell)} and its heading have different units")
        headings[-1][column] += f" ({first[2]})"
        decimal_comma = _uses_decimal_comma(rows, numeric, table.lines[0])
        table = table._replace(rows=rows, numeric=list(numeric), headings=headings, decimal_comma=decimal_comma)
    return table


def _headings(above: list[str], split: Callable[[str], list[str]], numeric: tuple[int, ...]) -> list[list[str]]:
    """The row of names, and the row of units below it if there is one."""
    found: list[list[str]] = []
    width = numeric[-1] + 1
    for line in above[:-3:-1]:
        bare = line.lstrip("#%!/ ")
        options = [split(bare)]
        if options[0] == [cell.strip('"') for cell in bare.split()]:  # a name may then hold spaces
            options = [[bare] if width == 1 else [], _HEADING.findall(bare), re.split(r"\s{2,}|\t|,|;", bare.strip())]
            options = [cells for cells in options if len(cells) == width]
        if not options or len(options[0]) < width:
            break
        found.insert(0, options[0])
        if not all(len(options[0][column]) < 14 and _is_unit_like(options[0][column]) for column in numeric):
            break
    return found


def _is_unit_like(cell: str) -> bool:
    return (
        re.fullmatch(r"[(\[].*[)\]]|\S*/\S*|[-%]?|m?s|m?sec|seconds|m?g|gal|years?|yrs?|units?", cell, re.I) is not None
    )


def _uses_decimal_comma(rows: list[tuple[str, ...]], numeric: tuple[int, ...], line: int) -> bool:
    cells = [row[column] for row in rows for column in numeric]
    commas = [cell for cell in cells if "," in cell and len(cell) < 100 and _NUMBER.fullmatch(cell)]
    if not commas or len(commas) < sum("." in cell for cell in cells):
        return False
    if all(map(_THOUSANDS.fullmatch, commas)):
        raise InputError(f"from line {line}: {commas[0]!r} is ambiguous; save the numbers with a decimal point")
    return True


def bracketed(heading: str) -> list[str]:
    """The parts of a heading that may be a unit, the likeliest first."""
    inside = re.findall(r"[(\[]([^()\[\]]{1,30})[)\]]", heading)
    words = re.split(r"[\s_,:;=]+", re.sub(r"[()\[\]]", " ", heading).strip())
    return [part.strip() for part in (*reversed(inside), words[-1]) if part.strip()]
