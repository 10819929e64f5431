"""The JSON of the USGS hazard services, dynamic and static."""

import json
from collections.abc import Iterator
from typing import Any

from rockspec.errors import InputError
from rockspec.files.hazard.curve import Curve, Site, measure_of, unknown_measure
from rockspec.units import finite


def read_json(text: str) -> list[Curve]:
    try:
        found = list(_total_curves(json.loads(text)))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        found = []
    if not found:
        raise InputError("this JSON holds no hazard curve in a layout of the USGS hazard services")
    curves = [curve._replace(measure=measure) for code, curve in found if (measure := measure_of(code))]
    if not curves:
        raise unknown_measure(found[0][0])
    return curves


def _rate(value: object) -> float:
    """One too small to matter is zero."""
    return 0.0 if isinstance(value, float) and 0 < value < 1e-19 else finite(value)


def _first(table: dict[str, Any], *names: str) -> Any:
    return next((table[name] for name in names if name in table), None)


def _entries(response: Any) -> list[Any]:
    """The static service gives one curve, a list of them, or a list for each site class."""
    if isinstance(response, dict):
        return _entries(response["hazardCurves"]) if "hazardCurves" in response else [response]
    return [entry for part in response for entry in (part if isinstance(part, list) else [part])]


def _total_curves(document: Any) -> Iterator[tuple[str, Curve]]:
    """Each measure's total. The services have named the same things differently over the years."""
    for entry in _entries(document["response"]):
        about = entry.get("metadata", entry)
        code = about["imt"]["value"] if isinstance(about["imt"], dict) else about["imt"]
        for part in entry["data"] if isinstance(entry["data"], list) else [entry["data"]]:
            if str(part.get("component", "total")).lower() != "total":
                continue
            points = part.get("values", part)
            levels = _first(points, "xs") or _first(about, "xvals", "xvalues")
            rates = _first(points, "ys", "yvals", "yvalues")
            if len(levels) != len(rates):
                raise InputError(f"the {code} curve has {len(levels)} levels but {len(rates)} rates")
            place = part if "longitude" in part else about
            site = Site(None, (finite(place["longitude"]), finite(place["latitude"])) if "longitude" in place else None)
            if ground := about.get("siteClass"):
                site = site._replace(ground=f"class {ground['value'] if isinstance(ground, dict) else ground}")
            yield (str(code), Curve([*map(finite, levels)], [*map(_rate, rates)], site, customary=True, holds="rates"))
