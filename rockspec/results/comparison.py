"""What has moved between a stored result and a new one."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from rockspec.declaring.encoding import is_encoded_quantity
from rockspec.units import Quantity, figure, shown

EXACT_TOLERANCE = 1e-3  # of figures that are not sampled; rocking amplifies the last digits of another machine
UNMOVED = 1e-9
SAMPLED_KINDS = ("incremental", "monte_carlo", "scenarios", "design_search")
_IGNORED = ("warnings", "steps", "energy_error", "stripes", "designs")
_EXACT = ("properties", "levels", "hazard", "confidence", "motion_count", "target_rate", "magnitude", "distance")


class Change(NamedTuple):
    """A result that is not as it was. One that is `allowed` is within the sampling error or the tolerance."""

    path: str
    allowed: bool
    message: str


def _size(value: Any) -> Any:
    return value["value"] if is_encoded_quantity(value) else value


def _is_number(value: Any) -> bool:
    return type(_size(value)) in (int, float)


def _words(value: Any) -> str:
    if _is_number(value):
        return shown(Quantity(value["value"], value["unit"]), 4) if is_encoded_quantity(value) else figure(value, 4)
    return "null" if value is None else f"{len(_size(value))} entries" if isinstance(value, list | dict) else str(value)


def _within(value: float, ends: Any) -> bool:
    lower, upper = (_size(ends.get(end)) if isinstance(ends, dict) else None for end in ("lower", "upper"))
    return (lower, upper) != (None, None) and (lower is None or lower <= value) and (upper is None or value <= upper)


def _number(path: str, old: Any, new: Any, bounds: tuple[Any, Any] | None) -> Iterator[Change]:
    before, after = _size(old), _size(new)
    if not math.isclose(before, after, rel_tol=UNMOVED):
        if bounds is None:
            allowed, limit = math.isclose(before, after, rel_tol=EXACT_TOLERANCE, abs_tol=1e-12), "the tolerance"
        else:
            allowed, limit = _within(after, bounds[0]) or _within(before, bounds[1]), "the sampling error"
        share = f" ({after / before - 1:+.2%})".replace("%", " %") if before else ""
        yield Change(
            path, allowed, f"{_words(old)} → {_words(new)}{share}, {'within' if allowed else 'beyond'} {limit}"
        )


def _counts(path: str, old: dict[str, Any], new: dict[str, Any]) -> Iterator[Change]:
    """Counts of failures agree where their exact bounds overlap."""
    ends = [table["fraction_bounds"][end] for table in (old, new) for end in ("lower", "upper")]
    if len(old["counts"]) == len(new["counts"]) and old["counts"] != new["counts"]:
        allowed = all(
            low <= other_high and other_low <= high for low, high, other_low, other_high in zip(*ends, strict=True)
        )
        most = max(abs(before - after) for before, after in zip(old["counts"], new["counts"], strict=True))
        yield Change(path, allowed, f"by up to {most}, {'within' if allowed else 'beyond'} the sampling error")


def _table(path: str, old: dict[str, Any], new: dict[str, Any], *, sampled: bool) -> Iterator[Change]:
    named = path.count(".") < 1 or path.endswith((".limit_states", ".demands", ".peak_demands"))  # keys are the user's
    sampled |= not named and old.get("kind") in SAMPLED_KINDS
    for name, before in old.items():
        place, ends = f"{path}.{name}" if path else name, f"{name}_bounds"
        if name not in new:
            yield Change(place, False, "is gone")
        elif named:
            yield from changes(before, new[name], place, sampled=sampled)
        elif name == "counts":
            yield from _counts(place, old, new)
        elif ends in old and sampled and _is_number(before) and _is_number(new[name]):
            yield from _number(place, before, new[name], (old[ends], new.get(ends)))
        elif name not in _IGNORED and not (sampled and name.endswith("_bounds")):
            yield from changes(before, new[name], place, sampled=sampled and name not in _EXACT)
    if "designs" in old and not named:
        verdicts = ({str(one["values"]): one for one in table["designs"]} for table in (old, new))
        earlier, later = verdicts
        for index, values in enumerate(earlier):
            if values in later:
                yield from changes(earlier[values], later[values], f"{path}.designs.{index}", sampled=True)


def changes(old: Any, new: Any, path: str = "", *, sampled: bool = False) -> Iterator[Change]:
    """Between two `results` tables. In a sampled analysis, the figures that count are those that have bounds."""
    if _is_number(old) and _is_number(new):
        if not sampled:
            yield from _number(path, old, new, None)
    elif isinstance(_size(old), list) and isinstance(_size(new), list) and len(_size(old)) == len(_size(new)):
        pairs = enumerate(zip(_size(old), _size(new), strict=True))
        found = [change for index, pair in pairs for change in changes(*pair, f"{path}.{index}", sampled=sampled)]
        if found and all(map(_is_number, _size(old))):  # a curve counts as one result
            worst = min(found, key=lambda change: change.allowed)
            found = [worst._replace(message=f"{worst.message}; {len(found)} entries of the list moved")]
        yield from found
    elif isinstance(old, dict) and isinstance(new, dict) and not is_encoded_quantity(old):
        yield from _table(path, old, new, sampled=sampled)
    elif old != new:
        yield Change(path, False, f"{_words(old)} → {_words(new)}")
