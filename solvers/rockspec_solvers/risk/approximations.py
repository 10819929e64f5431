"""An approximate method explores. Where there is a target or a design figure, sampling confirms it and decides."""

import math
from collections.abc import Mapping
from typing import TypeVar

import attrs

from rockspec.declaring.fields import fields_of
from rockspec.model.analyses.base import Approximation
from rockspec.model.limit_states import LimitState
from rockspec.results.figures import Bounds, estimate
from rockspec.results.reliability import Confirmation, Reliability
from rockspec_solvers.risk.sampling import Sampler, failure_range, most_failure
from rockspec_solvers.risk.tally import Tally

CONFIDENCE = 0.95
LOOKS, GROWTH = 4, 4  # the sample grows by this factor until every verdict is settled, and is looked at this often
LOOK_CONFIDENCE = 1 - (1 - CONFIDENCE) / LOOKS  # so that all the looks together keep the confidence
FEWEST, USUAL_MOST, MOST = 256, 20_000, 200_000
FAILURES_AT_FIRST, FAILURES_FOR_CAPACITY = 8, 100  # expected in a sample if the target is just met

R = TypeVar("R", bound=Reliability)


def _size_for(reliability: float, failures: int) -> int:
    return max(FEWEST, math.ceil(failures / (1 - reliability) - 1e-6))


def first_sample(analysis: Approximation, limit_states: Mapping[str, LimitState]) -> int:
    """The motions that are drawn at least: none without a target."""
    targets = [target for state in limit_states.values() if (target := state.target_reliability())]
    return min(_size_for(max(targets), FAILURES_AT_FIRST), analysis.samples or MOST) if targets else 0


def _is_open(tally: Tally, name: str, state: LimitState) -> bool:
    least, most = failure_range(tally.failed(name), tally.samples, LOOK_CONFIDENCE)
    return least <= 1 - (state.target_reliability() or 0.0) < most


def confirmed(analysis: Approximation, sampler: Sampler, estimates: Mapping[str, R]) -> dict[str, R]:
    """The estimates, each with the verdict of sampling if its limit state has a target."""
    targeted = {name: sampler.states[name] for name in estimates if sampler.states[name].target_reliability()}
    found = dict(estimates)
    if not targeted:
        return found
    sampler = attrs.evolve(sampler, states=targeted)
    tally = sampler.tally(0, first_sample(analysis, targeted))
    most = analysis.samples or min(max(USUAL_MOST, GROWTH * tally.samples), MOST)
    for look in range(2, LOOKS + 1):
        if tally.samples < most and any(_is_open(tally, name, state) for name, state in targeted.items()):
            size = most if look == LOOKS else min(GROWTH * tally.samples, most)
            tally = tally.merged(sampler.tally(tally.samples, size))
    for name, state in targeted.items():
        failures = tally.failed(name)
        least = failure_range(failures, tally.samples, LOOK_CONFIDENCE)[0]
        confirmation = Confirmation(
            samples=tally.samples,
            failures=failures,
            reliability=1 - failures / tally.samples,
            reliability_bounds=Bounds(1 - most_failure(tally, name, LOOK_CONFIDENCE), 1 - least),
        )
        travel = sampler.travel(tally, state.target_reliability() or 0.0, LOOK_CONFIDENCE)
        decided = sampler.decide(tally, name, LOOK_CONFIDENCE)
        found[name] = attrs.evolve(
            found[name], confirmation=confirmation, required_travel=estimate(travel, "m"), **fields_of(decided)
        )
    return found


def capacity_sample(analysis: Approximation, reliability: float) -> int:
    return min(_size_for(reliability, FAILURES_FOR_CAPACITY), analysis.samples or MOST)


def sampled_capacity(analysis: Approximation, sampler: Sampler, reliability: float) -> float:
    """The travel of an isolator that has this reliability, on the safe side. Infinite if the sample is too small."""
    sampler = attrs.evolve(sampler, states={})
    travel = sampler.travel(sampler.tally(0, capacity_sample(analysis, reliability)), reliability, CONFIDENCE)
    return math.inf if travel is None else travel
