"""The inputs of a case as a calculation sheet: each in words, with its value and where that comes from."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import attrs

from rockspec.declaring.encoding import is_encoded_quantity
from rockspec.declaring.forms import Choice
from rockspec.declaring.paths import paths_relative_to
from rockspec.declaring.specs import Spec, keys
from rockspec.display import engineers, in_us_units, us_unit
from rockspec.errors import listing
from rockspec.files.cases import folder_of
from rockspec.files.converter import unstructure
from rockspec.model.systems.variation import Uncertain
from rockspec.report.base import Drawing, report_of_system
from rockspec.report.cells import Cell, Table, number_cell
from rockspec.report.labels import name_of, words_for
from rockspec.results.result import Result
from rockspec.units import is_quantity

MOST_ENTRIES = 60
GIVEN, DEFAULT, DERIVED = "given", "default", "derived"
_COLUMNS = ["Quantity", "Value", "Source"]
_CUSTOMARY = re.compile("inch|foot|pound|kip")


class Sheet(NamedTuple):
    """The inputs of one system, beside its drawing."""

    drawing: Drawing
    table: Table


def _written(value: object) -> str:
    """From plain data."""
    if isinstance(value, dict):
        shown = {name: item for name, item in value.items() if not is_encoded_quantity(item)}  # without samples
        return ", ".join(f"{name_of(name)} {_written(item)}".removeprefix("kind ") for name, item in shown.items())
    if isinstance(value, list) and value and isinstance(value[0], list):
        if isinstance(value[0][0], str):
            return listing((f"({', '.join(row)})" for row in value), MOST_ENTRIES)
        return f"{len(value)} by {len(value[0])}"
    if isinstance(value, list):
        quantities = [re.fullmatch(r"([\d.e+-]+) (\S+)", str(item)) for item in value]
        if all(quantities) and len(units := {match[2] for match in quantities if match}) == 1:
            return f"{listing((match[1] for match in quantities if match), MOST_ENTRIES)} {units.pop()}"
        return listing(
            (f"({_written(item)})" if isinstance(item, dict) else _written(item) for item in value), MOST_ENTRIES
        )
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _value(key: attrs.Attribute[object], value: object) -> str:
    form = key.metadata["form"]
    if is_quantity(value) and in_us_units() and us_unit(value.units) and not _CUSTOMARY.search(str(value.units)):
        size, unit = engineers(value)
        return f"{float(size):.5g} {unit}"
    if isinstance(form, Choice):
        return name_of(str(value))
    if key.name in ("probability", "confidence", "damping_ratio") and isinstance(value, float):
        return f"{100 * value:g} %"
    if key.name == "friction" and isinstance(value, tuple):
        return f"{value[0]:g} to {value[1]:g}"
    text = _written(unstructure(form, value))
    return text.replace("^2", "²").replace("^3", "³").replace("*", "·") if is_quantity(value) else text


def _is_default(key: attrs.Attribute[object], value: object) -> bool:
    if key.default is attrs.NOTHING or key.default is None:
        return False
    form = key.metadata["form"]
    return bool(form.identity(form.convert(key.default)) == form.identity(value))


def _scatter(entry: Uncertain) -> str:
    spread = {"deviation": entry.deviation, "dispersion": entry.dispersion, "from": entry.lowest, "to": entry.highest}
    return " ".join(
        [entry.distribution, *(f"{name} {_written(value)}" for name, value in spread.items() if value is not None)]
    )


def _rows(top: Spec, spec: Spec, path: str = "") -> Iterator[list[Cell]]:
    """A default that only says that something is off, or that is a whole table, is left out."""
    if hasattr(spec, "kind"):
        yield [Cell(words_for(f"{path}kind", top)), Cell(name_of(spec.kind)), Cell(GIVEN)]
    for key in keys(type(spec)):
        value = getattr(spec, key.name)
        if value is None or (
            _is_default(key, value) and (value is False or (isinstance(value, Spec) and not hasattr(value, "kind")))
        ):
            continue
        if isinstance(value, Spec):
            yield from _rows(top, value, f"{path}{key.name}.")
        elif isinstance(value, tuple) and value and isinstance(value[0], Uncertain):
            yield from (
                [Cell(f"Scatter: {words_for(one.key, top)}"), Cell(_scatter(one)), Cell(GIVEN)] for one in value
            )
        else:
            source = DEFAULT if _is_default(key, value) else GIVEN
            yield [Cell(words_for(path + key.name, top)), Cell(_value(key, value)), Cell(source)]


def system_table(name: str, result: Result) -> Table:
    system = result.systems[name]
    with paths_relative_to(folder_of(result.case)):
        rows = list(_rows(system, system))
    known = [part.properties for parts in result.results.values() if (part := parts.get(name)) and part.properties]
    given = {row[0].text for row in rows}
    for key, value in report_of_system(system).derived(known[0]).items() if known else ():
        if value is not None and words_for(key, system) not in given:
            rows.append([Cell(words_for(key, system)), number_cell(value), Cell(DERIVED)])
    return Table(name, _COLUMNS, rows, labels=3)


def input_tables(result: Result) -> Iterator[Table]:
    """Of everything but the systems."""
    case = result.case
    specs: dict[str, Spec | None] = {
        "Inventory": case.inventory,
        "Site": case.site,
        "Ground motion": case.ground_motion,
        "Hazard": case.hazard,
    }
    specs |= {f"Limit state: {name}": state for name, state in case.limit_states.items()}
    specs |= {f"Remedy: {name}": remedy for name, remedy in case.remedies.items()}
    specs |= {f"Analysis: {name}": analysis for name, analysis in case.analyses.items()}
    for title, spec in specs.items():
        if spec is not None:
            with paths_relative_to(folder_of(case)):
                rows = list(_rows(spec, spec))
            caption = result.provenance.hazard if spec is case.hazard else None
            yield Table(title, _COLUMNS, rows, caption or "", labels=3)
