"""A table with a row for each level: level against rate, return period or probability, for one measure or several."""

import re

import numpy as np

from rockspec.errors import InputError, listing, quoted
from rockspec.files.hazard.curve import Curve, Site
from rockspec.files.hazard.words import (
    FRACTILE,
    IN_PERCENT,
    Titles,
    folded,
    holds_of,
    in_years,
    measure_in,
    read_titles,
    statistic_notes,
    years_of,
)
from rockspec.files.headers import acceleration_units, applied, header_unit, not_applied, split_factor
from rockspec.files.tables import Table, bracketed
from rockspec.model.intensity import LEVEL_DIMENSIONS
from rockspec.units import Array

_LEVEL = r"\b(pg[av]|p?sa|imls?|im|levels?|intensity|motion|accel\w*|velocity)\b|\bsa\d"
_MEAN = r"\bmean\b(?! (annual|return|rate|freq|recur))"
_FRACTILE = rf"{FRACTILE}|\d(th|st|nd|rd)\b|\b[pq]\d\d\b|lower|upper"
_SPREAD = r"\d ?%|\b(std|sd|sigma|cov)\b|deviation|σ"
_MEASURE_COLUMN = r"imt|measure|intensity measure|parameter"
_SITE_COLUMN = r"(site|station|location|city)( (id|name|no\.?|class))?|name"
# Columns that cannot be another curve in the same measure.
_ASIDE = re.compile(
    r"(no|nr|n|i|id|index|point|row|lon\w*|lat\w*|vs ?30|depth|(mean |modal )?(mag\w*|mw?|r|dist\w*|eps\w*)|ε"
    r"|s[s1]|pgd|f[0o]|t\W?c|(t ?= ?)?[\d.]+ ?s(ec)?)\b.*|#?"
)
_OF_VALUES = re.compile(
    r"(1 ?)?[/-]? ?(y|yrs?|years?|a|an|ans|anni|años?|jahre?|annum)?(\^?-1)?|%|‰|percent|mean|total"
)


def _unit(heading: str) -> str | None:
    rest = split_factor(heading, *LEVEL_DIMENSIONS)[0]
    return header_unit([*bracketed(rest), *acceleration_units(rest)], *LEVEL_DIMENSIONS)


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


def _unused_notes(table: Table, pairs: list[tuple[int, int]]) -> list[str]:
    """A column that may be the curve that is wanted is refused. Any other that is not understood is reported."""
    used = {column for pair in pairs for column in pair}
    names = {column: table.heading(column) for column in _without_fractiles(table, table.numeric)}
    unused = {column: name for column, name in names.items() if column not in used and not holds_of(name)}
    rivals = [name for name in unused.values() if not _ASIDE.fullmatch(folded(name))]
    chosen = folded(" ".join(table.heading(column) for column in pairs[0]))
    if not re.search(_FRACTILE, chosen):
        rivals = [name for name in rivals if not re.search(rf"{_FRACTILE}|{_SPREAD}", folded(name))]
    parts = sum(table.column(column, percent=True) for column, name in unused.items() if name in rivals)
    is_sum = np.allclose(parts, table.column(pairs[0][1], percent=True), rtol=0.02, atol=0)
    if rivals and not is_sum and not re.search(rf"\btotal\b|{_MEAN}", chosen):
        taken = listing(quoted(table.heading(column)) for column in pairs[0])
        raise InputError(
            f"beside {taken} there are numbers under {listing(map(quoted, rivals))}, which may be the curve that you "
            "want; keep only the columns of one curve, the mean of the total hazard"
        )
    labels = [quoted(name or f"column {column + 1}") for column, name in unused.items()]
    return [f"these columns are not used: {listing(labels)}"] if labels else []


def _value_heading(written: str) -> tuple[str, float]:
    """Without its factor, and what turns the numbers into years, or into rates by the year."""
    heading = in_years(written)
    if re.search(r"\b(days?|weeks?|months?|hours?)\b", folded(heading)):
        raise InputError(f"the values under {quoted(written)} are not in years, or by the year")
    if holds_of(heading) == "return_periods":
        return split_factor(heading, "years")
    per = re.search(r"(?:\bper|\b1 ?/|(?<=[(\[])/) ?([1-9]\d{0,6}) ?(?:years?|yrs?)\b", heading, re.IGNORECASE)
    years = 1
    if per and holds_of(written) == "rates":
        heading, years = heading.replace(per[0], "per year"), int(per[1])
    # The years in `PoE (100 years)` are no unit with a factor.
    heading, factor = split_factor(heading, "rate")
    return heading, factor / years / (1000 if re.search(r"‰|per ?mille?\b", heading) else 1)


def _heading_notes(written: str, heading: str) -> list[str]:
    """On a heading of values that is not of the mean, or has an unknown unit."""
    if re.search(_FRACTILE, folded(heading)) and not re.search(_MEAN, folded(heading)):
        return list(statistic_notes(written))
    parts = re.findall(r"[(\[]\s*([^()\[\]\s]+)\s*[)\]]", heading.lower())
    known = measure_in(heading) or all(_OF_VALUES.fullmatch(part) or holds_of(part) or years_of(part) for part in parts)
    return [] if known else [not_applied(written, "a unit")]


def _curve(table: Table, level_column: int, value_column: int, titles: Titles) -> Curve:
    written, written_level = table.heading(value_column), table.heading(level_column)
    heading, factor = _value_heading(written)
    level_heading, level_factor = split_factor(written_level, *LEVEL_DIMENSIONS)
    if re.match(r"(ln|log\d*)\b", folded(written_level)):
        raise InputError(f"the levels under {quoted(written_level)} are logarithms; give plain values")
    notes = [*titles.notes, *_heading_notes(written, heading)]
    notes += [applied(text, size) for text, size in ((written, factor), (written_level, level_factor)) if size != 1]
    if re.search(FRACTILE, folded(written_level)):
        notes += statistic_notes(written_level)
    if "vertical" in folded(written_level):
        notes.append(f"{quoted(written_level)} is vertical, but motions are scaled by their horizontal component")

    holds, values = holds_of(heading), table.column(value_column, percent=True) * factor
    if table.rows[0][value_column].endswith("%"):
        holds = holds or "probabilities"
    elif re.search(r"%|percent\b", re.sub(r"\d ?%", "", heading), re.IGNORECASE):
        holds, values = holds or "probabilities", values / 100
    elif titles.in_percent and factor == 1 and holds in (None, titles.holds):
        values = values / 100
        notes.append(IN_PERCENT)
    holds, years = holds or titles.holds, years_of(heading)
    if holds == "rates" and years not in (None, 1):
        raise InputError(f"the rates under {written!r} are not by the year")
    is_annual = years == 1 or re.search(r"/ ?(y|a\b)|\bm?afe?\b|(y|yr|year|a)\^?-1", folded(heading))
    doubt = titles.doubt() if holds == "rates" and not is_annual else None
    unit = _unit(level_heading) or titles.unit
    # OpenQuake's units hold only where the heading has no word that may be another.
    others = re.sub(rf"{_LEVEL}|\([\d.]+ ?s?\)|[\W\d]", "", folded(level_heading))
    return Curve(
        levels=(table.column(level_column) * level_factor).tolist(),
        values=values.tolist(),
        measure=measure_in(level_heading) or measure_in(heading) or titles.measure,
        unit=unit,
        customary=titles.investigation_time and not unit and not others,
        holds=None if doubt else holds,
        years=(years or titles.years) if holds == "probabilities" or doubt else None,
        lines=table.lines,
        notes=tuple(notes),
        doubt=doubt,
    )


def _annual_rates(curve: Curve) -> Array | None:
    values = np.array(curve.values)
    with np.errstate(all="ignore"):
        if curve.holds == "probabilities":
            return -np.log1p(-values) / curve.years if curve.years else None
        return 1 / values if curve.holds == "return_periods" else values


def _check_other_forms(table: Table, pairs: list[tuple[int, int]], titles: Titles) -> None:
    """Rates, return periods and probabilities side by side must be one curve. They may be rounded."""
    level, used = pairs[0]
    rates = _annual_rates(_curve(table, level, used, titles))
    for column in _without_fractiles(table, table.numeric):
        if holds_of(table.heading(column)) and all(column not in pair for pair in pairs):
            others = _annual_rates(_curve(table, level, column, titles))
            if rates is None or others is None:
                continue
            known = (rates > 0) & (rates < 0.1) & (others > 0) & (others < 0.1)
            if known.any() and not 0.8 < np.median(others[known] / rates[known]) < 1.25:
                both = f"{quoted(table.heading(used))} and {quoted(table.heading(column))}"
                raise InputError(f"the columns {both} are different curves; keep one")


def _column_named(table: Table, pattern: str) -> int | None:
    names = table.headings[-1] if table.headings else []
    return next((at for at, name in enumerate(names) if re.fullmatch(pattern, folded(name))), None)


def _parts(table: Table, column: int) -> dict[str, Table]:
    """The rows of each name in a column. An empty cell repeats the one above it."""
    parts: dict[str, Table] = {}
    name = ""
    for cells, line in zip(table.rows, table.lines, strict=True):
        name = "".join(cells[column : column + 1]) or name
        if name not in parts:
            parts[name] = table._replace(rows=[], lines=[])
        parts[name].rows.append(cells)
        parts[name].lines.append(line)
    return parts


def _by_measure(table: Table) -> dict[str, Table]:
    column = _column_named(table, _MEASURE_COLUMN)
    if column is None or column in table.numeric:
        return {"": table}
    return {name: part for name, part in _parts(table, column).items() if measure_in(name)} or {"": table}


def _by_site(table: Table) -> dict[Site, Table]:
    column = _column_named(table, _SITE_COLUMN)
    if column is None:
        return {Site(): table}
    table = table._replace(numeric=[other for other in table.numeric if other != column])
    parts = _parts(table, column)
    names_points = len(parts) == len(table.rows) and folded(table.headings[-1][column]) == "name"
    return {Site(): table} if len(parts) == 1 or names_points else {Site(name): part for name, part in parts.items()}


def read(table: Table) -> list[Curve]:
    is_heading = any(
        holds_of(table.heading(at)) or re.search(_LEVEL, folded(table.heading(at))) for at in table.numeric
    )
    is_heading = is_heading and not re.search("[=:]", " ".join(table.headings[-1]).replace("T=", "").replace("T =", ""))
    titles = read_titles(table.above[: len(table.above) - len(table.headings)] if is_heading else table.above)
    sites = _by_site(table)
    first = next(iter(sites.values()))
    pairs = _pairs(first)
    titles = titles._replace(notes=(*titles.notes, *_unused_notes(first, pairs)))
    _check_other_forms(first, pairs, titles)
    curves = []
    for site, rows in sites.items():
        for name, part in _by_measure(rows).items():
            for levels, values in pairs:
                curve = _curve(part, levels, values, titles)
                curves.append(titles.damped(curve._replace(site=site, measure=measure_in(name) or curve.measure)))
    return curves
