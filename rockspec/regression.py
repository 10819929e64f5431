"""A case as a regression test: against its expectations and its baseline."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rockspec.files.baselines import baseline_path, compare, read_baseline, write_baseline
from rockspec.files.cases import load
from rockspec.files.inputs import read_inputs
from rockspec.model.case import Case
from rockspec.results.checking import check
from rockspec.results.result import Result

NOTHING_TO_CHECK = "the case has no [[expect]] entries and no baseline, so there is nothing to check"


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

    @property
    def failures(self) -> list[Item]:
        return [item for item in (*self.expectations, *(self.moved or ())) if not item.passed]


def examine(path: Path, run: Callable[[Case], Result], *, update: bool = False) -> Outcome:
    """With `update` the baseline is written, and not compared with."""
    case, kept = load(path), baseline_path(path)
    baseline = read_baseline(kept) if kept.exists() and not update else None
    if not (case.expect or baseline or update):
        read_inputs(case)
        return Outcome([Item("expect", False, NOTHING_TO_CHECK)], None, [], ())
    result = run(case)
    expectations = [
        Item(one.expectation.result, one.passed, one.message) for one in (check(result) if case.expect else ())
    ]
    if update:
        write_baseline(result, kept)
    if baseline is None:
        return Outcome(expectations, None, [f"wrote {kept}"] if update else [], result.warnings)
    notes, moved = compare(baseline, result, kept)
    return Outcome(expectations, [Item(*change) for change in moved], notes, result.warnings)


def verify(path: str | os.PathLike[str], *, workers: int | None = None) -> None:
    """Run a case as `rockspec check` does, and raise `AssertionError` with everything that fails."""
    from rockspec.assessment import run  # numba is slow to import

    outcome = examine(Path(path), partial(run, workers=workers))
    if outcome.failures:
        lines = [f"{item.name}: {item.message}" for item in outcome.failures]
        raise AssertionError("\n".join([f"{path}:", *lines, *outcome.notes]))
