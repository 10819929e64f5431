"""What the lines above a record's numbers say about them.

Only a statement is acted on. Prose that may bear on the samples is reported, and so is a figure under an unknown key.
"""

import re
from collections.abc import Iterable

from attrs import Factory, define

from rockspec.errors import InputError, listing, quoted
from rockspec.files.headers import (
    acceleration_units,
    header_unit,
    in_symbols,
    names_a_factor,
    not_applied,
    split_factor,
    without_units,
)
from rockspec.files.records.lines import HEADER_WIDTH
from rockspec.files.records.orientation import Orientation, read_orientation
from rockspec.files.records.sampling import IS, Sampling, read_sampling
from rockspec.files.records.statements import before, clauses, is_of_other_samples, is_plain
from rockspec.files.text import plain_signs

MOST_LINES = 1000

_SIGNED = r"[-+]?\d{0,9}\.?\d{1,20}(?:e[-+]?\d\d?)?"
_POWER_OF_TEN = re.compile(r"([:=] ?[\d.]{1,20}) ?[x×*] ?10 ?(?:\^|\*\*)? ?(-\d)\b")
_UNIT_KEY = re.compile(r"(?<!per )(?:units?|einheit|unidad(?:es)?|unités?)\b|单位|単位", re.IGNORECASE)
_SAMPLES_IN = re.compile(r"\b(?:acc\w*|values|data|record|series|history)(?: are| is)?(?: in |\s*(?=[(\[]))", re.I)
_TITLED = re.compile(
    r"[(\[]([^()\[\]]{1,12})[)\]](?![\s:=,;]*[-+.\d])|\bin (\S{1,12})$"
    r"|(?i:units?) ?[:=] ?(?!G\b)(\S{1,12})"
)
_PEAK = re.compile(
    r"\bpg[avd]\b|peak|max|\bmin|\brms\b|target|trigger|range|full scale|gravit"
    r"|spectral|spectrum(?![- ](?:match|comp))",
    re.IGNORECASE,
)
_OTHER_UNIT = re.compile(r"(?<![\w/])(counts?|m?volts?|mv|kine|(?:[cm]?m|in|ft)/s(?:ec)?)(?![\w/^*])", re.IGNORECASE)
_OFFSET = re.compile(r"(?<!time )(?<!utc )(?<!gmt )(?:offsets?|\bbias|zero level)\b(?:\s*[(\[][^)\]]*[)\]])?", re.I)
_FIGURE = re.compile(
    rf"\W*(?P<key>[^\W\d][^:=\t]{{0,40}}?)\s*[:=,;\t]\s*(?P<number>{_SIGNED})(?:,\d+)?(?: ?[^\s\d]\S*)?"
)
# Keys that describe the earthquake, the station or the motion, and those that are read elsewhere.
_KNOWN_KEY = re.compile(
    r"(?<![a-z])(magn|m[wlsbj]?\b|lat|lon|depth|elev|alt|height|dist|r(jb|rup|epi|hyp)?\b|epic|hypo|strike|dip|rake|azim"
    r"|incl|vs|site|station|event|earthq|rsn|id\b|no\b|n\b|code|serial|version|date|year|month|day|hour|origin|start|end"
    r"|time|dura|length|pg[avd]|peak|max|min|rms|arias|cav|p?sa\b|intens|damp|period|freq|filter|(high|low|band).?(pass|cut)"
    r"|corner|order|grav|g\b|dt|delta|step|interval|fs|sps|sampl|npts|ndata|number|points|chan|comp|dir|orient|unit|offset"
    r"|bias|zero level|record|run|test|seed)",
    re.IGNORECASE,
)


@define
class Preamble:
    """Empty or None where the lines do not say."""

    text: str
    sampling: Sampling
    orientation: Orientation
    units: list[tuple[str, float]] = Factory(list)  # each with its factor; from lines such as "Units: g"
    described_units: list[tuple[str, float]] = Factory(list)  # from lines such as "acceleration in g"
    titled_units: list[tuple[str, str]] = Factory(list)  # each with its line, such as "Kobe (g)"; the last resort
    mentioned_units: list[tuple[str, str]] = Factory(list)  # each with its line; never applied
    peaks: list[tuple[str, float]] = Factory(list)  # each a unit and a figure; from lines such as "PGA (g): 0.3"
    other_unit: str | None = None  # such as counts
    times_in_milliseconds: bool = False
    factor_line: str = ""
    offsets: list[float] = Factory(list)
    offset_line: str = ""
    notes: list[str] = Factory(list)


def _whole_unit(text: str) -> list[tuple[str, float]]:
    """The unit and factor that a text gives, if it has no other figure and only plain words."""
    rest, factor = split_factor(text, "acceleration")
    others = without_units(rest)
    is_whole = is_plain(others) and not re.search(r"(?<![a-z\d])\d", others, re.IGNORECASE)
    return [(unit, factor) for unit in acceleration_units(rest)] if is_whole else []


def _keyed_units(value: str) -> list[tuple[str, float]]:
    """From what follows "Units". A remark after the unit is no part of it."""
    value = re.sub(rf"^{IS}", "", re.sub(r"^\s*(are\b|[(\[][^)\]]*[)\]]\s*[:=])", " ", value, flags=re.I), flags=re.I)
    for clause in clauses(value):
        for text in (re.sub(r"[()\[\]]", " ", clause), re.split(r"[(\[]|\s(?=\w+ ?[:=])", clause)[0]):
            try:
                if units := _whole_unit(f"({text.strip()})"):
                    return units
            except InputError:
                if not re.search(r"\S\s*[(\[]", clause):
                    raise
    return []


def _described_units(clause: str) -> list[tuple[str, float]]:
    """From a clause such as `acc (g/10)`, or one that ends as `Kobe acceleration in gal` does."""
    subject = _SAMPLES_IN.search(clause)
    is_figure = re.search(r"[:=]\s*[-+.\d]|^[-+.\d]+ \(", clause)
    if is_figure or _PEAK.search(clause) or is_of_other_samples(clause) or re.fullmatch(r"\W*(G|MG|UG|ug)\W*", clause):
        return []
    try:
        units = _whole_unit(clause)
        if not units and re.search(r"\bin \S+ [(\[]", clause):  # a remark follows the unit
            units = _whole_unit(re.split(r"[(\[]", clause)[0])
        if not units and subject:
            units = [(unit, factor) for unit, factor in _whole_unit(clause[subject.start() :]) if factor == 1]
    except InputError:  # a title may hold a date or a ratio
        return []
    return units


def _unit_clauses(line: str) -> list[str]:
    """A unit that stands alone belongs to the clause before it, as in `Gravity, m/s2`."""
    parts: list[str] = []
    for clause in clauses(line):
        if parts and not re.search(r"\w", without_units(clause)):
            parts[-1] += f" ({clause})"
        else:
            parts.append(clause)
    return parts


def _read_peak(line: str, found: Preamble) -> None:
    if re.search(r"\bpga|peak|max", line, re.IGNORECASE):
        figures = re.findall(r"(?<![\w.^])\d{0,9}\.?\d{1,20}(?:e[-+]?\d\d?)?", without_units(line), re.IGNORECASE)
        units = acceleration_units(re.sub(r"(?<=\d) (?=[a-zA-Z])", ", ", line))
        found.peaks += [(unit, float(figure)) for unit in units for figure in figures if len(units) == 1]


def _read_units(line: str, found: Preamble) -> bool:
    """Whether the line gave a factor with its unit."""
    text = in_symbols(line)
    key = _UNIT_KEY.search(text)
    if key and not (is_plain(before(key)) or re.search(r"(\bin|\d)\W*$", before(key), re.IGNORECASE)):
        key = None  # as in "Recording unit"
    if key:
        value = text[key.end() :]
        found.times_in_milliseconds |= bool(re.search(r"\b(ms|msec|millisec\w*)\b(?![-^/])", value, re.IGNORECASE))
        units = _keyed_units(value)
        found.units += units
    else:
        units = [unit for clause in _unit_clauses(text) for unit in _described_units(clause)]
        found.described_units += units
    if units:
        return any(factor != 1 for _, factor in units)
    if (key or not _PEAK.search(text)) and not is_of_other_samples(text):
        places = (next(filter(None, match.groups())) for match in _TITLED.finditer(text))
        found.titled_units += [(unit, line) for place in places if (unit := header_unit([place], "acceleration"))]
    other = _OTHER_UNIT.search(text)
    if other and (key or re.search(r"\bin $", text[: other.start()], re.IGNORECASE)) and not _PEAK.search(text):
        found.other_unit = other[1]
    elif key and re.match(r"\s*[:=]\s*\S|\s+(are|of|in)\b", text[key.end() :], re.I) and "time" not in text.lower():
        found.notes.append(not_applied(line, "a unit"))
    elif re.search(r"[(\[] ?(0[.,]0*1|10+|1e-?\d+) ?(m?g|gal|c?m/s\S*)[)\]]", text) and not _PEAK.search(text):
        found.notes.append(not_applied(line, "a level or a factor"))
    elif not re.search(r"[:=]\s*[-+.\d]", text):
        found.mentioned_units += [(unit, line) for unit in acceleration_units(re.sub(r"\bG\b", "", text))]
    return False


def _read_offsets(line: str, found: Preamble) -> None:
    if key := _OFFSET.search(line):
        value = re.sub(r"[a-z]+ ?/ ?s\S*", " ", line[key.end() :], flags=re.IGNORECASE)
        value = value if "." in value else re.sub(r"^(\W*\d+),(\d+)(?=[^,]*$)", r"\1.\2", value)
        offsets = [float(number) for number in re.findall(_SIGNED, value, re.IGNORECASE)]
        if any(offsets):
            found.offsets += offsets
            found.offset_line = found.offset_line or line


def _has_unknown_figure(line: str) -> bool:
    figures = (_FIGURE.fullmatch(part) for part in (line, *clauses(line)) if part is line or re.search("[:=]", part))
    return any(
        figure
        and not _KNOWN_KEY.search(figure["key"])
        and not re.fullmatch(r"[01](\.0*)?|(19|20)\d\d", figure["number"])
        for figure in figures
    )


def _joined(lines: Iterable[str]) -> list[str]:
    """A key on one line and its number on the next make one line."""
    joined: list[str] = []
    for line in lines:
        bare = re.fullmatch(r"[#%!\s]*([-+\d.,\seE]*\d[\s,]*)", line)
        if bare and joined and not re.search(r"\d", joined[-1]):
            joined[-1] += f" {bare[1]}"
        else:
            joined.append(line)
    return joined


def read_preamble(lines: list[str]) -> Preamble:
    if len(lines) > MOST_LINES:
        raise InputError(f"there are {len(lines):,} lines of text above the numbers; the limit is {MOST_LINES:,}")
    short = _joined(re.sub(r" {3,}", "  ", plain_signs(line))[:HEADER_WIDTH].rstrip(",;\t ") for line in lines)
    short = [_POWER_OF_TEN.sub(r"\1e\2", line) for line in short]
    found = Preamble("\n".join(short), read_sampling(short), read_orientation(short))
    unknown = []
    for line in short:
        _read_offsets(line, found)
        _read_peak(line, found)
        if _read_units(line, found):
            found.factor_line = line
        elif names_a_factor(line):
            found.notes.append(not_applied(line, "a factor"))
        elif _has_unknown_figure(line):
            unknown.append(quoted(line.strip(), 60))
    if unknown:
        found.notes.append(f"not understood, and so not applied: {listing(unknown)}; check the values")
    return found
