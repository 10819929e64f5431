"""A case as a regression test: against its expectations and its baseline."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import attrs

from rockspec.declaring.specs import keys
from rockspec.errors import InputError, listing, located
from rockspec.files.baselines import AGAIN, Baseline, baseline_of, baseline_path, read_baseline, write_baseline
from rockspec.files.cases import load
from rockspec.files.inputs import read_inputs
from rockspec.files.pairing import pairing
from rockspec.model.case import Case
from rockspec.model.systems.base import System
from rockspec.results.checking import check
from rockspec.results.comparison import Chaos, Terms, changes, check_tolerances
from rockspec.results.differences import Difference, Place, differences
from rockspec.results.result import Result
from rockspec.units import is_quantity

NOTHING_TO_CHECK = "the case has no [[expect]] entries and no baseline, so there is nothing to check"
NUDGES = (1 + 1e-13, 1 - 1e-13)  # about the least that a solver sees, since it takes inputs to 14 digits
Run = Callable[[Case], Result]


class Item(NamedTuple):
    """One thing that was tested."""

    name: str
    passed: bool
    message: str


class Outcome(NamedTuple):
    expectations: list[Item]
    moved: list[Item] | None  # since the baseline; None if there was none to compare with
    notes: list[str]  # on inputs that differ from the baseline's
    warnings: tuple[str, ...]
    updated: bool = False  # then what has moved is accepted

    @property
    def failures(self) -> list[Item]:
        moved = () if self.updated else self.moved or ()
        return [item for item in (*moved, *self.expectations) if not item.passed]


def _nudged(system: System, factor: float) -> System:
    """With other last digits in the first of its quantities."""
    for key in keys(type(system)):
        value = getattr(system, key.name)
        if is_quantity(value):
            with suppress(InputError):
                return system.changed(**{key.name: value * factor})
    return system


def _effect_of_round_off(
    result: Result, new: Baseline, analyses: set[str], factor: float, run: Run
) -> list[Difference]:
    case = result.case
    case = attrs.evolve(case, systems={name: _nudged(system, factor) for name, system in case.systems.items()})
    with suppress(InputError):  # the case may need its other analyses
        case = attrs.evolve(case, analyses={name: case.analyses[name] for name in case.analyses if name in analyses})
    return list(differences({name: new.results[name] for name in analyses}, run(case).results, Place()))


def _compare(old: Baseline, new: Baseline, result: Result, run: Run | None) -> tuple[list[Item], list[str]]:
    """What has moved, and notes on why. With `run`, what fails across platforms is tested for chaos."""
    try:
        resampled, same_arithmetic, notes, loose_bounds = pairing(old, new, result.case, result.systems.values())
        terms = Terms(resampled, same_arithmetic, result.case.tolerances or (), Chaos(), loose_bounds)
        found = list(differences(old.results, result.results, Place()))
        moved = changes(found, terms)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(f"the baseline is damaged; {AGAIN}") from None
    if run is not None and not same_arithmetic and result.case.systems:
        effects: list[Difference] = []
        for factor in NUDGES:
            failed = {change.path for change in moved if not change.allowed}
            analyses = {one.place.names[0] for one in found if one.place.path in failed} & result.results.keys()
            if doubtful := analyses - set(resampled):
                effects += _effect_of_round_off(result, new, doubtful, factor, run)
                moved = changes(found, terms._replace(chaos=Chaos(effects)))
    if loose := {one.place.names[0] for one in found if one.place.sampled} & set(resampled):
        notes.append(f"the sample of {listing(sorted(loose))} has changed, so its sampling error is allowed")
    return [Item(*change) for change in moved], notes


def examine(path: Path, run: Run, *, update: bool = False, on_cluster: bool = False) -> Outcome:
    """With `update` the baseline is then written anew. A cluster's platform is not known."""
    from rockspec.assessment.provenance import platform_of  # numba is slow to import

    case, kept = load(path), baseline_path(path)
    old = read_baseline(kept) if kept.exists() and not update else None
    if not (case.expect or old or update):
        read_inputs(case)
        return Outcome([Item("expect", False, NOTHING_TO_CHECK)], None, [], ())
    result = run(case)
    expectations = [
        Item(one.expectation.result, one.passed, one.message) for one in (check(result) if case.expect else ())
    ]
    if old is None and not update:
        return Outcome(expectations, None, [], result.warnings)
    new = baseline_of(result, None if on_cluster else platform_of(result.provenance))
    with located(file=path):
        check_tolerances(case.tolerances or (), new.results)
    if old is not None:
        with located(file=kept):
            return Outcome(expectations, *_compare(old, new, result, run), result.warnings)
    moved: list[Item] | None = None
    notes: list[str] = []
    if kept.exists():
        try:
            moved, notes = _compare(read_baseline(kept), new, result, None)
        except InputError:
            notes = ["the earlier baseline could not be read, so no differences are shown"]
    write_baseline(new, kept)
    return Outcome(expectations, moved, [*notes, f"wrote {kept}"], result.warnings, updated=True)


def verify(path: str | os.PathLike[str], *, workers: int | None = None) -> None:
    """Run a case as `rockspec check` does, and raise `AssertionError` with everything that fails."""
    from rockspec.assessment import run  # numba is slow to import

    outcome = examine(Path(path), partial(run, workers=workers))
    if outcome.failures:
        lines = [f"{item.name}: {item.message}" for item in outcome.failures]
        raise AssertionError("\n".join([f"{path}:", *lines, *outcome.notes]))
