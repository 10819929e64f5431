"""Which differences from a baseline are allowed. The manual's validation page has the measurements for them."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from rockspec.declaring.encoding import is_encoded_quantity, is_number
from rockspec.display import figure
from rockspec.errors import Faults, quoted
from rockspec.model.tolerances import Tolerance
from rockspec.results.differences import GONE, NOISE, Difference, entries_of, from_to, size_of, unit_of
from rockspec.results.verdicts import BEST_FIRST
from rockspec.units import DIMENSIONS

UNMOVED = 1e-6  # on one platform and version
ROUND_OFF = 1e-4  # across them
MARGIN = 1e-9  # of a case's tolerance, so that a move of just that much is within it


class Change(NamedTuple):
    """A result that is not as it was."""

    path: str
    allowed: bool
    message: str


class Chaos:
    """The figures that round-off decides, as found by running a case again with other last digits."""

    def __init__(self, differences: Iterable[Difference] = ()) -> None:
        self._moved: set[tuple[str, ...]] = set()
        self._amplified: set[tuple[str, ...]] = set()
        for difference in differences:
            self._moved.add(difference.place.names)
            if not difference.is_below(UNMOVED):
                self._amplified.add(difference.place.names)
        self._parts = {names[:2] for names in self._amplified}

    def decides(self, difference: Difference) -> bool:
        """A figure that followed the last digits smoothly is steady. A count may have stayed the same by chance."""
        place = difference.place
        if place.names in self._amplified:
            return True
        return place.sampled and place.names[:2] in self._parts and place.names not in self._moved


class Terms(NamedTuple):
    """How two runs are related."""

    resampled: Collection[str]  # the analyses whose sample has changed
    same_arithmetic: bool
    tolerances: Sequence[Tolerance]
    chaos: Chaos
    loose_bounds: Collection[str] = ()  # the analyses whose bounds have another seed, or were corrected since


def _own_allowance(difference: Difference, stored: float, tolerances: Sequence[Tolerance]) -> float | None:
    for entry in reversed(tolerances):
        allowance = entry.allowance(stored, unit_of(difference.old)) if entry.covers(difference.place.path) else None
        if allowance is not None:
            return allowance
    return None


def _limit(difference: Difference, before: float, after: float, terms: Terms) -> tuple[bool, str] | None:
    """Whether a figure's move is allowed, and by what. None if it is not worth a line."""
    other_sample = difference.place.sampled and difference.place.names[0] in terms.resampled
    if other_sample and difference.within_error is None:
        return None
    own = _own_allowance(difference, before, terms.tolerances)
    if own is None and difference.is_below(UNMOVED):
        return None
    if own is not None and abs(after - before) <= own * (1 + MARGIN) + NOISE:
        return None if difference.is_below(UNMOVED) else (True, "the case's tolerance")
    if other_sample:
        return bool(difference.within_error), "the sampling error"
    if own is not None:
        return False, "the case's tolerance"
    if terms.same_arithmetic:
        return False, "the tolerance"
    if difference.is_below(ROUND_OFF):
        return True, "the effect of round-off"
    if terms.chaos.decides(difference):
        return difference.within_error is not False, "the effect of round-off on a chaotic response"
    return False, "the effect of round-off"


def _judged(difference: Difference, terms: Terms) -> Change | None:
    place = difference.place
    if place.in_bounds and place.names[0] in terms.loose_bounds and not difference.is_below(ROUND_OFF):
        return Change(place.path, True, f"{from_to(difference.old, difference.new)}, a bound that is computed anew")
    if difference.figures is not None:
        before, after = difference.figures
        if (limit := _limit(difference, before, after, terms)) is None:
            return None
        allowed, name = limit
        words = from_to(difference.old, difference.new)
        if before:
            percent = 100 * (after / before - 1)
            words += f" ({'+' if percent > 0 else ''}{figure(percent)} %)"
        return Change(place.path, allowed, f"{words}, {'within' if allowed else 'beyond'} {name}")
    follows_sample = place.sampled and (place.in_bounds or place.comes_and_goes)
    if follows_sample and (place.names[0] in terms.resampled or terms.chaos.decides(difference)):
        return None
    return Change(place.path, False, "is gone" if difference.new is GONE else from_to(difference.old, difference.new))


def _prominence(difference: Difference) -> int:
    """Verdicts, rates, other words and flags, figures that have bounds, other figures, curves, bounds."""
    place = difference.place
    if difference.old in BEST_FIRST or difference.new in BEST_FIRST:
        return 0
    if place.in_bounds:
        return 6
    if place.in_curve:
        return 5
    if DIMENSIONS["rate"].unit in (unit_of(difference.old), unit_of(difference.new)):
        return 1
    if difference.figures is None:
        return 2
    return 4 if difference.within_error is None else 3


def changes(differences: Iterable[Difference], terms: Terms) -> list[Change]:
    """The most telling first. A curve counts as one result."""
    groups: dict[tuple[str, ...], list[Change]] = {}
    for difference in sorted(differences, key=_prominence):
        if (change := _judged(difference, terms)) is not None:
            names = difference.place.names
            groups.setdefault(names[:-1] if difference.place.in_curve else names, []).append(change)
    found = []
    for group in groups.values():
        first = min(group, key=lambda change: change.allowed)
        more = f"; {len(group)} entries of the list moved" if len(group) > 1 else ""
        found.append(first._replace(message=first.message + more))
    return found


def _values(data: object, path: str) -> Iterator[tuple[str, object]]:
    if (entries := entries_of(data)) is not None:
        data = dict(enumerate(entries))
    if isinstance(data, dict) and not is_encoded_quantity(data):
        for name, item in data.items():
            yield from _values(item, f"{path}.{name}" if path else name)
    else:
        yield path, data


def check_tolerances(tolerances: Sequence[Tolerance], results: object) -> None:
    """Refuse one that fits nothing: its author believes that it holds."""
    faults = Faults()
    for index, entry in enumerate(tolerances):
        covered = [value for path, value in _values(results, "") if entry.covers(path)]
        units = {unit_of(value) for value in covered if is_number(size_of(value))}
        if not covered:
            faults.add(f"no result has the path {quoted(entry.result)}", f"tolerances.{index}.result")
        elif (units or None not in covered) and all(entry.allowance(1.0, unit) is None for unit in units):
            cause = f'{quoted(entry.tolerance)} fits no figure there; give it in their unit, or such as "1 %"'
            faults.add(cause, f"tolerances.{index}.tolerance")
    faults.raise_any()
