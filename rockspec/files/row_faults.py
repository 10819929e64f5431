"""The faults of a table's rows, with one message for each cause."""

import re
from typing import NamedTuple

from rockspec.errors import Fault, Faults, display_path, listing, quoted

MOST_SPELT_OUT = 3  # messages that differ only in the value at fault
MOST_ROWS_NAMED = 30
_VALUE = re.compile(r"'[^']*'|\"[^\"]*\"|[-+]?\d[\d.,]*")


class RowFault(NamedTuple):
    number: int
    name: str
    fault: Fault


def _message(path: str, group: list[RowFault]) -> Fault:
    first = group[0]
    rows = f"row {first.number}" + (f" ({quoted(first.name)})" if first.name else "")
    if len(group) > 1:
        others = listing((row.number for row in group[1:]), MOST_ROWS_NAMED)
        rows += f" and {'row' if len(group) == 2 else 'rows'} {others}"
    return Fault(f"{display_path(path)}, {rows}: {first.fault}", "inventory")


def by_cause(path: str, faults: list[RowFault]) -> Faults:
    alike: dict[str, dict[Fault, list[RowFault]]] = {}
    for row in faults:
        alike.setdefault(_VALUE.sub("", str(row.fault)), {}).setdefault(row.fault, []).append(row)
    groups: list[list[RowFault]] = []
    for same in alike.values():
        if len(same) <= MOST_SPELT_OUT:
            groups += same.values()
        else:
            groups.append(sorted(row for rows in same.values() for row in rows))
    return Faults(_message(path, group) for group in sorted(groups, key=lambda group: group[0].number))
