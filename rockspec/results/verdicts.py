"""Every verdict is decided here, by one rule: `pass` means that we would sign."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar

import attrs
from attrs import frozen

from rockspec.declaring.fields import fields_of, incidental, stored
from rockspec.display import figure
from rockspec.errors import Fault

Verdict = Literal["pass", "fail", "inconclusive"]
BEST_FIRST: tuple[Verdict, ...] = ("pass", "inconclusive", "fail")


class Doubt(NamedTuple):
    """Something that stands in the way of a `pass`, and what would settle it. Both are whole sentences."""

    reason: str
    next_step: str

    @classmethod
    def of_slip(cls, slip: Fault) -> "Doubt":
        return cls(f"`{slip.key}` {slip.cause}.", f"Correct `{slip.key}`.")


class Basis(NamedTuple):
    """What a verdict rests on beside its figures. Any doubt withholds a `pass`."""

    assumptions: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()

    def assuming(self, *assumptions: str) -> "Basis":
        return self._replace(assumptions=tuple(dict.fromkeys((*self.assumptions, *assumptions))))

    def doubting(self, *doubts: Doubt) -> "Basis":
        return self._replace(doubts=tuple(dict.fromkeys((*self.doubts, *doubts))))


class Upper(NamedTuple):
    """An upper bound on failure that allows for one more thing, and what to say if that takes it past the target."""

    value: float
    if_too_high: Doubt


@frozen(kw_only=True, eq=False)
class Decided:
    """A verdict, and what stands beside it. All are null without a target."""

    verdict: Verdict | None = stored("`pass`, `fail` or `inconclusive`; null without a target.", None)
    reason: str | None = incidental("Why, in words.", None)
    assumptions: tuple[str, ...] | None = incidental("What the verdict rests on, beside the inputs.", None)
    next_step: str | None = incidental("If it is `inconclusive`: what would settle it.", None)


D = TypeVar("D", bound=Decided)


def _failing(reason: str, basis: Basis) -> Decided:
    return Decided(verdict="fail", reason=reason, assumptions=basis.assumptions)


def _open(doubt: Doubt, basis: Basis) -> Decided:
    return Decided(
        verdict="inconclusive", reason=doubt.reason, assumptions=basis.assumptions, next_step=doubt.next_step
    )


def _unless_in_doubt(reason: str, basis: Basis) -> Decided:
    if basis.doubts:
        return _open(basis.doubts[0], basis)
    return Decided(verdict="pass", reason=reason, assumptions=basis.assumptions)


def _by_bounds(lower: float, uppers: Sequence[Upper], accepted: float, basis: Basis, met: str, missed: str) -> Decided:
    if lower > accepted:
        return _failing(missed, basis)
    too_high = [bound.if_too_high for bound in uppers if not bound.value <= accepted]
    return _unless_in_doubt(met, basis.doubting(*too_high))


def highest(uppers: Sequence[Upper]) -> float:
    return max(bound.value for bound in uppers)


def on_rate(lower: float, uppers: Sequence[Upper], target: float | None, basis: Basis) -> Decided:
    """From bounds on an annual rate. A `pass` needs every one of the upper bounds to meet the target."""
    if target is None:
        return Decided()
    most = highest(uppers)
    met = (
        f"The annual rate is at most {figure(most, 2) if math.isfinite(most) else most}, "
        f"within the target of {figure(target, 2)}."
    )
    missed = f"The annual rate is at least {figure(lower, 2)}, above the target of {figure(target, 2)}."
    return _by_bounds(lower, uppers, target, basis, met, missed)


def on_reliability(least_failure: float, uppers: Sequence[Upper], target: float | None, basis: Basis) -> Decided:
    """From sampled bounds on the probability of failure. An approximate method gives no verdict by itself."""
    if target is None:
        return Decided()
    digits = 2 + max(1, math.ceil(-math.log10(1 - target) - 1e-9))
    met = f"By sampling, the reliability is at least {1 - highest(uppers):.{digits}f}, and the target is {target:g}."
    missed = f"By sampling, the reliability is at most {1 - least_failure:.{digits}f}, below the target of {target:g}."
    return _by_bounds(least_failure, uppers, 1 - target, basis, met, missed)


def on_utilisation(utilisation: float, check: str, basis: Basis, *, breach: str | None = None) -> Decided:
    """Of a design code's check. `check` names what governs, and `breach` a demand of the code that is not met."""
    if utilisation > 1:
        digits = max(2, math.ceil(-math.log10(min(utilisation - 1, 1))))  # so that it shows to be above 1
        amount = f"{utilisation:.{digits}f}" if math.isfinite(utilisation) else "unbounded"
        return _failing(f"The utilisation in {check} is {amount}, above 1.", basis)
    if breach is not None:
        return _failing(breach, basis)
    return _unless_in_doubt(f"The highest utilisation is {utilisation:.2f}, in {check}.", basis)


def not_applicable(doubt: Doubt) -> Decided:
    """Where the check itself does not hold for the system."""
    return _open(doubt, Basis())


def not_assessed(reason: str) -> Decided:
    return Decided(reason=reason)


def qualified(decided: D, basis: Basis) -> D:
    """With more that it rests on. A doubt withdraws a `pass`."""
    if decided.verdict is None:
        return decided
    whole = Basis(decided.assumptions or ()).assuming(*basis.assumptions)
    if decided.verdict == "pass" and basis.doubts:
        return attrs.evolve(decided, **fields_of(_open(basis.doubts[0], whole)))
    return attrs.evolve(decided, assumptions=whole.assumptions)


def of_all(decisions: Sequence[Decided]) -> Decided:
    """The worst of several, with the assumptions of all. If all pass, it gives the reasons of all."""
    worst = decision_of(governing(decisions))
    if worst.verdict is None:
        return worst
    assumed = Basis().assuming(*(line for one in decisions for line in one.assumptions or ()))
    reasons = dict.fromkeys(one.reason for one in decisions if one.reason)
    reason = " ".join(reasons) if worst.verdict == "pass" else worst.reason
    return attrs.evolve(worst, reason=reason, assumptions=assumed.assumptions)


def without_remedy(before: Decided, trials: Mapping[str, Decided]) -> Decided:
    """Where none of the remedies passes. It is left open if the system as it is, or with one of them, may be sound."""
    for name, trial in trials.items():
        if trial.verdict == "inconclusive":
            doubt = Doubt(f"No remedy is shown to pass. With {name}: {trial.reason}", trial.next_step or "")
            return _open(doubt, Basis())
    tried = any(trial.verdict for trial in trials.values())
    reason = "Every remedy that applies fails." if tried else "None of the remedies applies to it."
    if before.verdict == "inconclusive":
        return _open(Doubt(f"{reason} As it is: {before.reason}", before.next_step or ""), Basis())
    return _failing(f"{reason} List a stronger one.", Basis())


def in_doubt(verdict: Verdict | None) -> Verdict | None:
    return "inconclusive" if verdict == "pass" else verdict


def severity(decided: Decided) -> int:
    """Higher for a worse verdict. Without one it is as for a `pass`."""
    return BEST_FIRST.index(decided.verdict or "pass")


def governing(decisions: Iterable[Decided]) -> Decided:
    """The worst of several."""
    judged = [one for one in decisions if one.verdict is not None]
    return max(judged, key=severity, default=Decided())


def decision_of(result: Decided) -> Decided:
    """Without the figures of the result that holds it."""
    return Decided(
        verdict=result.verdict, reason=result.reason, assumptions=result.assumptions, next_step=result.next_step
    )


def worst(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    return max(filter(None, verdicts), key=BEST_FIRST.index, default=None)
