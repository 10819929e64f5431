"""From a hazard file to one curve: its format, its site, its measure, and what the case must add."""

from itertools import pairwise
from typing import Any

from rockspec.errors import InputError, listing, quoted, reading
from rockspec.files.hazard import columns, openquake, usgs
from rockspec.files.hazard.curve import MOST_SITES, Curve, Site, customary_unit
from rockspec.files.headers import agreed_unit
from rockspec.files.tables import read_table
from rockspec.files.text import decode, read_file
from rockspec.model.case import InputFile
from rockspec.model.hazard import HazardFile, HazardTable
from rockspec.model.intensity import LEVEL_DIMENSIONS, MOST_LEVELS, Measure
from rockspec.units import Quantity, parse_unit, value_in

NEAR = 1e-3  # degrees, about 100 m
_SITE_HEADING = r"poe-\d|\blon\W{1,6}lat\W{1,6}\d"


def read_curve(
    spec: HazardFile, wanted: Measure | None = None, parsed: dict[str, tuple[InputFile, str, list[Curve]]] | None = None
) -> tuple[HazardTable, str, InputFile]:
    """The curve, a description of it, and the file. `wanted` chooses among several measures.

    `parsed` keeps the files that have been read, for the next call.
    """
    parsed = {} if parsed is None else parsed
    with reading(spec.path):
        if spec.path not in parsed:
            data, file = read_file(spec.path)
            parsed[spec.path] = (file, *parse(decode(data)))
        file, file_format, curves = parsed[spec.path]
        curve = _choose_measure(_choose_site(curves, spec.site), spec.measure or wanted)
        table = _to_table(curve, spec)
    kind = "annual rates" if table.rates else "return periods" if table.return_periods else "probabilities"
    span = "" if table.investigation_time is None else f" in {value_in(table.investigation_time, 'year'):g} years"
    site = str(curve.site) and f", site {curve.site}"
    return table, f"{file_format}: {table.measure}{site}, read as {kind}{span}", file


def parse(text: str) -> tuple[str, list[Curve]]:
    if text.lstrip().startswith("{"):
        return "USGS JSON", usgs.read_json(text)
    if text.lstrip().startswith("<"):
        raise InputError("this is XML or a web page; export the hazard curve as CSV")
    table = read_table(text, most_rows=MOST_SITES, least_columns=2, heading=_SITE_HEADING)
    names = [name.lower() for name in table.headings[-1]] if table.named else []
    if openquake.recognises(names):
        return "OpenQuake CSV", openquake.read(table, names)
    if usgs.recognises_csv(names):
        return "USGS CSV", usgs.read_csv(table, names)
    return "table", columns.read(table)


def _matches(site: Site, position: int, wanted: str | int | tuple[float, float]) -> bool:
    if isinstance(wanted, tuple):
        return site.location is not None and all(abs(a - b) <= NEAR for a, b in zip(site.location, wanted, strict=True))
    return (site.name or "").casefold() == str(wanted).casefold() or position == wanted


def _choose_site(curves: list[Curve], wanted: str | int | tuple[float, float] | None) -> list[Curve]:
    sites = list(dict.fromkeys(curve.site for curve in curves))
    chosen = [site for position, site in enumerate(sites, 1) if wanted is None or _matches(site, position, wanted)]
    if len(chosen) == 1:
        return [curve for curve in curves if curve.site == chosen[0]]
    offer = listing(f"{position} = {site}" for position, site in enumerate(sites, 1))
    if wanted is None:
        raise InputError(f"there are {len(sites)} sites; choose one by number, name or place with site = ...: {offer}")
    problem = "fits several sites (a name goes in quotes)" if chosen else "fits no site"
    raise InputError(f"site = {quoted(list(wanted) if isinstance(wanted, tuple) else wanted)} {problem}: {offer}")


def _choose_measure(curves: list[Curve], wanted: Measure | None) -> Curve:
    fitting = curves if len(curves) == 1 else [curve for curve in curves if curve.measure == wanted]
    if len(fitting) == 1:
        return fitting[0]
    if len({curve.measure for curve in curves}) < len(curves):
        raise InputError("there are several curves for one site and measure; keep one")
    offer = listing(curve.measure for curve in curves)
    raise InputError(
        f"there is no curve in {wanted}, only in {offer}" if wanted else f"choose one of {offer} with intensity"
    )


def _agreed(stated: Any, given: Any, what: str, example: str) -> Any:
    if stated is None and given is None:
        raise InputError(f"the file does not give {what}; add it to [hazard], such as {example}")
    if stated is not None and given is not None and stated != given:
        raise InputError(f"the file gives {what} as {stated}, but the case says {given}")
    return given if stated is None else stated


def _to_table(curve: Curve, spec: HazardFile) -> HazardTable:
    stated = curve.measure
    if stated == Measure("spectral_acceleration"):
        if spec.intensity != stated.name:
            raise InputError(
                'the file is in spectral acceleration; give intensity = "spectral_acceleration" and period'
            )
        stated = None
    measure = _agreed(stated, spec.measure, "the intensity measure", 'intensity = "pga"')
    unit = agreed_unit(customary_unit(measure) if curve.customary else curve.unit, spec.unit, *LEVEL_DIMENSIONS)
    if curve.customary and curve.holds is None:
        holds = spec.values or "rates"
    else:
        holds = _agreed(curve.holds, spec.values, "the meaning of its values", 'values = "rates"')
    years = None if spec.investigation_time is None else value_in(spec.investigation_time, "year")
    if holds == "probabilities":
        years = _agreed(curve.years, years, "the investigation time in years", 'investigation_time = "50 year"')

    if len(curve.levels) > MOST_LEVELS:
        raise InputError(f"the curve has {len(curve.levels):,} levels; the limit is {MOST_LEVELS:,}")
    # A level of zero has no place on logarithmic axes, and no block fails there.
    order = sorted((at for at, level in enumerate(curve.levels) if level), key=lambda at: curve.levels[at])
    for before, after in pairwise(order):
        change = curve.values[after] - curve.values[before]
        if curve.levels[after] == curve.levels[before] or (change < 0 if holds == "return_periods" else change > 0):
            where = f"line {curve.lines[after]}: " if curve.lines else ""
            raise InputError(
                f"{where}{curve.levels[after]:g} {unit} is repeated, or exceeded more often than a lower level"
            )
    value_unit = {"rates": "1/year", "return_periods": "year"}.get(holds)
    # A value too small to matter is zero, which ends the curve.
    values = [0.0 if 0 < curve.values[at] < 1e-19 else curve.values[at] for at in order]
    column: dict[str, Any] = {holds: [Quantity(value, value_unit) for value in values] if value_unit else values}
    return HazardTable(
        intensity=measure.name,
        period=measure.period and Quantity(measure.period, "s"),
        levels=tuple(Quantity(curve.levels[at], parse_unit(unit, *LEVEL_DIMENSIONS)) for at in order),
        investigation_time=None if years is None else Quantity(years, "year"),
        **column,
    )
