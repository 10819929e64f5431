"""Every verdict is decided here."""

from collections.abc import Iterable
from typing import Literal

Verdict = Literal["pass", "fail", "inconclusive"]
BEST_FIRST: tuple[Verdict, ...] = ("pass", "inconclusive", "fail")


def on_rate(lower: float, upper: float, target: float | None) -> Verdict | None:
    """From the bounds on an annual rate. Without a target there is none."""
    if target is None:
        return None
    if upper <= target:
        return "pass"
    return "fail" if lower > target else "inconclusive"


def on_reliability(lower: float | None, upper: float | None, target: float | None) -> Verdict | None:
    """From the bounds on a reliability. An end that a method does not give could be anywhere."""
    if target is None:
        return None
    least_failure = 0.0 if upper is None else 1 - upper
    most_failure = 1.0 if lower is None else 1 - lower
    return on_rate(least_failure, most_failure, 1 - target)


def on_utilisation(utilisation: float, *, applies: bool) -> Verdict:
    """Of a design code's check."""
    if not applies:
        return "inconclusive"
    return "pass" if utilisation <= 1 else "fail"


def worst(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    return max(filter(None, verdicts), key=BEST_FIRST.index, default=None)
