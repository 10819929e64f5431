"""The time step and the number of samples, by the lines above a record's numbers."""

import re

from attrs import Factory, define

from rockspec.errors import InputError, listing, quoted
from rockspec.files.headers import not_applied
from rockspec.files.records.statements import after, before, is_of_other_samples, is_plain
from rockspec.units import Quantity, value_in

LEAST_COUNT = 20  # a smaller number of points is that of a row, as in "8 points across"
LONGEST_STEP = 0.1  # s; a longer one that prose names is of something else
IS = r"(?:[\s:=,;\"]|\b(?:of|is|at|in)\b(?!/)){0,60}"

_NUMBER = r"(?P<number>\d{0,9}[.,]?\d{1,40}(?:[ed][-+]?0?\d\d?)?)(?!\d)"
_TIME_UNIT = r"(?:milli|micro|[muμ])?(?:seconds?|secs?|seg|s)"
_KEY_UNIT = rf"(?:[\s_,]{{0,3}}(?:in )?[(\[]?(?P<before>{_TIME_UNIT}|k?hz|sps)\b[)\]]?)?"
_VALUE = (
    rf"{_KEY_UNIT}{IS}{_NUMBER}\.?(?: ?/ ?(?P<over>[1-9]\d{{0,5}})\b)?"
    rf"(?:[\s,;\"]{{0,9}}[(\[]?(?P<after>{_TIME_UNIT}|k?hz|sps)\b)?"
)
_RATE = r"(?P<rate>sampl\w{1,3}[ _-]?(?:rate|freq(?:uency|\.)?|(?:per|/)[ _]?sec(?:ond)?)|fs|sps)"
_STEPS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?<![a-z])(?P<key>dt|[δ∆] ?t|delta[ _-]?t|time[ _-]?(?:step|increment|interval)(?: size)?|"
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
_RESAMPLED = re.compile(
    r"(?:(?:re|down|up|sub)-?sampl|decimat|interpolat).{0,30}?\b(?P<word>to|by|at|factor)\b[^\d.]{0,20}"
    r"(?P<size>\d{0,9}\.?\d{1,9}) ?(?P<milli>ms)?",
    re.IGNORECASE,
)
_COUNT = re.compile(
    r"(?:\bnpts|\bndata|\bn_?samples|\b(?:number|no\.?|num\.?) of (?:data ?)?(?:points|samples|data|values)"
    rf"|^\W*(?:samples|points)){IS}(\d{{1,9}})(?![.,]?\d)"
    r"|(?<![\d.,])(\d{1,9}) +(?:data )?(?:points|pts|samples|values)\b(?! ?(?:/|per\b|a\b|across|before|of pre))"
    r"|^\W*(\d{1,9})[\s,]+[\d.]+[\s,]+npts",
    re.IGNORECASE,
)


@define
class Sampling:
    """Steps are in seconds. What is not stated outright comes with its line."""

    steps: list[float] = Factory(list)
    titled_steps: list[tuple[float, str]] = Factory(list)  # as in "El Centro dt = 0.02"
    mentioned_steps: list[tuple[float | None, str]] = Factory(list)
    count: int | None = None
    mentioned_counts: list[tuple[int, str]] = Factory(list)


def _rate(text: str) -> float | None:
    """A record has some 10 to 10,000 samples a second, which tells `1,000` from `100,000`, but not `20,000`."""
    if re.fullmatch(r"[1-9][.,]\d{3}", text):
        return float(re.sub("[.,]", "", text))
    return None if re.fullmatch(r"[1-9]\d,\d{3}", text) else _number(text)


def _number(text: str) -> float:
    return float(text.lower().replace(",", ".").replace("d", "e"))


def _step(match: re.Match[str]) -> float | None:
    """From a step or a rate. None if the words may be about something else."""
    parts = match.groupdict()
    number = _number(parts["number"]) / int(parts.get("over") or 1)
    unit = (parts.get("after") or parts.get("before") or "").lower()
    if number == 0 or re.match(r"\s*[x×*^/]\s*\d", match.string[match.end() :]):
        return None
    if unit == "khz":
        return 1 / (1000 * number)
    if unit in ("hz", "sps") or (not unit and parts.get("rate")):
        rate = _rate(parts["number"])
        return 1 / rate if rate and rate >= 1 and not parts.get("over") else None
    prefixes = {"micro": 1e6, "u": 1e6, "μ": 1e6, "m": 1e3}
    step = number / next((size for prefix, size in prefixes.items() if unit.startswith(prefix)), 1)
    followed = re.match(r" *[^\W\d]", match.string[match.end() :])
    return None if parts.get("weak") and (step >= 1 or (not unit and followed)) else step


def _read_steps(line: str, found: Sampling) -> None:
    taken: list[range] = []
    for match in (match for pattern in _STEPS for match in pattern.finditer(line)):
        step = _step(match)
        if step is None or any(match.start("number") in span for span in taken):
            continue
        taken.append(range(*match.span()))
        has_key = bool(match.groupdict().get("key"))
        remark = "" if re.search(r"\d", after(match)) else after(match)
        if is_of_other_samples(before(match) + remark):
            found.mentioned_steps.append((step, line))
        elif is_plain(before(match)) and (has_key or is_plain(after(match))):
            found.steps.append(step)
        elif has_key:
            found.titled_steps.append((step, line))
        else:
            found.mentioned_steps.append((step, line))
    if not taken and _LIKE_A_STEP.search(line) and re.search(r"\d", line):
        found.mentioned_steps.append((None, line))


def _read_count(line: str, found: Sampling) -> None:
    text = re.sub(r"(?<![\d.,])([1-9]\d{0,2}),(\d{3})(?![\d.,])", r"\1\2", line)
    for match in _COUNT.finditer(text):
        count = int(match[1] or match[2] or match[3])
        if count < LEAST_COUNT:
            continue
        rest = re.sub(r"spacing|intervals?|steps?", "", after(match), flags=re.IGNORECASE)
        is_stated = not match[2] or is_plain(f"{before(match)} {rest}")
        if is_stated and not is_of_other_samples(before(match)):
            found.count = found.count or count
        else:
            found.mentioned_counts.append((count, line))


def _agree(step: float | None, other: float) -> bool:
    return step is not None and abs(step - other) <= 0.01 * other


def _read_resampling(line: str, found: Sampling) -> None:
    """A stated step may be that from before the change, unless it is the very one that the change led to."""
    change = _RESAMPLED.search(line)
    if change is None or not (size := float(change["size"])):
        return
    steps = [*found.steps, *(step for step, _ in found.titled_steps)]
    if change["word"].lower() in ("by", "factor"):
        result = None
        in_doubt = any(pattern.search(line[: change.start()]) for pattern in _STEPS)
    else:
        result = size / 1000 if change["milli"] else min(size, 1 / size)
        if result > LONGEST_STEP:
            return
        in_doubt = not all(_agree(result, step) for step in steps)
    found.mentioned_steps.insert(0, (result, line))
    if in_doubt:
        found.steps, found.titled_steps = [], []


def read_sampling(lines: list[str]) -> Sampling:
    found = Sampling()
    for line in lines:
        _read_steps(line, found)
        _read_count(line, found)
    for line in lines:
        _read_resampling(line, found)
    return found


def _stated_step(of_times: float | None, stated: list[float], given: float | None) -> float:
    if of_times is not None:
        if not any(_agree(step, of_times) for step in stated):
            raise InputError(f"the header's time step is {stated[0]:g} s, but the times are {of_times:g} s apart")
        return of_times
    if _agree(max(stated), min(stated)):
        return stated[0]
    if given is None:
        steps = listing(dict.fromkeys(f"{step:g} s" for step in stated))
        raise InputError(f"the header names several time steps ({steps}); choose one with time_step")
    return min(stated, key=lambda step: abs(step - given))


def time_step(of_times: float | None, found: Sampling, key: Quantity | None) -> tuple[float | None, list[str]]:
    """The file's step, and warnings. Times, a statement and the user's key each outrank a mention."""
    given = None if key is None else value_in(key, "s")
    step, notes = of_times, []
    if found.steps:
        step = _stated_step(of_times, found.steps, given)
    elif step is None and given is None and found.titled_steps:
        step = _stated_step(None, [titled for titled, _ in found.titled_steps], None)
        notes.append(f"the step of {step:g} s was taken from the line {quoted(found.titled_steps[0][1], 80)}; check it")
    mentions = [*found.titled_steps, *found.mentioned_steps]
    if used := step or given:
        notes += [not_applied(line, "a time step") for mentioned, line in mentions if not _agree(mentioned, used)]
    elif mentions:
        raise InputError(
            f"the line {quoted(mentions[0][1].strip(), 80)} leaves the step of these samples in doubt; "
            'choose one with time_step, such as time_step = "0.01 s" (--time-step on the command line)'
        )
    return step, list(dict.fromkeys(notes))
