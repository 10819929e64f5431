"""Which way the channels of a text record point, by the lines above its numbers."""

import re

from attrs import Factory, define

from rockspec.files.headers import not_applied
from rockspec.files.records.channel import Channel, oriented
from rockspec.files.records.directions import is_downward, is_vertical, titled_vertical
from rockspec.files.records.statements import before, is_plain

_KEY = re.compile(
    r"(?<![a-z])(?P<key>(?:column|channel|component) order|data ?sequence|[ck]omponent[es]{0,2}|composante|comp"
    r"|direction|direcci[oó]n|dir|richtung|orientation|channels?|chan|axis|stream|sensor|方向|成分|分量|компонента)\b\.?"
    r"(?: *\d+ *(?=:))?(?P<mark>\s*[:=,;\t]\s*|\s+)(?=(?P<names>\S.*))",
    re.IGNORECASE,
)
_ANGLE = re.compile(
    r"\W*(?:(?:sensor|component|channel)[ _])?(azimuth|dip|inclination)(?: ?\(\w+\))?[\s:=,;]+([-+]?\d{1,3})\b", re.I
)
_UP_AXIS = re.compile(
    r"\b(?:vertical|up)(?: axis| direction)? ?(?:[:=]|is) ?\+?([xyz])\b"
    r"|\b([xyz])(?:[ -]axis)? ?(?:[:=]|is) ?(?:vertical|up)\b",
    re.IGNORECASE,
)
_POSITIVE_DOWN = re.compile(r"positive\W+(is |direction\W+)?down|down(wards?)?\W+(is )?positive", re.IGNORECASE)


@define
class Orientation:
    """Empty or None where the lines do not say."""

    statements: list[tuple[list[str], str]] = Factory(list)  # the directions that a line names, and the line
    order: list[str] = Factory(list)  # from a line that gives the order of the columns
    unclear_line: str = ""
    vertical_title: str = ""
    up_axis: str = ""
    azimuth: int | None = None
    positive_down: bool = False


def _names(key: re.Match[str]) -> list[str]:
    """A remark in brackets counts only where the value before it does not tell."""
    value = re.sub(r"[(\[][^)\]]*[)\]]", " ", key["names"]).strip()
    if is_vertical(value) is None or (re.fullmatch(r"\d\d?", value) and not key["key"].lower().startswith("orient")):
        value = key["names"]
    names = [name.strip(' "') for name in re.split(r"[,;\t]|\s{2,}", value) if name.strip(' "')]
    if len(names) == 1 and all(is_vertical(word) is not None for word in names[0].split()):
        names = names if re.search(r"deg|north|south|up.down|\(", names[0], re.IGNORECASE) else names[0].split()
    # Channels and sensors have numbers that are no angles.
    numbered = key["key"].lower().startswith(("chan", "sensor", "stream"))
    known = [name for name in names if is_vertical(name) is not None]
    known = [name for name in known if not name.isdigit() or (len(name) > 2 and not numbered)]
    if key["key"].lower() == "sensor" or not key["mark"].strip():
        return known if all(len(name.split()) == 1 for name in known) else []
    return known


def _read_line(line: str, found: Orientation) -> None:
    found.positive_down |= bool(_POSITIVE_DOWN.search(line))
    if angle := _ANGLE.match(line):
        kind, degrees = angle[1].lower(), int(angle[2])
        if kind == "azimuth":
            found.azimuth = degrees if 0 < degrees <= 360 else None
        elif (kind, degrees) == ("dip", -90):  # +90 may be the fault's
            found.statements.append((["up"], line))
        elif (kind, degrees) in (("dip", 90), ("inclination", 0), ("inclination", 180)):
            found.unclear_line = line
    if axis := _UP_AXIS.search(line):
        found.up_axis = (axis[1] or axis[2]).lower()
    rest = _UP_AXIS.sub("", line)
    for key in _KEY.finditer(rest):
        names = _names(key)
        # `Epicentral direction` is not the channel's, but `Kobe component: UP` is.
        if names and (is_plain(before(key)) or not re.match("dir|orient|axis|richt", key["key"], re.IGNORECASE)):
            found.statements.append((names, line))
            if re.search("order|sequence", key["key"], re.IGNORECASE):
                found.order = names
            return
        if key["mark"].strip() in (":", "=") and re.match(r"\W*(comp|dir|orient)", line, re.IGNORECASE):
            found.unclear_line = line
    if titled_vertical(rest) and not re.search(r"horizontal|datum|accuracy", line, re.IGNORECASE):
        found.vertical_title = line
        found.positive_down |= bool(is_downward(line))


def read_orientation(lines: list[str]) -> Orientation:
    found = Orientation()
    for line in lines:
        _read_line(line, found)
    return found


def _is_up(label: str, found: Orientation) -> bool | None:
    axis = re.search(r"(?:(?<![a-z])(?:a|acc|accel)?)([xyz])(?![a-z])", label.lower())
    return axis[1] == found.up_axis if axis and found.up_axis else is_vertical(label)


def _noted(channel: Channel, line: str) -> Channel:
    return channel._replace(notes=(*channel.notes, not_applied(line, "a direction")))


def _single(channel: Channel, found: Orientation) -> Channel:
    """Where the lines and the heading disagree it is vertical, and so is run only if the case names it."""
    said = [(names, line) for names, line in found.statements if len({_is_up(name, found) for name in names}) == 1]
    upward = [names for names, _ in said if _is_up(names[0], found)]
    labels = " ".join(upward[0]) if upward else channel.name
    if found.azimuth is not None and re.fullmatch(r"[a-z]{2}3", labels, re.IGNORECASE):
        return oriented(channel._replace(name=labels), 90)  # any other azimuth may be that of the epicentre
    if upward:
        contradicted = channel.vertical is False or len(upward) < len(said)
        channel = channel._replace(vertical=True, downward=is_downward(labels))
        note = "the header calls the channel both vertical and horizontal; it was taken as vertical"
        return channel._replace(notes=(*channel.notes, note)) if contradicted else channel
    if said:
        return _noted(channel, said[0][1]) if channel.vertical else channel._replace(vertical=False)
    if channel.vertical is None and found.vertical_title:
        return channel._replace(vertical=True)
    unclear = found.statements[0][1] if found.statements else found.unclear_line
    return _noted(channel, unclear) if unclear and channel.vertical is None else channel


def _several(channels: list[Channel], found: Orientation) -> list[Channel]:
    if all(channel.vertical is not None for channel in channels):
        return channels
    lists = {tuple(names) for names, _ in found.statements if len(names) == len(channels)}
    if len(found.order) == len(channels):
        lists = {tuple(found.order)}
    # Columns that are numbered out of turn need not follow the list.
    numbers = [int(number[0]) for channel in channels if (number := re.search(r"\d{1,9}", channel.name))]
    if len(lists) == 1 and numbers == sorted(numbers) and all(channel.vertical is None for channel in channels):
        return [
            channel._replace(name=label, vertical=_is_up(label, found), downward=is_downward(label))
            for channel, label in zip(channels, lists.pop(), strict=True)
        ]
    unclear = found.statements[0][1] if found.statements else found.unclear_line
    return [_noted(channel, unclear) for channel in channels] if unclear else channels


def directed(channels: list[Channel], found: Orientation) -> list[Channel]:
    """With the directions that the lines above give."""
    if {"u", "v"} <= {channel.name.lower() for channel in channels}:  # axes, and not "up" and "vertical"
        channels = [channel._replace(vertical=None) for channel in channels]
    elif found.up_axis:
        channels = [channel._replace(vertical=_is_up(channel.name, found)) for channel in channels]
    channels = [_single(channels[0], found)] if len(channels) == 1 else _several(channels, found)
    return [channel._replace(downward=True) if found.positive_down else channel for channel in channels]
