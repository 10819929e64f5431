"""Numbers in the cells of a sheet, whose points and commas mean what the sheet's other numbers show."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rockspec.display import in_us_units
from rockspec.errors import InputError
from rockspec.files.text import plain_signs
from rockspec.files.workbooks import Stored

_LEADING = re.compile(r"([+-]?)(\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?(?!\d)|[\d.,]*\d\.?)(.*)", re.DOTALL)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a decimal mark, or one that groups thousands
_GROUPED = {".": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"), ",": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?")}


def _parts(cell: str) -> tuple[str, str, str] | None:
    """Sign, digits with their marks, and what follows."""
    match = None if isinstance(cell, Stored) or len(cell) > 100 else _LEADING.fullmatch(plain_signs(cell))
    return (match[1], re.sub("[ '’]", "", match[2]), match[3]) if match else None


def _is_open(digits: str, rest: str) -> bool:
    return bool(_EITHER.fullmatch(digits)) and not re.match(r"[eE][-+]?\d", rest)


def _decimal_mark(digits: str) -> str | None:
    """Of a number that can be read in one way only."""
    for mark, grouped in _GROUPED.items():
        if grouped.fullmatch(digits) and not _EITHER.fullmatch(digits):
            return mark
    marks = re.findall("[.,]", digits)
    return marks[0] if len(marks) == 1 else None


class Notation(NamedTuple):
    """How a sheet writes its numbers."""

    marks: frozenset[str]  # the decimal marks of its unmistakable numbers
    may_have_commas: bool  # whether its delimiter is one that goes with decimal commas

    @classmethod
    def of(cls, cells: Iterable[str], delimiter: str | None) -> "Notation":
        numbers = (parts for cell in cells if (parts := _parts(cell)))
        marks = {_decimal_mark(digits) for _, digits, rest in numbers if not _is_open(digits, rest)}
        known = frozenset(mark for mark in marks if mark)
        return cls(known or frozenset("." if in_us_units() else ""), delimiter in (";", "\t"))

    def groups_thousands(self, cell: str) -> bool:
        """Whether the cell is one such as `1.250`, and its mark is not the sheet's decimal mark."""
        parts = _parts(cell)
        return parts is not None and _is_open(*parts[1:]) and len(self.marks) == 1 and parts[1][-4] not in self.marks

    def plain(self, cell: str) -> str:
        """With a decimal point and no other marks."""
        parts = _parts(cell)
        if parts is None:
            return cell
        sign, digits, rest = parts
        if not _is_open(digits, rest):
            mark = _decimal_mark(digits)
        elif len(self.marks) == 1:
            (mark,) = self.marks
        elif not self.marks and not self.may_have_commas and "." in digits:
            mark = "."
        else:
            whole, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".")
            decimal = decimal.rstrip("0").rstrip(".") if decimal.endswith("0") else f"{decimal}0"
            raise InputError(f"{digits!r} is ambiguous: write {whole} or {decimal}")
        if mark is None:
            return sign + digits + rest
        return sign + digits.replace("," if mark == "." else ".", "").replace(",", ".") + rest
