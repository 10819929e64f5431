"""The cells of a CSV file or a workbook as text, from its row of headings on."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from rockspec.errors import InputError, listing, quoted, suggestion
from rockspec.files.text import MEGABYTE, decode

MOST_COLUMNS, MOST_TITLE_ROWS, LARGEST_UNPACKED = 200, 50, 200 * MEGABYTE
UNCOMPUTED = "\0"  # stands for a formula that was saved without its value
Rows = list[tuple[int, list[str]]]  # each with its number


def _from_headings(rows: Iterable[tuple[int, list[str]]], heading: re.Pattern[str], most_rows: int) -> Rows:
    """Without blank rows. Empty if the heading is not near the top."""
    filled = ((number, cells) for number, cells in rows if any(cells))
    for number, cells in islice(filled, MOST_TITLE_ROWS):
        if sum(map(bool, cells)) > 1 and any(heading.fullmatch(cell) for cell in cells):
            found = [(number, cells), *islice(filled, most_rows + 2)]
            if len(found) > most_rows + 2 or any(any(row[MOST_COLUMNS:]) for _, row in found):
                raise InputError(f"the limits are {most_rows:,} rows and {MOST_COLUMNS} columns")
            return found
    return []


def _delimited(text: str, heading: re.Pattern[str], most_rows: int) -> Rows:
    """The delimiter is the one that sets the heading apart."""
    lines = text.replace("\0", "").split("\n")
    if len(lines) > 10 * most_rows:
        raise InputError(f"the file has {len(lines):,} lines; the limit is {most_rows:,} rows")
    for first, line in enumerate(lines[: 10 * MOST_TITLE_ROWS]):
        for delimiter in "\t;,":
            if delimiter in line and any(heading.fullmatch(cell.strip(' "')) for cell in line.split(delimiter)):
                reader = csv.reader(lines[first:], delimiter=delimiter, skipinitialspace=True, strict=True)
                try:
                    rows = [(first + reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
                except csv.Error as error:
                    raise InputError(f"line {first + reader.line_num}: {error}; check its quotes") from None
                if found := _from_headings(rows, heading, most_rows):
                    return found
    return []


def _cell(value: Any, written: Any) -> str:
    if value.value is None:
        return UNCOMPUTED if written.data_type == "f" else ""
    if isinstance(value.value, float | int) and not isinstance(value.value, bool):
        return f"{100 * value.value:.15g} %" if "%" in (value.number_format or "") else f"{value.value:.15g}"
    return str(value.value).strip()


def _sheet_rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs write wrong ones
    for number, pair in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        yield number, [_cell(*cells) for cells in zip(*pair, strict=True)]


def _workbook(data: bytes, sheet: str | None, heading: re.Pattern[str], most_rows: int) -> Rows:
    import openpyxl  # slow to import

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > LARGEST_UNPACKED:
            raise InputError(f"the workbook unpacks to more than {LARGEST_UNPACKED // MEGABYTE} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
            names = [page.title for page in books[0].worksheets]
            if sheet is not None and sheet not in names:
                raise InputError(f"there is no sheet {quoted(sheet)}; {suggestion(sheet, names)}")
            tables = {
                name: _from_headings(_sheet_rows(books[0][name], books[1][name]), heading, most_rows)
                for name in (names if sheet is None else [sheet])
            }
    except InputError:
        raise
    except Exception as error:  # it passes on whatever zipfile and the XML parser raise
        raise InputError(f"cannot be read as an xlsx workbook: {error}") from None
    if len(found := [name for name, rows in tables.items() if rows]) > 1:
        raise InputError(f"several sheets hold a table; choose one with sheet = ...: {listing(map(repr, found))}")
    return tables[found[0]] if found else []


def read_rows(data: bytes, sheet: str | None, heading: re.Pattern[str], most_rows: int) -> Rows:
    """The first is the row in which a cell matches `heading`."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or protected Excel file; save it as xlsx or CSV")
    if data.startswith(b"PK"):
        return _workbook(data, sheet, heading, most_rows)
    return _delimited(decode(data), heading, most_rows)
