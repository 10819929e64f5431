"""A table with a row for each site: the exports of OpenQuake, the USGS, New Zealand and Canada."""

import re
from collections.abc import Iterator

from rockspec.errors import InputError, listing, quoted
from rockspec.files.hazard.curve import Curve, Site, unknown_measure
from rockspec.files.hazard.words import IN_PERCENT, Titles, holds_of, measure_in, read_titles, statistic_notes, years_of
from rockspec.files.headers import header_unit
from rockspec.files.tables import Table
from rockspec.model.intensity import LEVEL_DIMENSIONS

_PLACE = r"\b(lon(g|gitude)?[\s\",;]{1,9}lat(itude)?|lat(itude)?[\s\",;]{1,9}lon(g|gitude)?)\b(?!\s*:)"
HEADING = rf"poe ?- ?\d|^(?!.*=)(?=.*{_PLACE})(?=.*(^|[\s\",;])\d[^\s,;]{{0,20}}( years?| yrs?| g)?[\s\",;]{{1,9}}\d)"
_NUMBER = r"\d*[.,]?\d+(?:e[-+]?\d+)?"
_NUMBERED = re.compile(rf"(?:(?P<words>.*poe) ?- ?)?(?P<number>{_NUMBER})(?::float\d\d| ?(?P<unit>[^\d\s].*))?")
_LABELS = ("custom_site_id", "site_id", "name", "location", "site", "locality", "city")
_MEASURES = ("imt", "period", "parameter", "measure")
RAREST_LEVEL = 0.05  # g; headings that all lie below it are probabilities


def _column(names: list[str], *choices: str) -> int | None:
    return next((names.index(name) for name in choices if name in names), None)


def _numbered(names: list[str]) -> dict[int, re.Match[str]]:
    """The headings that give a level, a probability or a return period."""
    found = {column: match for column, name in enumerate(names) if (match := _NUMBERED.fullmatch(name))}
    for column, name in enumerate(names):
        if re.search(r"poe ?-", name) and column not in found:
            raise InputError(f"the heading {name!r} gives no level")
    if not found:
        raise InputError("the headings give no levels of intensity; this may be a hazard map, not a hazard curve")
    if len({(match["words"], match["unit"]) for match in found.values()}) > 1:
        raise InputError(
            f"the headings are not of one kind: {listing((quoted(match[0]) for match in found.values()), 4)}"
        )
    return found


def _heads_with_values(numbers: list[float], first: re.Match[str], names: list[str], titles: Titles) -> str | None:
    """What the headings are if they are not levels, as in Canada's tables, whose cells hold the levels."""
    if first["words"] or titles.investigation_time:
        return None
    if first["unit"]:
        return "return_periods" if holds_of(first["unit"]) == "return_periods" else None
    if titles.holds == "return_periods" and min(numbers) >= 10:
        return titles.holds
    falling = numbers[0] > numbers[-1]
    if titles.holds in ("probabilities", "rates") and max(numbers) <= 0.2 and (falling or "parameter" in names):
        return titles.holds
    if max(numbers) <= RAREST_LEVEL and (falling or "parameter" in names):
        raise InputError(
            'the headings look like probabilities, not levels; if so, write "Annual probability" above them'
        )
    return None


def _sites(table: Table, names: list[str]) -> Iterator[Site]:
    label, ground = _column(names, *_LABELS), _column(names, "vs30", "site_class", "site class")
    east, north = _column(names, "lon", "longitude", "long"), _column(names, "lat", "latitude")
    for cells, line in zip(table.rows, table.lines, strict=True):
        yield Site(
            name=None if label is None else cells[label],
            location=None
            if east is None or north is None
            else (table.number(cells[east], line), table.number(cells[north], line)),
            ground=None if ground is None else f"{names[ground]} {cells[ground]}",
        )


def _wanted_rows(table: Table, names: list[str]) -> tuple[Table, tuple[str, ...]]:
    """Those of the mean, and of measures by which motions can be scaled."""
    rows, notes = list(zip(table.rows, table.lines, strict=True)), tuple[str, ...]()
    if (column := _column(names, "statistic", "statistics", "stat", "agg")) is not None:
        statistics = list(dict.fromkeys(cells[column].lower() for cells in table.rows))
        if "mean" not in statistics and len(statistics) > 1:
            raise InputError(f"no row holds the mean hazard, only {listing(statistics)}; export the mean")
        chosen = "mean" if "mean" in statistics else statistics[0]
        rows, notes = [row for row in rows if row[0][column].lower() == chosen], statistic_notes(chosen)
    if (column := _column(names, *_MEASURES)) is not None:
        known = {code for code in {cells[column] for cells, _ in rows} if measure_in(code)}
        if not known:
            raise unknown_measure(rows[0][0][column])
        rows = [row for row in rows if row[0][column] in known]
    return table._replace(rows=[cells for cells, _ in rows], lines=[line for _, line in rows]), notes


def _commonest(levels: list[float], values: list[float], holds: str) -> dict[float, float]:
    """Rounding may give two rates one level. The higher rate is kept."""
    return dict(sorted(zip(levels, values, strict=True), key=lambda pair: pair[1], reverse=holds == "return_periods"))


def read(table: Table) -> tuple[str, list[Curve]]:
    """The name of the layout, and a curve for each row."""
    names = [name.lower() for name in table.headings[-1]]
    titles, headings = read_titles(table.above[:-1]), _numbered(names)
    numbers = [float(match["number"].replace(",", ".")) for match in headings.values()]
    first = next(iter(headings.values()))
    in_headings = _heads_with_values(numbers, first, names, titles)
    unit = None if in_headings else header_unit([(first["unit"] or "").strip("()[]")], *LEVEL_DIMENSIONS)
    if first["unit"] and not (unit or in_headings):
        raise InputError(f"the heading {quoted(first[0])} gives no level; this may be a hazard map, not a hazard curve")
    of_openquake = bool(first["words"]) or ":float" in first[0] or titles.investigation_time
    holds = in_headings or ("probabilities" if of_openquake else titles.holds)
    years = (years_of(first["words"] or "") or titles.years) if holds == "probabilities" else None
    doubt = titles.doubt() if holds in (None, "rates") else None
    if doubt:
        holds, years = None, titles.years
    table, notes = _wanted_rows(table, names)
    scale = 0.01 if titles.in_percent and holds != "return_periods" else 1
    if scale != 1:
        notes += (IN_PERCENT,)
    measure_column = _column(names, *_MEASURES)
    codes = set() if measure_column is None else {cells[measure_column] for cells in table.rows}
    measures = {code: measure_in(code) for code in codes}

    curves = []
    for cells, line, site in zip(table.rows, table.lines, _sites(table, names), strict=True):
        levels, values = numbers, [table.number(cells[column], line) for column in headings]
        measure = titles.measure if measure_column is None else measures[cells[measure_column]]
        if in_headings:
            points = _commonest(values, numbers, in_headings)
            levels, values = list(points), list(points.values())
        values = [value * scale for value in values]
        # Canada gives PGV in m/s, and the others in cm/s.
        customary = not (unit or titles.unit) and not (in_headings and measure is not None and measure.name == "pgv")
        lines = [line] * len(values)
        curve = Curve(levels, values, site, measure, unit or titles.unit, holds, years, customary, lines)
        curves.append(titles.damped(curve._replace(notes=titles.notes + notes, doubt=doubt)))
    if in_headings or first["unit"]:
        return "table of sites", curves
    return "OpenQuake CSV" if of_openquake else "USGS CSV", curves
