"""What the heading of a record's column says."""

import re

from rockspec.files.headers import acceleration_units, header_unit, in_symbols, split_factor, without_units
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.statements import is_plain
from rockspec.files.tables import bracketed

_TIME = re.compile(
    r"\W*(t|(relative|elapsed)[ _]?time|time\w*|tiempo|tempo|temps|zeit|zaman|s|secs?|seconds|時間|时间|время)(\b|_)"
    r"(?![ -](series|history))",
    re.IGNORECASE,
)
ACCELERATION = re.compile(r"ac+el|\bacc|beschl|ivme|加速度|ускор", re.IGNORECASE)
_OTHER = re.compile(r"(?<![a-z])(vel(ocit\w*)?|disp(l\w*)?|dsp|counts|period|frequency)(?![a-z])", re.IGNORECASE)
_ABSCISSA = re.compile(
    r"\W*((natural|spectral|structural)[ _])?(per[ií]od[eo]?|période|freq\w*|tn)(?![a-z])|.*\bhz\b", re.I
)
_ROW_NUMBER = re.compile(r"i|no\.?|nr\.?|index|sample|step|point", re.IGNORECASE)
_ORDINATE = re.compile(r"(?<![a-z])(p?s_?[avd]|spectral|pseudo\w*|fourier|fas)(?![a-z])", re.IGNORECASE)


def is_time(heading: str) -> bool:
    return _TIME.match(heading) is not None


def is_spectral(first: str, others: list[str]) -> bool:
    return bool(_ABSCISSA.match(first)) or any(map(_ORDINATE.search, others))


def level_in(heading: str) -> float | None:
    """The figure in `Kobe (0.1 g)`. It is a factor only after the name of the quantity, as in `Acc (0.1 g)`."""
    level = re.search(r"[(\[] ?(\d{0,9}[.,]?\d{1,9}) ?([^\d()\[\]][^()\[\]]*)[)\]]", heading)
    if level is None or not header_unit([level[2]], "acceleration") or is_plain(heading.replace(level[0], " ")):
        return None
    return float(level[1].replace(",", "."))


def only_hints(heading: str) -> bool:
    """Whether the heading's unit may be none: it is that of a level, or the g of `a_g` means ground."""
    return level_in(heading) is not None or re.fullmatch(r"[aux]_g", heading, re.IGNORECASE) is not None


def _split(heading: str) -> tuple[str, float]:
    if level_in(heading) is not None:
        return re.sub(r"(?<=[(\[]) ?[\d.,]+ ?", "", heading), 1.0
    return split_factor(heading, "acceleration")


def unit_of(heading: str) -> tuple[str | None, float]:
    """The unit of acceleration, and the factor that turns the numbers into it."""
    if heading.lower() == "ug":  # the usual symbol of ground motion
        return None, 1.0
    rest, factor = _split(heading)
    inside = [unit for part in re.findall(r"[(\[]([^()\[\]]*)[)\]]", rest) for unit in acceleration_units(part)]
    inside += ["g"] if re.fullmatch(r"a(cc\w*)?\.? ?/ ?g", rest, re.IGNORECASE) else []
    return header_unit(bracketed(rest), "acceleration") or next(iter(inside), None), factor


def name_of(heading: str) -> str:
    """Without unit and factor."""
    if heading.lower() == "ug":
        return heading
    rest = _split(heading)[0]
    for part in bracketed(rest):
        if header_unit([part], "acceleration"):
            before, _, after = rest.rpartition(part)
            return name_of(f"{before.rstrip(' ([_,')} {after.lstrip(' )]')}".strip())
    return rest


def unknown_unit(heading: str) -> bool:
    """Whether brackets hold what looks like a unit, but is none of acceleration."""
    parts = re.findall(r"[(\[]\s*([^()\[\]\s]{1,12})\s*[)\]]", heading)
    return unit_of(heading)[0] is None and any(
        re.search(r"[^\W\d]", part) and is_vertical(part) is None for part in parts
    )


def qualifies_unit(heading: str) -> bool:
    """Whether words or figures that are not understood stand at the unit, as in `(halves of g)` or `(g) /2`."""
    rest = in_symbols(_split(heading)[0])
    for part in re.finditer(r"[(\[]([^()\[\]]*)[)\]]( ?[x×*/] ?\d)?", rest):
        is_whole = header_unit([part[1]], "acceleration") or is_plain(without_units(part[1]))
        if acceleration_units(part[1]) and (part[2] or not is_whole):
            return True
    return False


def is_acceleration(heading: str) -> bool:
    return bool(ACCELERATION.search(heading) or unit_of(heading)[0] or heading.lower() == "ug")


def other_quantity(heading: str) -> str | None:
    """What a column holds, if its heading says that it is not acceleration."""
    if is_acceleration(heading) and "counts" not in heading.lower():
        return None
    if word := _OTHER.search(heading):
        return {"vel": "velocity", "dis": "displacement", "dsp": "displacement"}.get(word[1][:3].lower(), word[1])
    units = [part for part in bracketed(heading) if re.fullmatch(r"([cm]?m|in|ft)(/s(ec)?)?", part, re.IGNORECASE)]
    return None if not units else "velocity" if "/" in units[0] else "displacement"


def is_known(heading: str) -> bool:
    if is_time(heading) or is_acceleration(heading) or _ROW_NUMBER.fullmatch(heading):
        return True
    return other_quantity(heading) is not None or is_vertical(heading) is not None
