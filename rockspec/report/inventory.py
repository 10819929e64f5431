"""What keeps the summary and the report of many systems short."""

from collections import Counter
from collections.abc import Iterator

import attrs

from rockspec.declaring.forms import FrozenMap
from rockspec.report.cells import NOTHING, Cell, Table, bare, show, verdict_cell
from rockspec.results.ranking import Ranked
from rockspec.results.result import Result

MOST_DETAILED = 6


def ranked_groups(result: Result) -> dict[str, list[Ranked]]:
    groups: dict[str, list[Ranked]] = {}
    for row in result.ranking or ():
        groups.setdefault(f"{row.analysis}: {row.limit_state}", []).append(row)
    return groups


def _cells(row: Ranked) -> list[Cell]:
    ends = row.annual_rate_bounds
    span = NOTHING if ends is None else f"{bare(ends.lower)} to {bare(ends.upper)}"
    return [
        *map(Cell, (row.system, str(row.rank), show(row.median), bare(row.annual_rate), span)),
        verdict_cell(row.verdict),
    ]


def ranked_tables(result: Result, most: int | None = None) -> Iterator[Table]:
    for title, rows in ranked_groups(result).items():
        verdicts = Counter(row.verdict for row in rows if row.verdict)
        caption = (
            f"{len(rows):,} items" + "".join(f", {count:,} {verdict}" for verdict, count in verdicts.items()) + "."
        )
        caption += f" These are the first {most}; ranking.csv has all." * (len(rows) > (most or len(rows)))
        columns = ["Item", "Rank", "Median", "Rate a year", "Bounds", "Verdict"]
        yield Table(f"{title}, by risk", columns, [_cells(row) for row in rows[:most]], caption)


def detailed(result: Result) -> Result:
    """With only the first few items of an inventory, by risk or else by their verdicts."""
    if result.ranking is None:
        return result
    items = [name for name in result.systems if name not in result.case.systems]
    failing = [
        n for parts in result.results.values() for n, part in parts.items() if getattr(part, "verdict", "") == "fail"
    ]
    order = [row.system for row in sorted(result.ranking, key=lambda row: row.rank)]
    kept = list(dict.fromkeys(name for name in (*order, *failing, *items) if name not in result.case.systems))[
        :MOST_DETAILED
    ]
    kept += [name for name in result.case.systems if name != getattr(result.case.inventory, "based_on", None)]
    results = {
        name: FrozenMap(
            {label: parts[label] for label in kept if label in parts} or dict(list(parts.items())[:MOST_DETAILED])
        )
        for name, parts in result.results.items()
    }
    systems = {label: result.systems[label] for parts in results.values() for label in parts}
    return attrs.evolve(result, results=FrozenMap(results), systems=FrozenMap(systems))
