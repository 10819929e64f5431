"""The sheets of an xlsx workbook, as cells of text."""

import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from rockspec.errors import InputError, listing, quoted, suggestion
from rockspec.files.text import MEGABYTE, one_line

MOST_COLUMNS, LARGEST_UNPACKED = 200, 200 * MEGABYTE
UNCOMPUTED = "\0"  # stands for a formula that was saved without its value
UNCOMPUTED_CAUSE = "holds a formula without its value; open the workbook and save it again"
Row = tuple[int, list[str]]  # with its number
T = TypeVar("T")


class Stored(str):
    """The text of a cell that holds a true number, so that its point is a decimal point."""


def is_workbook(data: bytes) -> bool:
    try:
        return data.startswith(b"PK") and "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, OSError, RuntimeError, ValueError):
        return False


def _cell(value: Any, written: Any) -> str:
    if value.value is None:
        return UNCOMPUTED if written.data_type == "f" and value.data_type != "str" else ""
    if isinstance(value.value, float | int) and not isinstance(value.value, bool):
        return Stored(f"{100 * value.value:.15g} %" if "%" in (value.number_format or "") else f"{value.value:.15g}")
    return one_line(str(value.value))


def _sheet_rows(values: Any, formulas: Any) -> Iterator[Row]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs write wrong ones
    for number, pair in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        yield number, [_cell(*cells) for cells in zip(*pair, strict=True)]


def read_sheets(data: bytes, sheet: str | None, read: Callable[[Iterator[Row]], T]) -> dict[str, T]:
    """What `read` makes of the rows of each sheet, or of the one named."""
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
            chosen = names if sheet is None else [sheet]
            return {name: read(_sheet_rows(books[0][name], books[1][name])) for name in chosen}
    except InputError:
        raise
    except Exception as error:  # it passes on whatever zipfile and the XML parser raise
        raise InputError(f"cannot be read as an xlsx workbook: {error}") from None


def only_sheet(names: list[str]) -> str:
    if len(names) > 1:
        raise InputError(f"several sheets hold a table; choose one with sheet = ...: {listing(map(repr, names))}")
    return names[0]


class SheetText(NamedTuple):
    """A sheet of numbers as text with tabs, a line for each row, and the notes that stand beside its table."""

    text: str
    beside: list[str]


def _is_number(cell: str) -> bool:
    return isinstance(cell, Stored) or cell == UNCOMPUTED or cell.lstrip("+-.")[:1].isdigit()


def sheet_text(data: bytes, sheet: str | None, most_rows: int) -> SheetText:
    """Of the sheet named, or else of the only one that has rows of numbers."""

    def rows_of(rows: Iterator[Row]) -> list[list[str]]:
        found = [cells for _, cells in islice(rows, most_rows + 1001)]
        if len(found) > most_rows + 1000:
            raise InputError(f"the limit is {most_rows:,} rows")
        return found

    sheets = read_sheets(data, sheet, rows_of)
    filled = {
        name: Counter(column for cells in rows for column, cell in enumerate(cells) if _is_number(cell))
        for name, rows in sheets.items()
    }
    tables = [name for name, counts in filled.items() if counts.total() >= 4]
    if not tables:
        raise InputError("found no rows of numbers in the workbook")
    name = only_sheet(tables)
    longest = max(filled[name].values())
    width = 1 + max(column for column, count in filled[name].items() if 10 * count > longest)
    lines, beside = [], []
    for number, cells in enumerate(sheets[name], 1):
        if UNCOMPUTED in cells[:width]:
            raise InputError(f"row {number}: {UNCOMPUTED_CAUSE}")
        if any(cells[width:]):
            beside.append(" ".join(cell for cell in cells[width:] if cell != UNCOMPUTED).strip())
        is_row = any(isinstance(cell, Stored) for cell in cells[width - 1 : width])
        kept = cells[:width] if is_row else [cell.replace(UNCOMPUTED, "") for cell in cells]
        lines.append("\t".join(cell.replace('"', "") for cell in [*kept, *[""] * (width - len(kept))]))
    return SheetText("\n".join(lines), beside)
