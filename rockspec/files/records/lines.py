"""What the agencies' formats share: numbered lines, header fields and blocks of numbers."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rockspec.declaring.keys import MOST_SAMPLES
from rockspec.errors import InputError, quoted
from rockspec.files.headers import header_unit
from rockspec.units import LARGEST_MAGNITUDE, Array

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
HEADER_WIDTH = 300  # of a line that is searched for a header field
_TOUCHING = re.compile(r"[-+]?(?:\d+\.\d*|\.\d+)[EeDd][-+]\d\d")
_BEFORE_MINUS = re.compile(r"(?<=[\d.])(?=-)")


def to_number(text: str, line: int, limit: float = LARGEST_MAGNITUDE) -> float:
    try:
        value = float(text.upper().replace("D", "E").replace("_", "?"))
    except ValueError:
        value = math.nan
    if not abs(value) <= limit:
        cause = f"{quoted(text.strip())} is not a finite number" if text.strip() else "a value is missing"
        raise InputError(f"line {line}: {cause}")
    return value


def sample_count(value: float | str) -> int:
    """The number of samples that a header announces."""
    count = float(value)
    if not 2 <= count <= MOST_SAMPLES:
        raise InputError(f"the header announces {count:,.0f} samples; a record has 2 to {MOST_SAMPLES:,}")
    return round(count)


def acceleration_unit(*spellings: str) -> str:
    unit = header_unit(spellings, "acceleration")
    if unit is None:
        raise InputError(f"the header's unit {quoted(spellings[0])} is not one of acceleration")
    return unit


def truncated(line: int, cause: str) -> InputError:
    return InputError(f"line {line}: {cause}; the file is truncated")


def _free_fields(line: str) -> list[str]:
    """Numbers apart by spaces, or touching where a sign or an exponent shows the joint."""
    fields: list[str] = []
    for field in _BEFORE_MINUS.sub(" ", line).split():
        touching = _TOUCHING.findall(field) if field.count(".") > 1 and len(field) < HEADER_WIDTH else []
        fields += touching if "".join(touching) == field else [field]
    return fields


class Lines(NamedTuple):
    """A run of a file's lines. Positions count from its start; messages give the file's own line numbers."""

    lines: list[str]
    first: int = 1

    def head(self, count: int) -> str:
        return "\n".join(line[:HEADER_WIDTH] for line in self.lines[:count])

    def line(self, position: int) -> str:
        if not 0 <= position < len(self.lines):
            raise truncated(self.last, "the header ends early")
        return self.lines[position][:HEADER_WIDTH]

    @property
    def last(self) -> int:
        return self.first + len(self.lines) - 1

    def search(self, pattern: str, within: int = 200) -> re.Match[str] | None:
        return re.search(pattern, self.head(within), re.IGNORECASE | re.MULTILINE)

    def require(self, pattern: str, what: str, within: int = 200) -> re.Match[str]:
        match = self.search(pattern, within)
        if match is None:
            raise InputError(f"the header that starts on line {self.first} does not give {what}")
        return match

    def optional(self, pattern: str, within: int = 200) -> str | None:
        match = self.search(pattern, within)
        return None if match is None else match[1].strip()

    def blocks(self, pattern: str) -> Iterator["Lines"]:
        """The parts that each start with a line that matches."""
        opening = re.compile(pattern, re.IGNORECASE)
        starts = [position for position, line in enumerate(self.lines) if opening.match(line[:HEADER_WIDTH])]
        for start, end in zip(starts, [*starts[1:], len(self.lines)], strict=False):
            yield Lines(self.lines[start:end], self.first + start)

    def numbers(
        self, start: int, count: int | None, width: int | None = None, *, limit: float = LARGEST_MAGNITUDE
    ) -> tuple[Array, int]:
        """`count` numbers from line `start` on (None: all that follow), and the position of the next line.

        With `width` they stand in fields of that many characters.
        """
        values: list[float] = []
        position, full_line, short_line = start, 0, 0
        while position < len(self.lines) and (count is None or len(values) < count):
            line, number = self.lines[position].rstrip(), self.first + position
            position += 1
            if not line:
                continue
            if short_line:
                raise InputError(f"line {short_line}: has fewer values than the lines before it; there is a gap")
            if len(values) > 4 * MOST_SAMPLES or len(line) > 100 * HEADER_WIDTH:
                raise InputError(f"line {number}: more than {MOST_SAMPLES:,} samples, or an overlong line")
            if width and len(line) % width and position == len(self.lines):
                raise truncated(number, "the last value is cut short")
            fields = [line[at : at + width] for at in range(0, len(line), width)] if width else _free_fields(line)
            values += [to_number(field, number, limit) for field in fields]
            full_line = full_line or len(fields)
            short_line = number if len(fields) < full_line else 0
        if count is not None and len(values) < count:
            raise truncated(self.last, f"the values end after {len(values):,} of {count:,}")
        return np.array(values[:count]), position

    def rest(self, start: int, count: int, *, spare: int = 0) -> Array:
        """All numbers from line `start` on: `count` of them, or up to `spare` more. Padding with zeros is dropped."""
        values, _ = self.numbers(start, None)
        if values.size < count:
            raise truncated(self.last, f"the values end after {values.size:,} of {count:,}")
        if values.size <= count + spare:
            return values
        if values[count:].any():
            raise InputError(f"line {self.last}: there are {values.size:,} values, but the header announces {count:,}")
        return values[:count]

    def columns(self, start: int, count: int, width: int | None = None) -> Array:
        """All rows from line `start` on, with `count` numbers each, as one row of the result a column."""
        values, _ = self.numbers(start, None, width)
        if values.size % count:
            raise truncated(self.last, f"the last row has fewer than {count} values")
        return np.ascontiguousarray(values.reshape(-1, count).T)
