"""The travel of an isolator, and the clearance of a body, that meet a target."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from rockspec_solvers.risk.histories import Histories
from rockspec_solvers.statistics.groups import least_that_passes
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.rates import least_is_within, most_is_within

CANDIDATES = np.geomspace(1 / 200, 1.03, 127)  # as shares of the largest that any history took
FINER_CANDIDATES = np.geomspace(1 / 5000, 1.03, 255)  # likewise


class Room(NamedTuple):
    """In metres. Less than `least` is shown to be too little, and `enough` to suffice. Either can be infinite."""

    least: float
    enough: float


def _room(histories: Histories, demand: str, hazard: HazardCurve, allowance: float, target: float) -> Room:
    is_travel, stronger = demand != "clearance", hazard.stronger(allowance)
    sizes, sample_for = histories.sizes(demand, outlasts_collapse=is_travel)
    largest = sizes[np.isfinite(sizes)].max(initial=0.0)
    if not largest:
        return Room(0.0, math.inf)
    candidates = largest * (CANDIDATES if is_travel else FINER_CANDIDATES)
    outcomes_at = cache(sample_for)  # the two searches begin with the same candidates
    enough = least_that_passes(candidates, lambda room: most_is_within(outcomes_at(room), stronger, target))
    least = least_that_passes(candidates, lambda room: least_is_within(outcomes_at(room), hazard, target))
    return Room(0.0 if least == candidates[0] else min(least, enough), enough)


def room_for(readings: Sequence[Histories], demand: str, hazard: HazardCurve, allowance: float, target: float) -> Room:
    """The first of `readings` is the system as it is given. The safe bound holds for all of them."""
    found = [_room(histories, demand, hazard, allowance, target) for histories in readings]
    return Room(found[0].least, max(room.enough for room in found))
