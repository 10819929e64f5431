"""Units and factors as the headers of data files spell them."""

import re
from collections.abc import Iterable

from rockspec.errors import InputError, quoted
from rockspec.units import Quantity, parse_unit, unit_text, value_in

_SPELLINGS = {
    "cms2": "cm/s^2",
    "cmps2": "cm/s^2",
    "mps2": "m/s^2",
    "ms-2": "m/s^2",
    "ms^-2": "m/s^2",
    "cm/s/s": "cm/s^2",
    "g's": "g",
}
_POWER = r"10 ?(?:\^|\*\*) ?[-+]?\d\d?|10-\d\d?|(?:\d{1,3}(?:\.\d{1,9})?)?e[-+]?\d\d?"
_SIZE = rf"(?:{_POWER}|1 ?/ ?10{{1,9}}|\d{{0,9}}[.,]\d{{1,9}}|\d{{1,9}})(?![\d.])"
_TIMES = re.compile(rf"(?:×|(?<!\*)\*(?!\*)|(?<=[\s(\[g])x) ?({_SIZE})", re.IGNORECASE)
_OVER = re.compile(r"([^\s(\[]{1,20}?) ?/ ?(10{1,9})(?![\d./])")
_LEADING = re.compile(rf"(?<=[(\[])(?:in )?({_SIZE}) ?\*?(?=([^()\[\]]{{0,30}})[)\]])", re.IGNORECASE)
_BARE_POWER = re.compile(rf"(?<=\s)(?=10 ?[\^*]|1(?:\.0*)?e)({_POWER})(?![\d.])", re.IGNORECASE)
_STATED_UNIT = re.compile(
    r"(?<![\w/.])(?:(?:[cm]?m|in|inch|ft)s? ?(?:/ ?se?[cg]?(?: ?/ ?se?[cg]?|\^?2|\*\*2)|[ *]?s\^?-2)|c?mps2|cms2"
    r"|gals?|(?:milli|micro)-?g|%\s?g|[muμ]?g(?:'s)?)(?![\w:\\])",
    re.IGNORECASE,
)
_FACTOR_WORDS = re.compile(
    r"scal(?:e|ed|ing)\b|scale_?factor|factor|multipl|divide|\bgain\b|calibrat|sensitivity|normali[sz]ed|\bsf\b",
    re.IGNORECASE,
)
_PARTS = {"tenth": "0.1", "hundredth": "0.01", "thousandth": "0.001"}


def in_symbols(text: str) -> str:
    """With one spelling for `% of g`, `tenths of g`, `m_s2` and `1,000 kg`."""
    text = re.sub(r"(?:%|\bper ?cent(?:age)?) ?(?:of )?g\b", "%g", text, flags=re.IGNORECASE)
    text = re.sub(r"\b(milli|micro) g\b", r"\1-g", text, flags=re.IGNORECASE)
    text = re.sub(r"(?<![a-z])([cm]?m)_(?:per_)?s(?:ec)?(?:_?(2))?(?![a-z\d])", r"\1/s\2", text, flags=re.IGNORECASE)
    text = re.sub(
        r"[(\[]?(?:\bin )?\b(tenth|hundredth|thousandth)s? of (?:an? )?([^\s()\[\],;]+)[)\]]?",
        lambda match: f"({_PARTS[match[1].lower()]} {match[2]})",
        text,
        flags=re.IGNORECASE,
    )
    return re.sub(
        r"(?<![\w.,])1(?:[, ']000)+(?![\d.])|(?<=[(\[])'000", lambda match: "1" + "0" * match[0].count("0"), text
    )


def without_units(text: str) -> str:
    return _STATED_UNIT.sub(" ", text)


def header_unit(candidates: Iterable[str], *dimensions: str) -> str | None:
    """The first candidate that is a unit of one of `dimensions`, in whatever letter case."""
    for candidate in candidates:
        spelling = re.sub(r"\bseg\b", "s", candidate.strip(" .").lower())
        spelling = re.sub(r"^cms(?=/)", "cm", spelling)
        try:
            return unit_text(parse_unit(_SPELLINGS.get(spelling, spelling), *dimensions))
        except InputError:
            continue
    return None


def acceleration_units(text: str) -> list[str]:
    """The units of acceleration that a line names. One after a number belongs to that number, and does not count."""
    named = (match[0] for match in _STATED_UNIT.finditer(text) if not re.search(r"\d ?$", text[: match.start()]))
    return list(dict.fromkeys(unit for name in named if (unit := header_unit([name], "acceleration"))))


def agreed_unit(stated: str | None, given: str | None, *dimensions: str) -> str:
    """The unit of a file's numbers, from its header and from the user. One is needed, and two must agree."""
    if stated is None or given is None:
        if unit := stated or given:
            return unit
        raise InputError('the file states no unit; give one, such as unit = "g" (--unit g on the command line)')
    if not same_unit(stated, given, *dimensions):
        raise InputError(f"the file says that its unit is {stated}, but {given} was given")
    return stated


def same_unit(first: str, second: str, *dimensions: str) -> bool:
    one, other = (Quantity(1.0, parse_unit(unit, *dimensions)) for unit in (first, second))
    return bool(one.is_compatible_with(other)) and value_in(one, str(other.units)) == 1


def _size(text: str) -> float:
    spelling = text.lower().replace(" ", "").replace(",", ".")
    if power := re.fullmatch(r"10(?:\^|\*\*|(?=-))(.+)", spelling):
        return 10.0 ** int(power[1])
    if spelling.startswith("10e"):  # 0.01 to a program, and 0.001 to most who write it
        raise InputError(f"the factor {text!r} is ambiguous; write it as 1e{spelling[3:]} or 10^{spelling[3:]}")
    if spelling == "1.000":
        raise InputError(f"the factor {text!r} is ambiguous; write it as 1000, or leave it out")
    if "/" in spelling:
        return 1 / float(spelling[2:])
    return float(f"1{spelling}" if spelling.startswith("e") else spelling)


def _is_power_of_ten(size: float) -> bool:
    return f"{size:.9e}".startswith("1.000000000")


def split_factor(heading: str, *dimensions: str) -> tuple[str, float]:
    """A heading without its factor, and what the numbers below it are to be multiplied by.

    `x 1e-3`, `g/10` and `(1000 kg)` say what one in the column stands for. `g x 100` and `x 0.5` may say that too,
    or that the numbers have been multiplied, so they are refused.
    """
    heading = in_symbols(heading)

    def is_unit(text: str) -> bool:
        return header_unit([re.split(r"[)\]]", text)[0].strip()], *dimensions) is not None

    def without(match: re.Match[str], kept: str = "") -> str:
        rest = heading[: match.start()] + kept + heading[match.end() :]
        return re.sub(r"[(\[]\s*[)\]]", "", re.sub(r"(?<=[(\[])[\s,]+|[\s,]{1,9}(?=[)\]])", "", rest)).strip()

    unclear = InputError(
        f"the heading {quoted(heading)} does not tell whether to multiply or divide; "
        "put the factor before the unit, as in (0.01 g) or (1000 kg), or give plain values"
    )
    if (match := _TIMES.search(heading)) and not re.fullmatch(r"x ?(?!10+$)\d+", match[0], re.IGNORECASE):
        size = _size(match[1])
        if (size > 1 or not _is_power_of_ten(size)) and not is_unit(heading[match.end() :]):
            raise unclear
        return without(match), size
    for match in _LEADING.finditer(heading):
        is_power = re.fullmatch(_POWER, match[1], re.IGNORECASE) and not re.match(r"\s*s", match[2])
        if (is_power or is_unit(match[2])) and not re.match(r"\s*/", match[2] if match[1] == "1" else ""):
            if _is_power_of_ten(_size(match[1])) or is_power:
                return without(match), _size(match[1])
            if match[2].strip().lower() != "g":  # `Kobe (0.3 g)` gives a peak
                raise unclear
    if match := _OVER.search(heading):
        if is_unit(match[1]) and match[1][-1] not in ")]":
            return without(match, match[1]), 1 / float(match[2])
        if not match[1][-1].isdigit():
            raise unclear
    if match := _BARE_POWER.search(heading):
        if _size(match[1]) > 1 and not is_unit(heading[match.end() :]):
            raise unclear
        return without(match), _size(match[1])
    return heading, 1.0


def names_a_factor(line: str) -> bool:
    """Whether a line above the numbers seems to say that they are scaled by anything but one."""
    if re.search(r"\b(tenth|hundredth|thousand(th)?)s\b", line, re.IGNORECASE):
        return True
    if words := _FACTOR_WORDS.search(line):
        size = re.search(r"\d*[.,]?\d+(?:e[-+]?\d{1,2})?(?: ?[/^*])?", line[words.end() :], re.IGNORECASE)
        return size is not None and not re.fullmatch(r"1([.,]0*)?(e[-+]?0+)?", size[0], re.IGNORECASE)
    if re.search(r"\b(g|gal|acc\w*|s\^?2\)?) ?/ ?10+\b", line, re.IGNORECASE):
        return True
    times = _TIMES.search(line)
    return times is not None and not re.fullmatch(r"[x*] ?(?!10+$)\d+", times[0], re.IGNORECASE)


def applied(heading: str, factor: float) -> str:
    """The notice of a factor that was applied."""
    return f"the numbers were multiplied by {factor:g}, as {quoted(heading.strip(), 80)} says"


def not_applied(line: str, what: str) -> str:
    """The warning for a line that may change the meaning of the numbers below it."""
    return f"the line {quoted(line.strip(), 80)} seems to give {what}, which was not applied; check the values"
