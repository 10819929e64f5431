"""A table with a row for each level: level against rate, return period or probability, for one measure or several."""

import re

from rockspec.errors import InputError, listing
from rockspec.files.hazard.curve import Curve
from rockspec.files.hazard.words import Titles, folded, holds_of, measure_in, read_titles, years_of
from rockspec.files.headers import header_unit, split_factor
from rockspec.files.tables import Table, bracketed
from rockspec.model.intensity import LEVEL_DIMENSIONS

_LEVEL = r"\b(pg[av]|p?sa|imls?|im|levels?|intensity|motion|accel\w*|velocity)\b|\bsa\d"
_MEAN = r"\bmean\b(?! (annual|return|rate|freq|recur))"
_FRACTILE = r"fractile|quantile|percentile|median|\d(th|st|nd|rd)\b|\b[pq]\d\d\b|lower|upper"
_MEASURE_COLUMN = r"imt|measure|intensity measure|parameter"


def _unit(heading: str) -> str | None:
    return header_unit(bracketed(split_factor(heading, *LEVEL_DIMENSIONS)[0]), *LEVEL_DIMENSIONS)


def _without_fractiles(table: Table, columns: list[int]) -> list[int]:
    """Where the mean stands beside fractiles, it alone is wanted."""
    others = [column for column in columns if not re.search(_FRACTILE, folded(table.heading(column)))]
    return others if len(others) >= 2 and any("mean" in folded(table.heading(column)) for column in others) else columns


def _pairs(table: Table) -> list[tuple[int, int]]:
    """The column of levels and the column of values of each curve."""
    columns = _without_fractiles(table, table.numeric)
    words = {column: folded(table.heading(column)) for column in columns}
    values = [column for column in columns if holds_of(words[column])]
    levels = [column for column in columns if column not in values and re.search(_LEVEL, words[column])]
    if len(columns) == 2 and len(values) < 2 and len(levels) < 2:
        swapped = values == columns[:1] or levels == columns[1:]
        return [(columns[swapped], columns[not swapped])]
    if not values:  # such as "Level (g), PGA, SA(1.0)", under a title that says what the values are
        values = [column for column in levels[1:] if not _unit(words[column]) and measure_in(words[column])]
        values = values if levels and not measure_in(words[levels[0]]) else []
        values = values or [column for column in columns if column not in levels and re.search(_MEAN, words[column])]
        levels = [column for column in levels if column not in values]
    kinds = [holds_of(words[column]) for column in values]
    if levels and values and len(set(kinds)) == len(kinds):  # the same values, perhaps in several forms
        return [(level, values[kinds.index("rates")] if "rates" in kinds else values[0]) for level in levels]
    if len(levels) == 1 and values and all(measure_in(words[column]) for column in values):
        return [(levels[0], value) for value in values]
    if len(levels) == len(values) > 1 and all(abs(a - b) == 1 for a, b in zip(levels, values, strict=True)):
        return list(zip(levels, values, strict=True))
    found = listing(repr(table.heading(column) or f"column {column + 1}") for column in table.numeric)
    raise InputError(
        f"expected levels beside rates, return periods or probabilities; plain numbers stand under {found}"
    )


def _curve(table: Table, level_column: int, value_column: int, titles: Titles) -> Curve:
    # The years in `PoE (100 years)` are no unit with a factor.
    dimension = "years" if holds_of(table.heading(value_column)) == "return_periods" else "rate"
    heading, factor = split_factor(table.heading(value_column), dimension)
    holds, values = holds_of(heading), table.column(value_column, percent=True) * factor
    if table.rows[0][value_column].endswith("%"):
        holds = holds or "probabilities"
    elif re.search(r"%|percent\b", heading, re.IGNORECASE):
        holds, values = holds or "probabilities", values / 100
    holds, years = holds or titles.holds, years_of(heading)
    if holds == "rates" and years not in (None, 1):
        raise InputError(f"the rates under {table.heading(value_column)!r} are not by the year")
    level_heading, level_factor = split_factor(table.heading(level_column), *LEVEL_DIMENSIONS)
    return Curve(
        levels=(table.column(level_column) * level_factor).tolist(),
        values=values.tolist(),
        measure=measure_in(level_heading) or measure_in(heading) or titles.measure,
        unit=_unit(level_heading) or titles.unit,
        customary=titles.investigation_time and not (_unit(level_heading) or titles.unit),
        holds=holds,
        years=(years or titles.years) if holds == "probabilities" else None,
        lines=table.lines,
        notes=titles.notes,
    )


def _by_measure(table: Table) -> dict[str, Table]:
    """The rows of each measure, where a column names it."""
    names = table.headings[-1] if table.headings else []
    column = next((at for at, name in enumerate(names) if re.fullmatch(_MEASURE_COLUMN, folded(name))), None)
    if column is None or column in table.numeric:
        return {"": table}
    parts: dict[str, Table] = {}
    for cells, line in zip(table.rows, table.lines, strict=True):
        name = cells[column] if column < len(cells) else ""
        if name not in parts:
            parts[name] = table._replace(rows=[], lines=[])
        parts[name].rows.append(cells)
        parts[name].lines.append(line)
    return {name: part for name, part in parts.items() if measure_in(name)} or {"": table}


def read(table: Table) -> list[Curve]:
    is_heading = any(
        holds_of(table.heading(at)) or re.search(_LEVEL, folded(table.heading(at))) for at in table.numeric
    )
    is_heading = is_heading and not re.search("[=:]", " ".join(table.headings[-1]).replace("T=", "").replace("T =", ""))
    titles = read_titles(table.above[: len(table.above) - len(table.headings)] if is_heading else table.above)
    pairs = _pairs(table)
    curves = []
    for name, part in _by_measure(table).items():
        for levels, values in pairs:
            curve = _curve(part, levels, values, titles)
            curves.append(curve._replace(measure=measure_in(name) or curve.measure))
    return curves
