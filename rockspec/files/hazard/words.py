"""What the headings of a hazard table, and the lines above them, say about its numbers."""

import re
from typing import NamedTuple

from rockspec.errors import InputError
from rockspec.files.hazard.curve import Curve, measure_of, unknown_measure
from rockspec.files.headers import acceleration_units, in_symbols, names_a_factor, not_applied
from rockspec.model.intensity import USUAL_DAMPING, Measure

SOME_PERIOD = Measure("spectral_acceleration")  # whose period the file does not state

_HOLDS = {
    "probabilities": r"\bprob|\bpoes?\b|\ba(ep|poe)\b|\bpe\b",
    "rates": r"\brates?\b|frequen|lambda|λ|\bm?afe?\b|\b1 ?/ ?y|\bper y",
    "return_periods": r"return|recurrence|\b(m?rp|tr|mri|ari)\b|^\W*(years?|yrs?)\W*$",
}
_IN_TITLES = {
    "probabilities": r"probabilit\w+ of exceed|exceedance probabilit|annual probabilit|\bpoes?\b",
    "rates": r"annual (rate|frequenc)|(rates?|frequenc\w+) of exceed|exceedance (rate|frequenc)",
    "return_periods": r"return periods?\W*(\(|in |$)",
}
_DECIMAL = r"\d{0,3}[.,]\d{1,9}|\d{1,4}"
_PERIODS = (
    rf"(?<![\w.,^/-])({_DECIMAL}) ?-?(ms|s|secs?|seconds?)\b",
    rf"\bt\w? ?= ?({_DECIMAL})()",
    rf"\bp?sa ?[(\[] ?({_DECIMAL})() ?[)\],;]",
    r"\bp?sa ?(\d{1,2}[.p]\d{1,9})(ms|s)?\b(?! ?(?:%|g\b|hz))",
)
_SPANS = {r"k(?:yrs?|y|a)|millenni\w+": 1000, r"centur(?:y|ies)": 100, r"decades?": 10, r"myrs?": 1_000_000}
_PERCENT = r"(?<![\d.])(\d{1,2}(?:[.,]\d{1,3})?) ?(?:%|percent)"
_DAMPINGS = (
    rf"{_PERCENT}[ -]?(?:of )?(?:critical )?damp",
    rf"(?:damping(?: ratio)?|ζ|ξ)[\s:=,;]*(?:of )?{_PERCENT}",
    r"damping(?: ratio)? ?\(%\)[\s:=,;]*(\d{1,2}(?:[.,]\d{1,3})?)",
)
IN_PERCENT = "the values were read as percentages, as the lines above the table say"
FRACTILE = r"fractile|quantile|percentile|median"


def folded(text: str) -> str:
    return text.lower().replace("_", " ")


def in_years(heading: str) -> str:
    """With `1000 years` for `kyr`, and so on."""
    for pattern, years in _SPANS.items():
        heading = re.sub(rf"(?<![a-z])(?:{pattern})\b", f"{years} years", heading, flags=re.IGNORECASE)
    return heading


def damping_in(text: str) -> float | None:
    words = folded(text)
    if percent := next((match for pattern in _DAMPINGS if (match := re.search(pattern, words))), None):
        return float(percent[1].replace(",", ".")) / 100
    ratio = re.search(r"damping(?: ratio)?[\s:=,;]*(0[.,]\d{1,4})", words)
    return float(ratio[1].replace(",", ".")) if ratio else None


def holds_of(heading: str) -> str | None:
    return next((kind for kind, pattern in _HOLDS.items() if re.search(pattern, folded(heading))), None)


def years_of(heading: str) -> float | None:
    """The time to which a probability or a rate refers."""
    words = folded(heading)
    if span := re.search(r"(?<![\d.^-])(\d{1,6}(?:\.\d{1,6})?)[\s-]*(?:y\b|yr|year|a\b)", words):
        return float(span[1])
    return 1.0 if re.search(r"annual|yearly|\ba(ep|poe)\b|per y", words) else None


def measure_in(heading: str) -> Measure | None:
    """A period needs its unit or its place in `Sa(…)`: the digits in `Sa(T1)` and `m/s2` are none."""
    words = folded(heading)
    spans = re.search(r"(?:sa\b|spectral).*\d ?s? ?(?:-|–|to) ?[\d.]+ ?s\b", words)
    if re.search(r"\b(av(g|erage)\.? ?p?sa|sa[ ,]?av(g|e|erage))\b", words) or (
        spans and re.search(r"\bav(g|erage)", words)
    ):
        raise unknown_measure(heading)
    if named := re.search(r"\bpg[av]\b", words):
        return measure_of(named[0])
    if peak := re.search(r"peak ground (acc|vel)", words):
        return Measure("pga" if peak[1] == "acc" else "pgv")
    if not re.search(r"\bp?sa(\b|\d)|spectral", words):
        return None
    period = next((match for pattern in _PERIODS if (match := re.search(pattern, words))), None)
    if period is None or spans:
        return SOME_PERIOD
    seconds = float(re.sub("[,p]", ".", period[1])) / (1000 if period[2] == "ms" else 1)
    damping = re.search(r"(?<![\d.])(\d{1,2}(?:\.\d{1,3})?) ?% ?(?:damp|[)\]])", words)
    ratio = float(damping[1]) / 100 if damping else damping_in(heading) or USUAL_DAMPING
    return Measure("spectral_acceleration", seconds, ratio) if seconds else Measure("pga")


class Titles(NamedTuple):
    """What the lines above the headings say; None where they do not, or say several things."""

    holds: str | None
    years: float | None
    measure: Measure | None
    unit: str | None
    investigation_time: bool  # whether they have this key of OpenQuake's, which only probabilities have
    notes: tuple[str, ...]
    damping: float | None
    in_percent: bool  # the rates or probabilities
    annual: bool  # whether they speak of annual rates

    def damped(self, curve: Curve) -> Curve:
        """With the damping that the lines give for spectral acceleration."""
        measure = curve.measure
        if self.damping in (None, USUAL_DAMPING) or (measure is not None and measure.name != SOME_PERIOD.name):
            return curve
        if measure is None or measure.period is None:
            note = "the damping above the table was not applied; to apply it, give the period in the heading"
            return curve._replace(notes=(*curve.notes, note))
        if measure.damping_ratio not in (USUAL_DAMPING, self.damping):
            raise InputError("the heading and the lines above it give different damping ratios")
        return curve._replace(measure=measure._replace(damping_ratio=self.damping))

    def doubt(self) -> str | None:
        """Why values that do not call themselves annual may not be annual rates."""
        if self.years in (None, 1) or self.annual:
            return None
        return f"the lines above the table give a time of {self.years:g} years, so its values may not be annual rates"


def statistic_notes(statistic: str) -> tuple[str, ...]:
    if statistic.lower() == "mean":
        return ()
    return (f"the curve is {statistic!r}, not the mean hazard; a rate of failure needs the mean",)


def read_titles(above: list[str]) -> Titles:
    lines = [in_symbols(line[:1000]) for line in above[:200]]
    text = "\n".join(lines)
    span = re.search(r"investigation[_ ]?time[\s=:,;\"']*(\d{1,9}(?:[.,]\d{1,9})?(?:e[-+]?\d)?)", text, re.IGNORECASE)
    kinds = [kind for kind, pattern in _IN_TITLES.items() if re.search(pattern, folded(text), re.MULTILINE)]
    spans = {years_of(line) for line in lines if re.search(_IN_TITLES["probabilities"], folded(line))} - {None}
    exposures = re.findall(
        r"(?:(?:exposure|time) (?:time|period|span|window)(?: ?\(\w+\))?[\s=:,;\"]+"
        r"|^\W*exceedances? in )(\d{1,6}(?:\.\d+)?)",
        folded(text),
        re.MULTILINE,
    )
    spans = spans or {float(exposure) for exposure in exposures}
    years = spans.pop() if len(spans) == 1 else None

    measures = {measure_in(line) for line in lines} - {None}
    if code := re.search(r"\bimt\s*=\s*['\"‘’]*(\w+(?:\([^)]{0,20}\))?)", text, re.IGNORECASE):
        period = re.search(r"\bsa_?period\s*=\s*['\"]*([\d.]{1,9})", text, re.IGNORECASE)
        measures = {measure_of(f"SA({period[1]})" if period and code[1].upper() == "SA" else code[1])}
        if None in measures:
            raise unknown_measure(code[1])
    if any(re.search(r"\bpga\b", line, re.I) and re.search(r"\b(sa|pgv)\b", line, re.I) for line in lines) and not code:
        measures = set()

    stating = [line for line in lines if re.search(r"unit|\bin\b|[(\[]", line, re.IGNORECASE)]
    stating = [line for line in stating if "unit" in line.lower() or not re.search(r"[)\]g2] ?[:=] ?\d", line)]
    units = {unit for line in stating for unit in acceleration_units(line)}
    of_levels = "\n".join(line.lower() for line in stating if not re.search(r"vs ?30|shear", line, re.IGNORECASE))
    units |= set(re.findall(r"(?:units?\W+|\bin )(c?m/s)(?![\w/^])", of_levels))
    notes = [not_applied(line, "a factor") for line in lines if names_a_factor(line)]
    if len(units) > 1:
        notes += [not_applied(stating[0], "a unit")]
    if statistic := re.search(r"\b(?:kind|statistics)\s*=\s*['\"]*([\w.-]+)", text):
        notes += statistic_notes(statistic[1])
    elif not re.search(r"\bmean\b", folded(text)):
        notes += [note for line in lines if re.search(FRACTILE, folded(line)) for note in statistic_notes(line.strip())]
    dampings = {damping_in(line) for line in lines} - {None}
    if len(dampings) > 1:
        notes += [not_applied(line, "a damping ratio") for line in lines if damping_in(line)]
    of_values = [folded(line) for line in lines if holds_of(line) in ("rates", "probabilities")]
    return Titles(
        damping=dampings.pop() if len(dampings) == 1 else None,
        in_percent=any(re.search(r"[(\[] ?(%|per ?cent) ?[)\]]|\bin (%|per ?cent)(?!g)", line) for line in of_values),
        annual=re.search(r"annual (\w+ )?(rate|frequenc)", folded(text)) is not None,
        holds="probabilities" if span else kinds[0] if len(kinds) == 1 else None,
        years=float(span[1].replace(",", ".")) if span else years,
        measure=measures.pop() if len(measures) == 1 else None,
        unit=units.pop() if len(units) == 1 else None,
        investigation_time=span is not None,
        notes=tuple(notes),
    )
