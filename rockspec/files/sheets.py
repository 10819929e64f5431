"""The cells of a CSV file or a workbook as text, from its row of headings on."""

import csv
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from rockspec.errors import InputError
from rockspec.files.encodings import encoding_notices
from rockspec.files.text import decode, one_line
from rockspec.files.workbooks import MOST_COLUMNS, Row, only_sheet, read_sheets

MOST_TITLE_ROWS = 50
Score = Callable[[list[str]], int]  # how many cells of a row are known headings; zero if it cannot be their row


class Sheet(NamedTuple):
    """The first row holds the headings. Blank rows are left out."""

    rows: list[Row]
    delimiter: str | None = None  # None for a workbook
    notices: tuple[str, ...] = ()


def _from_headings(rows: Iterable[Row], score: Score, most_rows: int) -> list[Row]:
    """Empty if there are no headings near the top."""
    filled = ((number, cells) for number, cells in rows if any(cells))
    top = list(islice(filled, MOST_TITLE_ROWS))
    scores = [score(cells[:MOST_COLUMNS]) for _, cells in top]
    if not any(scores):
        return []
    found = list(islice(chain(top[scores.index(max(scores)) :], filled), most_rows + 4))
    if len(found) > most_rows + 3 or any(any(row[MOST_COLUMNS:]) for _, row in found):
        raise InputError(f"the limits are {most_rows:,} rows and {MOST_COLUMNS} columns")
    return found


def _csv_rows(lines: list[str], first: int, delimiter: str, *, strict: bool) -> Iterator[Row]:
    """Each row has the number of the line on which it starts. A line break in a cell becomes a space."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = first
    try:
        for cells in reader:
            yield number, [one_line(cell) for cell in cells]
            number = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {number}: {error}; check its quotes") from None


def _delimited(text: str, score: Score, most_rows: int) -> tuple[list[Row], str]:
    """The delimiter is the one that sets most headings apart."""
    if text.count("\n") > 10 * most_rows:
        raise InputError(f"the file has {text.count(chr(10)):,} lines; the limit is {most_rows:,} rows")
    lines = ["" if line.startswith("```") else line for line in text.split("\n")]
    best, first, delimiter = 0, 0, ","
    for mark in "\t;,":
        with suppress(InputError):
            top = _csv_rows(lines[: 10 * MOST_TITLE_ROWS], 1, mark, strict=False)
            for number, cells in islice((row for row in top if any(row[1])), MOST_TITLE_ROWS):
                if (known := score(cells[:MOST_COLUMNS])) > best:
                    best, first, delimiter = known, number, mark
    if not best:
        return [], delimiter
    return _from_headings(_csv_rows(lines[first - 1 :], first, delimiter, strict=True), score, most_rows), delimiter


def read_sheet(data: bytes, sheet: str | None, score: Score, most_rows: int) -> Sheet:
    """The headings are the row near the top that has the highest score."""
    if not data.startswith(b"PK\x03\x04"):
        rows, delimiter = _delimited(decode(data), score, most_rows)
        return Sheet(rows, delimiter, tuple(encoding_notices(data)))
    tables = read_sheets(data, sheet, lambda rows: _from_headings(rows, score, most_rows))
    found = [name for name, rows in tables.items() if rows]
    with_keys = [name for name in found if score(tables[name][0][1]) > 1]
    return Sheet(tables[only_sheet(with_keys or found)] if found else [])
