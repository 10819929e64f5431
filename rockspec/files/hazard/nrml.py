"""OpenQuake's XML (NRML): probabilities of exceedance within `investigationTime`."""

from collections.abc import Iterator
from xml.etree import ElementTree

from rockspec.errors import InputError, quoted
from rockspec.files.hazard.curve import Curve, Site, measure_of, unknown_measure
from rockspec.files.hazard.words import statistic_notes
from rockspec.units import LARGEST_MAGNITUDE


def _numbers(text: str | None, what: str) -> list[float]:
    try:
        numbers = [float(word) for word in (text or "").split()]
    except ValueError:
        numbers = []
    if not numbers or not all(abs(number) <= LARGEST_MAGNITUDE for number in numbers):
        raise InputError(f"{what} must hold finite numbers, not {quoted((text or '').strip())}")
    return numbers


def _code(group: ElementTree.Element) -> str:
    code = group.get("IMT", "")
    return f"SA({group.get('saPeriod')})" if code.upper() == "SA" else code


def _curves(group: ElementTree.Element) -> Iterator[Curve]:
    measure = measure_of(_code(group))
    if measure is not None and measure.period is not None and "saDamping" in group.attrib:
        measure = measure._replace(damping_ratio=_numbers(group.get("saDamping"), "saDamping")[0] / 100)
    levels = _numbers(group.findtext("{*}IMLs"), "IMLs")
    years = (
        _numbers(group.get("investigationTime"), "investigationTime")[0]
        if "investigationTime" in group.attrib
        else None
    )
    notes = statistic_notes(group.get("statistics", "mean"))
    for number, element in enumerate(group.iterfind("{*}hazardCurve"), 1):
        place = _numbers(element.findtext(".//{*}pos"), f"the position of site {number}")
        values = _numbers(element.findtext("{*}poEs"), f"poEs of site {number}")
        if len(values) != len(levels) or len(place) < 2:
            raise InputError(
                f"site {number} needs longitude, latitude and one probability for each of {len(levels)} levels"
            )
        site = Site(None, (place[0], place[1]))
        yield Curve(levels, values, site, measure, holds="probabilities", years=years, customary=True, notes=notes)


def read(text: str) -> list[Curve]:
    if "<!DOCTYPE" in text.upper() or "<html" in text[:1000].lower():  # its entities could expand without end
        raise InputError("this is a web page, or XML with a DOCTYPE; export the hazard curve as CSV or NRML")
    try:
        root = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise InputError(f"not valid XML: {error}") from None
    groups = root.findall(".//{*}hazardCurves")
    known = [group for group in groups if measure_of(_code(group))]
    if groups and not known:
        raise unknown_measure(_code(groups[0]))
    means = [group for group in known if group.get("statistics") == "mean"]
    curves = [curve for group in means or known for curve in _curves(group)]
    if not curves:
        raise InputError("this XML holds no hazardCurve of OpenQuake; it may be a hazard map or a spectrum")
    return curves
