"""Where a new result is not the stored one. Each field of a result says what it is; nothing is judged here."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from rockspec.declaring.encoding import encode, is_encoded_quantity, is_number
from rockspec.declaring.fields import Compared, stored_fields
from rockspec.display import figure, shown
from rockspec.results.figures import Bounds
from rockspec.units import Quantity

NOISE = 1e-12  # in SI: what is left of a zero
GONE = object()


class Place(NamedTuple):
    """Where a value stands, and what the fields above it declare."""

    names: tuple[str, ...] = ()  # the analysis, the system, and so on
    sampled: bool = False
    in_bounds: bool = False
    in_curve: bool = False  # an entry of a list of numbers
    comes_and_goes: bool = False  # an entry that another sample need not have

    @property
    def path(self) -> str:
        return ".".join(self.names)

    def at(self, name: str | int) -> "Place":
        return self._replace(names=(*self.names, str(name)))


class Difference(NamedTuple):
    """Two values as `result.json` holds them."""

    place: Place
    old: object
    new: object  # or GONE
    within_error: bool | None = None  # of a sampled figure that has bounds

    @property
    def figures(self) -> tuple[float, float] | None:
        """Both as numbers, if they are numbers in one unit."""
        old, new = size_of(self.old), size_of(self.new)
        return (old, new) if is_number(old) and is_number(new) and unit_of(self.old) == unit_of(self.new) else None

    def is_below(self, share: float) -> bool:
        return self.figures is not None and math.isclose(*self.figures, rel_tol=share, abs_tol=NOISE)


def size_of(value: object) -> object:
    return value["value"] if is_encoded_quantity(value) else value


def unit_of(value: object) -> str | None:
    return value["unit"] if is_encoded_quantity(value) else None


def _words(value: object, digits: int) -> str:
    size, unit = size_of(value), unit_of(value)
    if is_number(size) and unit is not None:
        return shown(Quantity(size, unit), digits)
    if isinstance(size, float):
        return figure(size, digits)
    if isinstance(size, list | dict):
        return f"{len(size)} entries"
    return "null" if value is None else str(value)


def from_to(old: object, new: object) -> str:
    """With as many digits as it takes to tell them apart."""
    digits = next((count for count in range(4, 14) if _words(old, count) != _words(new, count)), 4)
    return f"{_words(old, digits)} → {_words(new, digits)}"


def _span(value: object, ends: object) -> tuple[float, float] | None:
    """An open end is infinite. Without any bound, it is the figure alone."""
    lower, upper = (size_of(ends.get(side)) if isinstance(ends, dict) else None for side in ("lower", "upper"))
    if is_number(lower) or is_number(upper):
        return lower if is_number(lower) else -math.inf, upper if is_number(upper) else math.inf
    return (value, value) if is_number(value) else None


def _with_bounds(place: Place, old: object, new: object, old_ends: object, new_ends: object) -> Iterator[Difference]:
    """Two samples agree if their bounds overlap. By chance, about one figure in 200 does not."""
    if old != new:
        one, other = _span(size_of(old), old_ends), _span(size_of(new), new_ends)
        overlap = one is not None and other is not None and one[0] <= other[1] and other[0] <= one[1]
        yield Difference(place, old, new, overlap and is_number(size_of(new)))


def _counts(
    place: Place, old: list[int], new: Sequence[int], old_ends: dict[str, list[float]], new_ends: object
) -> Iterator[Difference]:
    """Counts of failures agree where the exact bounds on their shares overlap."""
    assert isinstance(new_ends, Bounds) and new_ends.lower is not None and new_ends.upper is not None
    for at, (before, after) in enumerate(zip(old, new, strict=True)):
        if before != after:
            overlap = old_ends["lower"][at] <= new_ends.upper[at] and new_ends.lower[at] <= old_ends["upper"][at]
            yield Difference(place.at(at)._replace(in_curve=True), before, after, overlap)


def _identity(value: object) -> str:
    """The same for values that differ by round-off."""
    if isinstance(value, list):
        return ", ".join(map(_identity, value))
    return _words(float(value) if is_number(value) else value, 9)


def _matched(place: Place, old: list[dict[str, object]], new: Sequence[object], by: str) -> Iterator[Difference]:
    later = {_identity(encode(getattr(entry, by))): entry for entry in new}
    for index, entry in enumerate(old):
        if (identity := _identity(entry[by])) in later:
            yield from differences(entry, later[identity], place.at(index))
        else:
            yield Difference(place.at(index)._replace(comes_and_goes=True), entry, GONE)


def _fields(table: Place, old: dict[str, Any], new: object) -> Iterator[Difference]:
    """Only the stored fields count, so that one which a later release adds is no change."""
    declared = {field.name: how for field, how in stored_fields(type(new))}
    for name, before in old.items():
        place = table.at(name)
        if name not in declared:
            yield Difference(place, before, GONE)
            continue
        how, after, ends = declared[name], getattr(new, name), f"{name}_bounds"
        if how.compared is Compared.INCIDENTAL:
            continue
        if how.compared is not Compared.AS_ITS_TABLE:
            place = place._replace(sampled=how.compared is Compared.SAMPLED)
        if how.comes_and_goes:
            place = place._replace(comes_and_goes=True)
        if isinstance(after, Bounds):
            place = place._replace(in_bounds=True)
        if before is None or after is None:
            yield from differences(before, after, place)
        elif how.counted_in is not None and len(before) == len(after):
            yield from _counts(place, before, after, old[how.counted_in], getattr(new, how.counted_in))
        elif how.matched_by is not None:
            yield from _matched(place, before, after, how.matched_by)
        elif place.sampled and ends in old and ends in declared and is_number(size_of(before)):
            yield from _with_bounds(place, before, encode(after), old[ends], encode(getattr(new, ends)))
        else:
            yield from differences(before, after, place)


def entries_of(value: object) -> list[object] | None:
    """Of a stored list. Those of a quantity each get its unit."""
    size, unit = size_of(value), unit_of(value)
    if not isinstance(size, list):
        return None
    return size if unit is None else [{"value": entry, "unit": unit} for entry in size]


def differences(old: object, new: object, place: Place) -> Iterator[Difference]:
    """From stored data to a result, or any part of one."""
    if isinstance(old, dict) and attrs.has(type(new)):
        yield from _fields(place, old, new)
    elif isinstance(old, dict) and isinstance(new, Mapping) and not is_encoded_quantity(old):
        for name, before in old.items():
            if name in new:
                yield from differences(before, new[name], place.at(name))
            else:
                yield Difference(place.at(name), before, GONE)
    elif old != (plain := encode(new)):
        earlier, later = entries_of(old), new if isinstance(new, tuple) else entries_of(plain)
        if earlier is None or later is None or len(earlier) != len(later):
            yield Difference(place, old, plain)
            return
        place = place._replace(in_curve=all(is_number(size_of(entry)) for entry in earlier))
        for index, (before, after) in enumerate(zip(earlier, later, strict=True)):
            yield from differences(before, after, place.at(index))
