"""What has moved between a stored result and a new one. Each field of a result says how it is compared."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from rockspec.declaring.encoding import encode, is_encoded_quantity, is_number
from rockspec.declaring.fields import Compared, stored_fields
from rockspec.results.figures import Bounds
from rockspec.units import Quantity, figure, shown

EXACT_TOLERANCE = 1e-3  # of figures that are not sampled; rocking amplifies the last digits of another machine
UNMOVED = 1e-9


class Change(NamedTuple):
    """A result that is not as it was. One that is `allowed` is within the sampling error or the tolerance."""

    path: str
    allowed: bool
    message: str


def _size(value: object) -> object:
    return value["value"] if is_encoded_quantity(value) else value


def _words(value: object) -> str:
    size = _size(value)
    if is_number(size):
        return shown(Quantity(size, value["unit"]), 4) if is_encoded_quantity(value) else figure(size, 4)
    if isinstance(size, list | dict):
        return f"{len(size)} entries"
    return "null" if value is None else str(value)


def _within(value: float, ends: object) -> bool:
    if not isinstance(ends, dict):
        return False
    lower, upper = _size(ends.get("lower")), _size(ends.get("upper"))
    if is_number(lower) and value < lower:
        return False
    if is_number(upper) and value > upper:
        return False
    return is_number(lower) or is_number(upper)


def _number(path: str, old: object, new: object, bounds: tuple[object, object] | None) -> Iterator[Change]:
    before, after = _size(old), _size(new)
    assert is_number(before) and is_number(after)
    if math.isclose(before, after, rel_tol=UNMOVED):
        return
    if bounds is None:
        allowed = math.isclose(before, after, rel_tol=EXACT_TOLERANCE, abs_tol=1e-12)
        limit = "the tolerance"
    else:
        allowed = _within(after, bounds[0]) or _within(before, bounds[1])
        limit = "the sampling error"
    share = f" ({100 * (after / before - 1):+.2f} %)" if before else ""
    yield Change(path, allowed, f"{_words(old)} → {_words(new)}{share}, {'within' if allowed else 'beyond'} {limit}")


def _counts(path: str, old: dict[str, Any], new: object, name: str, bounds_name: str) -> Iterator[Change]:
    """Counts of failures agree where their exact bounds overlap."""
    before, after = old[name], list(getattr(new, name))
    if len(before) == len(after) and before != after:
        earlier, later = old[bounds_name], getattr(new, bounds_name)
        ends = zip(earlier["lower"], earlier["upper"], later.lower, later.upper, strict=True)
        allowed = all(low <= other_high and other_low <= high for low, high, other_low, other_high in ends)
        most = max(abs(one - other) for one, other in zip(before, after, strict=True))
        yield Change(path, allowed, f"by up to {most}, {'within' if allowed else 'beyond'} the sampling error")


def _matched(path: str, old: list[dict[str, object]], new: Sequence[object], by: str) -> Iterator[Change]:
    later = {str(encode(getattr(entry, by))): entry for entry in new}
    for index, entry in enumerate(old):
        if str(entry[by]) in later:
            yield from changes(entry, later[str(entry[by])], f"{path}.{index}", sampled=True)


def _fields(path: str, old: dict[str, Any], new: object, *, sampled: bool) -> Iterator[Change]:
    declared = {field.name: how for field, how in stored_fields(type(new))}
    for name, before in old.items():
        place = f"{path}.{name}"
        if name not in declared:
            yield Change(place, False, "is gone")
            continue
        how, after = declared[name], getattr(new, name)
        is_sampled = sampled if how.compared is Compared.AS_ITS_TABLE else how.compared is Compared.SAMPLED
        if how.compared is Compared.INCIDENTAL or (is_sampled and isinstance(after, Bounds)):
            continue
        if how.counted_in is not None:
            yield from _counts(place, old, new, name, how.counted_in)
        elif how.matched_by is not None:
            yield from _matched(place, before, after, how.matched_by)
        elif is_sampled and f"{name}_bounds" in old and is_number(_size(before)) and after is not None:
            ends = old[f"{name}_bounds"], encode(getattr(new, f"{name}_bounds"))
            yield from _number(place, before, encode(after), ends)
        else:
            yield from changes(before, after, place, sampled=is_sampled)


def _entries(path: str, old: list[object], new: Sequence[object], *, sampled: bool) -> Iterator[Change]:
    found: list[Change] = []
    for index, (before, after) in enumerate(zip(old, new, strict=True)):
        found += changes(before, after, f"{path}.{index}", sampled=sampled)
    if found and all(map(is_number, old)):  # a curve counts as one result
        first = min(found, key=lambda change: change.allowed)
        found = [first._replace(message=f"{first.message}; {len(found)} entries of the list moved")]
    yield from found


def changes(old: object, new: object, path: str = "", *, sampled: bool = False) -> Iterator[Change]:
    """From stored data to a result, or any part of one. Of what is sampled, only figures that have bounds count."""
    if isinstance(old, dict) and attrs.has(type(new)):
        yield from _fields(path, old, new, sampled=sampled)
    elif isinstance(old, dict) and isinstance(new, Mapping):
        for name, before in old.items():
            place = f"{path}.{name}" if path else name
            if name in new:
                yield from changes(before, new[name], place, sampled=sampled)
            else:
                yield Change(place, False, "is gone")
    else:
        plain = encode(new)
        before, after = _size(old), _size(plain)
        if is_number(before) and is_number(after):
            if not sampled:
                yield from _number(path, old, plain, None)
        elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
            yield from _entries(path, before, new if isinstance(new, tuple) else after, sampled=sampled)
        elif old != plain:
            yield Change(path, False, f"{_words(old)} → {_words(plain)}")
