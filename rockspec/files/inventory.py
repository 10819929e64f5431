"""An inventory: a system for each row of a table, and its hazard."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from rockspec.declaring.forms import to_choice
from rockspec.declaring.paths import paths_relative_to
from rockspec.errors import Faults, InputError, display_path, listing, located, quoted, reading, suggestion
from rockspec.files.converter import structure, table_of
from rockspec.files.inventory_columns import NAME, OWN_KEYS, Column, read_headings, value_of
from rockspec.files.sheets import read_rows
from rockspec.files.text import read_file
from rockspec.model.case import InputFile
from rockspec.model.hazard import Hazard, HazardFile
from rockspec.model.inventory import MOST_ITEMS, Inventory
from rockspec.model.systems.base import SYSTEMS, System
from rockspec.model.systems.supports import SUPPORTS

# Keys of structures that, in a block's row, are its support's.
_ALSO_OF_SUPPORTS = ("period", "yield_displacement", "stiffness", "damping", "loop.beta", "loop.gamma", "loop.n")


class Item(NamedTuple):
    row: str  # for messages
    system: System
    hazard: HazardFile | None  # if it has its own


class Listed(NamedTuple):
    items: dict[str, Item]
    file: InputFile
    warnings: tuple[str, ...]
    faults: Faults  # of the rows that are left out


def _system(values: dict[str, Any], default: str | None, systems: Mapping[str, System]) -> System:
    base = values.get("based_on", default)
    if base is not None and base not in systems:
        raise InputError(f"there is no system {quoted(base)}; {suggestion(base, systems)}", "based_on")
    table: dict[str, Any] = {"kind": "block"} if base is None else table_of(systems[base])
    if "support.kind" in values:
        with located("support"):
            words = {"free": "free_standing", "anchored": "anchors", "isolated": "sliding_isolator"}
            kind = to_choice(
                words.get(values["support.kind"].casefold(), values["support.kind"]), tuple(SUPPORTS.kinds)
            )
        values = values | {"support.kind": kind}
        if kind != table.get("support", {}).get("kind"):
            table["support"] = {}
    if str(values.get("kind", table["kind"])).casefold() == "block":
        values = {f"support.{key}" if key in _ALSO_OF_SUPPORTS else key: value for key, value in values.items()}
        isolated = values.get("support.kind", table.get("support", {}).get("kind")) == "sliding_isolator"
        if isolated and "friction" in values and "support.friction" not in values:
            raise InputError("is that under the block; give the bearings' in a column support.friction", "friction")
    for key, value in values.items():
        if key not in OWN_KEYS:
            *parents, last = key.split(".")
            inner = table
            for parent in parents:
                inner = inner.setdefault(parent, {})
            inner[last] = value
    return structure(SYSTEMS, table)


def _hazard(values: dict[str, Any], common: Hazard | None) -> HazardFile | None:
    site: Any = values.get("site")
    if site is not None and site.isascii() and site.isdigit() and str(int(site[:9])) == site != "0":
        site = int(site)
    elif site is None and ("longitude" in values or "latitude" in values) and isinstance(common, HazardFile):
        site = [values.get("longitude"), values.get("latitude")]
    if "hazard" in values:
        with located("hazard"):
            keys = {"path": values["hazard"], "site": site}
            return attrs.evolve(common, **keys) if isinstance(common, HazardFile) else HazardFile(**keys)
    if site is None:
        return None
    if not isinstance(common, HazardFile):
        raise InputError('needs a file to choose from: a hazard column, or [hazard] with kind = "file"', "site")
    return attrs.evolve(common, site=site)


def _values(cells: list[str], columns: list[Column], width: int) -> dict[str, Any]:
    if any(cells[width:]):
        raise InputError("has more cells than there are headings; a decimal comma needs quotes or another separator")
    faults, values = Faults(), {}
    for column in columns:
        if column.place < len(cells) and cells[column.place] not in ("", "-", "–"):
            with faults.at(column.key):
                values[column.key] = value_of(cells[column.place], column)
    faults.raise_any()
    return values


def read_inventory(spec: Inventory, systems: Mapping[str, System], hazard: Hazard | None) -> Listed:
    if spec.based_on is not None and spec.based_on not in systems:
        raise InputError(
            f"there is no system {quoted(spec.based_on)}; {suggestion(spec.based_on, systems)}", "based_on"
        )
    with reading(spec.path):
        data, file = read_file(spec.path)
        rows = read_rows(data, spec.sheet, NAME, MOST_ITEMS)
        if len(rows) < 2:
            raise InputError('found no rows under headings; one heading must be "name"')
        headings, below = rows[0][1], rows[1][1]
        named = next(column.place for column in read_headings(headings, [])[0] if column.key == "name")
        has_units = not "".join(below[named : named + 1]).strip("-()[]") and not any(c[:1].isdigit() for c in below)
        columns, others = read_headings(headings, below * has_units)
        if not (rows := rows[1 + has_units :]):
            raise InputError("there are headings but no rows")
    faults, items, seen, known = Faults(), {}, dict.fromkeys(systems, "a system of the case"), dict[System, System]()
    with paths_relative_to(Path(spec.path).parent):
        for number, cells in rows:
            name = "".join(cells[named : named + 1])
            row = f"{display_path(spec.path)}, row {number}" + (f" ({quoted(name)})" if name else "")
            own = Faults()
            if not name or name in seen:
                own.add(f"is also that of {seen[name]}" if name else "is empty", "name")
            seen.setdefault(name, f"row {number}")
            with own.at():
                values = _values(cells, columns, len(headings))
                with own.at():
                    site = _hazard(values, hazard)
                system = _system(values, spec.based_on, systems)
            if not own:
                items[name] = Item(row, known.setdefault(system, system), site)
            faults += in_row(row, own)
    warnings = [f"{Path(spec.path).name}: these columns are not used: {listing(map(quoted, others))}"] if others else []
    return Listed(items, file, tuple(warnings), faults)


def in_row(row: str, faults: Faults) -> Faults:
    return Faults(fault._replace(key="inventory", cause=f"{row}: {fault}") for fault in faults)
