"""A result as the files of a folder."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

from rockspec.files.exports import in_users_units, scalars, write_folder
from rockspec.files.spreadsheets import to_csv
from rockspec.report.base import CsvTables, reports_of
from rockspec.report.document import Document, document_of
from rockspec.report.page import render
from rockspec.report.pdf import check_available
from rockspec.report.showing import in_its_units
from rockspec.report.workbook import workbook
from rockspec.results.result import Result


def _files(result: Result) -> Iterator[tuple[str, str | bytes]]:
    """One at a time, since histories are large."""
    yield "result.json", result.to_json()
    tables: CsvTables = defaultdict(list)
    tables["ranking"] = [scalars(row) for row in result.ranking or ()]
    for report in reports_of(result):
        yield from report.tables(tables)
    for name, rows in tables.items():
        if rows:
            yield f"{name}.csv", to_csv([in_users_units(row) for row in rows])
    yield "results.xlsx", workbook(result, tables)


def _reports(result: Result, to_html: Callable[[Document], str] | None, pdf: bool) -> Iterator[tuple[str, str | bytes]]:
    if to_html or pdf:
        document = document_of(result)
    if to_html:
        yield "report.html", to_html(document)
    if pdf:
        from rockspec.report.pdf.pages import to_pdf  # of an extra

        yield "report.pdf", to_pdf(document, letter=result.case.units == "us")


def write_result(result: Result, folder: Path, *, to_html: Callable[[Document], str] | None, pdf: bool) -> list[Path]:
    """Without `to_html` there is no page."""
    with in_its_units(result):
        return write_folder(folder, chain(_reports(result, to_html, pdf), _files(result)))


def save_result(
    result: Result, folder: str | os.PathLike[str], *, report: bool = True, pdf: bool = False
) -> list[Path]:
    """Write `result.json`, `results.xlsx`, the CSV tables and `report.html`. Returns their paths.

    With `pdf`, which needs the `pdf` extra, `report.pdf` is written too.
    """
    if pdf:
        check_available()
    return write_result(result, Path(folder), to_html=render if report else None, pdf=pdf)
