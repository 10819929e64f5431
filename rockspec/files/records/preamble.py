"""What the lines above a record's numbers say about them.

A line that looks like a unit, step, factor, direction or offset is understood or reported, never dropped.
"""

import re
from collections.abc import Iterable

from attrs import Factory, define

from rockspec.errors import InputError, quoted
from rockspec.files.headers import acceleration_units, names_a_factor, not_applied, split_factor
from rockspec.files.records.directions import is_downward, is_vertical, titled_vertical
from rockspec.files.records.lines import HEADER_WIDTH
from rockspec.files.text import plain_signs

MOST_LINES = 1000
LEAST_COUNT = 20  # a smaller number of points is that of a row, as in "8 points across"

_NUMBER = r"(?P<number>\d{0,9}[.,]?\d{1,20}(?:[ed][-+]?\d\d?)?)"
_SIGNED = r"[-+]?\d{0,9}\.?\d{1,20}(?:e[-+]?\d\d?)?"
_IS = r"(?:[\s:=,;\"]|\b(?:of|is|at|in)\b(?!/)){0,60}"
_TIME_UNIT = r"(?:milli|micro|[muμ])?(?:seconds?|secs?|seg|s)"
_KEY_UNIT = rf"(?:[\s_]{{0,3}}(?:in )?[(\[]?(?P<before>{_TIME_UNIT}|k?hz|sps)\b[)\]]?)?"
_VALUE = (
    rf"{_KEY_UNIT}{_IS}{_NUMBER}\.?(?: ?/ ?(?P<over>[1-9]\d{{0,5}})\b)?"
    rf" {{0,9}}(?:[(\[]?(?P<after>{_TIME_UNIT}|k?hz|sps)\b)?"
)
_RATE = r"(?P<rate>sampl\w{1,3}[ _-]?(?:rate|freq(?:uency|\.)?|(?:per|/)[ _]?sec(?:ond)?)|fs|sps)"
_STEPS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?<![a-z])(?:dt|[δ∆] ?t|delta[ _-]?t|time[ _-]?(?:step|increment|interval)(?: size)?|"
        rf"sampl\w{{1,3}}[ _-]?(?:interval|period|step)|{_RATE}){_VALUE}",
        rf"(?<![a-z])(?P<weak>step|intervals?|increment|spacing|spaced|delta|sampl(?:ing|ed)(?: time)?|rate){_VALUE}",
        rf"(?<![\d.,]){_NUMBER} {{0,9}}(?P<rate>(?:samples?|pts|points) ?(?:/|per|a) ?s(?:ec|econd)?|sps)\b",
        rf"(?<![\d.,]){_NUMBER} {{0,9}}(?P<after>{_TIME_UNIT})\.? (?:intervals?|steps?|time steps?)",
        rf"^\W*\d+[\s,]+{_NUMBER}[\s,]+npts[\s,]+dt",
    )
]
_LIKE_A_STEP = re.compile(
    r"(?<![a-z])(dt|time[ _-]?(step|incr|interval)|sampl\w+[ _-]?(rate|freq|interval|period))|^\W*freq\w*\W+\d+ ?hz",
    re.IGNORECASE,
)
_COUNT = re.compile(
    r"(?:\bnpts|\bndata|\bn_?samples|\b(?:number|no\.?|num\.?) of (?:data ?)?(?:points|samples|data|values)"
    rf"|^\W*(?:samples|points)){_IS}(\d{{1,9}})(?![.,]?\d)"
    r"|(?<![\d.,])(\d{1,9}) +(?:data )?(?:points|pts|samples|values)\b(?! ?(?:/|per\b|a\b|across|before|of pre))"
    r"|^\W*(\d{1,9})[\s,]+[\d.]+[\s,]+npts",
    re.IGNORECASE,
)
_UNIT_KEY = re.compile(r"(?<!per )(?:units?|einheit|unidad(?:es)?|unités?)\b|单位|単位", re.IGNORECASE)
_PEAK = re.compile(r"\bpg[avd]\b|peak|max|\bmin|\brms\b|target|trigger|range|full scale", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"(?<![\w/])(counts?|m?volts?|mv|kine|(?:[cm]?m|in|ft)/s(?:ec)?)(?![\w/^*])", re.IGNORECASE)
_OFFSET = re.compile(r"(?<!time )(?<!utc )(?<!gmt )(?:offsets?|\bbias|zero level)\b(?:\s*[(\[][^)\]]*[)\]])?", re.I)
_DIRECTION = re.compile(
    r"(?<![a-z])(?:components?|comp|direction|dir|orientation|channels?|chan|axis|stream|data ?sequence)\b\.?"
    r"(?: *\d+ *(?=:))?(?P<mark>\s*[:=,;\t]\s*|\s+)(?P<names>\S.*)",
    re.IGNORECASE,
)
_AZIMUTH = re.compile(r"\W*(?:(?:sensor|component|channel)[ _])?azimuth(?: ?\(\w+\))?\W+(\d{1,3})\b", re.IGNORECASE)
_POSITIVE_DOWN = re.compile(r"positive\W+(is |direction\W+)?down|down(wards?)?\W+(is )?positive", re.IGNORECASE)


@define
class Preamble:
    """Empty or None where the lines do not say."""

    text: str = ""
    units: list[tuple[str, float]] = Factory(list)  # each with its factor; from lines that say "unit"
    mentioned_units: list[tuple[str, float]] = Factory(list)  # from other lines, except those on peaks
    peak_units: list[tuple[str, float]] = Factory(list)
    other_unit: str | None = None  # such as counts
    times_in_milliseconds: bool = False
    steps: list[float] = Factory(list)
    count: int | None = None
    multiplier: float = 1.0
    offsets: list[float] = Factory(list)
    offset_line: str = ""
    directions: list[str] = Factory(list)  # one a channel
    direction_line: str = ""
    vertical_title: str = ""
    azimuth: int | None = None
    positive_down: bool = False
    notes: list[str] = Factory(list)


def _number(text: str) -> float:
    return float(text.lower().replace(",", ".").replace("d", "e"))


def _step(match: re.Match[str]) -> float | None:
    """In seconds, from a step or a rate. None if the words may be about something else."""
    parts = match.groupdict()
    number = _number(parts["number"]) / int(parts.get("over") or 1)
    unit = (parts.get("after") or parts.get("before") or "").lower()
    if number == 0:
        return None
    if unit in ("hz", "khz", "sps"):
        return 1 / (number * 1000 if unit == "khz" else number)
    if not unit and parts.get("rate"):
        return 1 / number if number >= 1 else None
    prefixes = {"micro": 1e6, "u": 1e6, "μ": 1e6, "m": 1e3}
    step = number / next((size for prefix, size in prefixes.items() if unit.startswith(prefix)), 1)
    followed = re.match(r"\s*[^\W\d]", match.string[match.end() :])
    return None if parts.get("weak") and (step >= 1 or (not unit and followed)) else step


def _read_steps(line: str, found: Preamble) -> None:
    steps = [step for pattern in _STEPS for match in pattern.finditer(line) if (step := _step(match))]
    found.steps += steps
    if not steps and _LIKE_A_STEP.search(line) and re.search(r"\d", line):
        found.notes.append(not_applied(line, "a time step"))
    for match in _COUNT.finditer(line):
        if (count := int(match[1] or match[2] or match[3])) >= LEAST_COUNT and found.count is None:
            found.count = count


def _read_units(line: str, found: Preamble) -> str:
    """Returns the line without a factor that belongs to its unit."""
    key = _UNIT_KEY.search(line)
    rest, factor = line, 1.0
    if key:
        value = re.sub(rf"^{_IS}", "", re.sub(r"^\s*are\b|[()\[\]]", " ", line[key.end() :], flags=re.I), flags=re.I)
        rest, factor = split_factor(f"({value.strip()})", "acceleration")
        found.times_in_milliseconds |= bool(re.search(r"\b(ms|msec|millisec\w*)\b(?![-^/])", value, re.IGNORECASE))
    elif acceleration_units(re.sub(r"\d", "", line)) or acceleration_units(line):
        rest, factor = (line, 1.0) if _PEAK.search(line) else _title_factor(line)
    units = acceleration_units(rest)
    if not key and factor == 1 and not re.search(r"(\bin|\bacc\w*|[(\[,:])\s*[mu]?g\b(?!\.\s*\w)", rest, re.IGNORECASE):
        units = [unit for unit in units if unit not in ("g", "mg", "ug")]  # a lone letter in a title
    kind = found.units if key else found.peak_units if _PEAK.search(line) else found.mentioned_units
    kind += [(unit, factor) for unit in units]
    if units:
        return line if factor == 1 else rest
    other = _OTHER_UNIT.search(line)
    if other and (key or re.search(r"\bin $", line[: other.start()], re.IGNORECASE)) and not _PEAK.search(line):
        found.other_unit = other[1]
    elif key and re.match(r"\s*[:=]\s*\S|\s+(are|of|in)\b", line[key.end() :], re.I) and "time" not in line.lower():
        found.notes.append(not_applied(line, "a unit"))
    return line


def _title_factor(line: str) -> tuple[str, float]:
    """A title may hold a date or a ratio, so what is unclear there is reported and not refused."""
    try:
        rest, factor = split_factor(line, "acceleration")
    except InputError:
        return line, 1.0
    beside_unit = re.search(r"[(\[][^()\[\]]*\d[^()\[\]]*[)\]]|(?<![a-z])g(al)? ?/ ?10", line, re.IGNORECASE)
    return (rest, factor) if beside_unit else (line, 1.0)


def _read_factor(line: str, found: Preamble) -> None:
    """Only an order is followed: a "scale factor" may have been applied already."""
    order = re.search(rf"\b(multiply|divide)\b[a-z ]*? by +{_NUMBER}(?![\d/^*])(?! ?(to|for) )", line, re.IGNORECASE)
    if order and (size := _number(order["number"])) and not re.search(r"\b(to|for)\b", line, re.IGNORECASE):
        found.multiplier *= size if order[1].lower() == "multiply" else 1 / size
        found.notes.append(f"the samples were scaled as the line {quoted(line.strip())} says")
    elif names_a_factor(line):
        found.notes.append(not_applied(line, "a factor"))


def _read_offsets(line: str, found: Preamble) -> None:
    if key := _OFFSET.search(line):
        value = re.sub(r"[a-z]+ ?/ ?s\S*", " ", line[key.end() :], flags=re.IGNORECASE)
        value = value if "." in value else re.sub(r"^(\W*\d+),(\d+)(?=[^,]*$)", r"\1.\2", value)
        offsets = [float(number) for number in re.findall(_SIGNED, value, re.IGNORECASE)]
        if any(offsets):
            found.offsets += offsets
            found.offset_line = found.offset_line or line


def _read_direction(line: str, found: Preamble) -> None:
    found.positive_down |= bool(_POSITIVE_DOWN.search(line))
    if (azimuth := _AZIMUTH.match(line)) and 0 < int(azimuth[1]) <= 360:
        found.azimuth = int(azimuth[1])
    key = _DIRECTION.search(line)
    if key and not found.directions:
        names = [name.strip(' "') for name in re.split(r"[,;\t]|\s{2,}", key["names"]) if name.strip(' "')]
        if len(names) == 1 and all(is_vertical(word) is not None for word in names[0].split()):
            names = names if re.search(r"deg|north|south|up.down|\(", names[0], re.I) else names[0].split()
        known = [name for name in names if is_vertical(name) is not None and (len(name) > 2 or not name.isdigit())]
        if known and (key["mark"].strip() or len(known[0].split()) == 1):
            found.directions = known
            found.direction_line = line
            return
        if key["mark"].strip() in (":", "=") and re.match(r"\W*(comp|dir|orient)", line, re.IGNORECASE):
            found.direction_line = line
    if titled_vertical(line) and not re.search(r"horizontal|datum|accuracy", line, re.IGNORECASE):
        found.vertical_title = line
        found.positive_down |= bool(is_downward(line))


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
    found = Preamble(text="\n".join(short))
    for line in short:
        _read_steps(line, found)
        _read_factor(_read_units(line, found), found)
        _read_offsets(line, found)
        _read_direction(line, found)
    return found
