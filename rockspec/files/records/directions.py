"""Which way a channel points, by its name, a title or its file's name."""

import re

_SEED = "[bhesc][nhlg]"  # band and instrument letters of a SEED channel code
_DOWN = "dn|dwn|down|downwards?"
_VERTICAL = re.compile(
    rf"up|upwards?|u|ud|{_DOWN}|du|updown|v|z|az|ver|vrt|vert\w*|{_SEED}[z3]|ud[12]|v1|lotrecht|上下\w*|[竖豎垂]\w+"
)
_HORIZONTAL = re.compile(
    rf"[nsew]|ns[12]?|ew[12]?|sn|we|a?[xy]|[lt]|h[12]?|f[np]|hor\w*|lon\w*|tran\w*|north|south|east|west"
    rf"|\d{{1,3}}deg|[ns]\d{{1,2}}[ew]|{_SEED}[ne12]|(南北|東西|东西|水平)\w*"
)
_VERTICAL_ENDING = re.compile(r"(?i:[-_. ](up|u-?d[12]?|dn|dwn|down|v|z|ver|vert|vertical))$|(UP|DWN|VER|VRT)$")
_PHRASAL = re.compile(
    r"\b(made|set|scaled?|pick|follow|warm|back|start|ramp|build|mock|shut)[- ](up|down)\b"
    r"|down-\w+|vertical array|\baz\.? ?(?=\d)"
)
_VERTICAL_TITLE = re.compile(
    rf"\b(vert|verti[ck]al\w*|u-?d|up[-/ ]?down|dwn|{_SEED}z)\b|\b(up|down|[vz])[- ](comp|dir|axis)"
    r"|[, ](up|down|dn)\W*$|^\W*(up|down|dn|[vz])\W*$|\bcomp(onent)? (up|down|[vz])\b|上下|[竖豎垂][直向]"
)
_VERTICAL_CODE = re.compile(r"(?:[-_/]|, ?)(?:UP|DOWN|DN)(?=$|[,;._ ])|(?<=[A-Z\d]{3})[-_][VZ](?=$|[,;. ])")


def _plain(label: str) -> str:
    return _PHRASAL.sub(" ", label.lower().replace("_", " "))


def is_vertical(label: str) -> bool | None:
    """By a channel's name or a column's heading; None if that does not tell."""
    joined = re.sub(r"\b([nsewud])-([nsewud])\b", r"\1\2", _plain(label))
    words = [
        re.sub(r"^acc(el)?(?=.)", "", word) for word in re.findall(r"\w+", re.sub(r"(\d)\s+deg", r"\1deg", joined))
    ]
    if any(map(_VERTICAL.fullmatch, words)):
        return True
    return False if any(map(_HORIZONTAL.fullmatch, words)) or re.fullmatch(r"\d{1,3}", joined.strip()) else None


def titled_vertical(title: str) -> bool:
    """Whether a sentence names the vertical component. A single letter is not enough there."""
    coded = _VERTICAL_CODE.search(title) and not _PHRASAL.search(title.lower())
    return bool(coded or _VERTICAL_TITLE.search(_plain(title)))


def is_downward(label: str) -> bool | None:
    """Whether a vertical channel's name makes down positive; None if it does not tell. `Up-Down` makes up positive."""
    words = re.findall(r"[a-z]+", _plain(label))
    if any(word in ("up", "upward", "upwards", "updown") for word in words):
        return False
    return True if any(re.fullmatch(f"(acc(el)?)?({_DOWN})", word) for word in words) else None


def named_vertical(file_name: str) -> bool:
    """Whether a file's name marks it as a vertical component, as the agencies' names do."""
    stems = (file_name, file_name.rpartition(".")[0])
    coded = re.search(rf"[._-]{_SEED}z([._-]|$)|vertical", file_name.lower())
    return bool(coded) or any(_VERTICAL_ENDING.search(stem) for stem in stems) or named_downward(file_name)


def named_downward(file_name: str) -> bool:
    stems = (file_name, file_name.rpartition(".")[0])
    ending = r"(?i:(?<!up)[-_. ](dn|dwn|down)|^(dn|dwn|down))$|DWN$"
    return any(re.search(ending, stem) for stem in stems)
