"""The columns of an inventory: which key each heading names, and the value that a cell gives it."""

import difflib
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from rockspec.declaring.forms import Choice, Family, Form, Leaf, ListOf, Table
from rockspec.declaring.specs import keys
from rockspec.errors import InputError, quoted
from rockspec.files.sheets import UNCOMPUTED
from rockspec.model.systems.base import SYSTEMS
from rockspec.units import parse_number

OWN_KEYS = ("name", "based_on", "site", "longitude", "latitude", "hazard")
NAME = re.compile(r"name|id|item|tag", re.IGNORECASE)
_ALIASES = {
    "id": "name",
    "item": "name",
    "tag": "name",
    "lon": "longitude",
    "lat": "latitude",
    "support": "support.kind",
}
_ALIASES |= {"weight": "mass", "anchor_strength": "support.strength"}
_WITH_UNIT = re.compile(r"(.*?)\s*[(\[](.*)[)\]]", re.DOTALL)
_NUMBER = re.compile(r"[+−-]?[\d.,]*\d[.]?([eE][+-]?\d+)?")
_FLAGS = {"true": True, "yes": True, "false": False, "no": False}


class Column(NamedTuple):
    place: int
    heading: str
    key: str  # dotted
    unit: str


def _leaves(form: Form[object] | None, path: str) -> Iterator[tuple[str, object]]:
    if isinstance(form, ListOf):
        form = form.count or form.item if not isinstance(form.item, Table) or form.count else None
    if isinstance(form, Leaf):
        yield path, form.schema.get("type")
    elif isinstance(form, Choice):
        yield path, None
    elif isinstance(form, Family | Table):
        if isinstance(form, Family):
            yield f"{path}.kind".lstrip("."), "string"
        for spec in form.kinds.values() if isinstance(form, Family) else [form.spec]:
            for field in keys(spec):
                yield from _leaves(field.metadata["form"], f"{path}.{field.name}".lstrip("."))


@cache
def _forms() -> dict[str, object]:
    """Each dotted key of a system, and its type in the JSON Schema."""
    return dict(reversed(list(_leaves(SYSTEMS, ""))))


def _folded(text: str) -> str:
    return re.sub(r"[\W_]+", "_", text.casefold()).strip("_").replace("center", "centre")


@cache
def _spellings() -> dict[str, str]:
    """A key of a support may go without `support`, unless a system has a key of that name too."""
    short = {
        key.removeprefix("support."): key for key in _forms() if key.startswith("support.") and key.count(".") == 1
    }
    return short | {_folded(key): key for key in (*_forms(), *OWN_KEYS)} | _ALIASES


def read_headings(cells: list[str], units: list[str]) -> tuple[list[Column], list[str]]:
    """The columns that name a key, and the other headings. One that nearly names a key is refused."""
    columns: dict[str, Column] = {}
    others, named = [], any(cell.casefold() == "name" for cell in cells)
    for place, heading in enumerate(cells):
        words, unit = match.groups() if (match := _WITH_UNIT.fullmatch(heading)) else (heading, "")
        key = _spellings().get(_folded(words))
        if key is None and not unit and (parts := re.fullmatch(r"(.*)[\s_,]+([^\s_,]{1,6})", heading)):
            key, unit = _spellings().get(_folded(parts[1])), parts[2]  # such as width_m
            key = None if key in OWN_KEYS or key in ("kind", "support.kind") else key
        if key == "name" and (key in columns or (named and heading.casefold() != "name")):
            key = None
        if key in columns:
            raise InputError(f"the columns {quoted(columns[key].heading)} and {quoted(heading)} both give {key}")
        if key is not None:
            unit = unit or (units[place].strip("()[]") if place < len(units) else "")
            columns[key] = Column(place, heading, key, unit.strip().replace("-", "") if len(unit) < 2 else unit.strip())
        elif heading:
            known = [name for name in _spellings() if len(name) > 4]
            if (
                near := difflib.get_close_matches(_folded(words)[:100], known, 1, 0.85)
                if not NAME.fullmatch(heading)
                else []
            ):
                raise InputError(f"the column {quoted(heading)} is not known; did you mean {near[0]!r}?")
            others.append(heading)
    return list(columns.values()), others


def value_of(cell: str, column: Column) -> str | float:
    """As a case file would give it."""
    if cell == UNCOMPUTED:
        raise InputError("holds a formula without its value; open the workbook and save it again")
    if column.key in ("name", "based_on", "site", "hazard"):
        return cell
    if column.key in OWN_KEYS:
        return parse_number(cell.replace(",", ".").replace("−", "-"))
    kind = _forms()[column.key]
    if kind == "boolean":
        return _FLAGS.get(cell.casefold(), cell)
    if not _NUMBER.fullmatch(cell) or column.key == "floor.building":
        return cell
    if column.unit or kind == "string":
        return f"{cell} {column.unit}".strip()
    number = parse_number(cell.replace("−", "-"))
    return int(number) if kind == "integer" and number.is_integer() else number
