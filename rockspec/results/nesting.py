"""Lognormal curves of nested limit states, kept from crossing."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

REACH = 5  # dispersions to either side of a median; beyond them a curve is within 3e-7 of 0 or 1


class CurveShape(NamedTuple):
    median: float
    dispersion: float


def uncrossed(curves: Mapping[str, CurveShape], nested: Sequence[tuple[str, str]]) -> dict[str, CurveShape]:
    """`nested` has pairs of a milder state and a more severe one.

    Medians are only lowered and dispersions only raised, each by as little as it takes, so no rate falls.
    """
    medians = {name: curve.median for name, curve in curves.items()}
    dispersions = {name: curve.dispersion for name, curve in curves.items()}
    for _ in curves:
        for milder, severe in nested:
            medians[milder] = min(medians[milder], medians[severe])
    for _ in curves:
        for milder, severe in nested:
            room = math.log(medians[severe] / medians[milder]) / REACH
            dispersions[milder] = max(dispersions[milder], dispersions[severe] - room)
            dispersions[severe] = max(dispersions[severe], dispersions[milder] - room)
    return {name: CurveShape(medians[name], dispersions[name]) for name in curves}
