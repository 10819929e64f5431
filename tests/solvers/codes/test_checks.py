"""The static checks of design codes."""

import re

import attrs
import pytest

import rockspec as rs
from rockspec_solvers.codes import CodeCheckSolver
from tests.helpers import ANCHORED, FREE, ISOLATED, G

ASCE = rs.Asce7Check(sds="1 g", ap=1, rp=2.5, height_ratio=0.75)


EUROCODE = rs.Eurocode8Check(ag="0.25 g", soil_factor=1.2)


WEIGHT = 18_100 * G


def checked(code, block=FREE, **changes):
    return CodeCheckSolver(attrs.evolve(code, **changes)).solve(block)


@pytest.mark.parametrize(
    ("code", "changes", "share"),
    [
        (ASCE, {}, 0.4),
        (ASCE, {"rp": 6}, 0.3),
        (ASCE, {"ap": 2.5, "rp": 1, "importance": 1.5}, 2.4),
        (EUROCODE, {}, 0.3),
        (EUROCODE, {"height_ratio": 1, "period_ratio": 1, "behaviour_factor": 2}, 0.3 * 5.5 / 2),
        (EUROCODE, {"period_ratio": 3, "importance": 1.5}, 0.45),
    ],
)
def test_the_force_and_its_limits(code, changes, share):
    assert checked(code, **changes).horizontal_force.magnitude == pytest.approx(share * WEIGHT)


def test_tension_utilisation_and_verdict():
    bolted = checked(ASCE, ANCHORED, overstrength=2, resistance_factor=0.75)
    tension = (2 * 0.4 * 1.5 - 0.7 * 0.51) * WEIGHT / 1.02
    assert (bolted.anchor_tension.magnitude, bolted.utilisation) == pytest.approx((tension, tension / 0.75 / 71e3))
    blocks = (FREE, attrs.evolve(FREE, friction=0.25), ISOLATED)
    assert [checked(EUROCODE, block).verdict for block in blocks] == ["pass", "fail", "inconclusive"]
    assert (bolted.verdict, checked(ASCE, ANCHORED).verdict) == ("fail", "pass")
    assert checked(ASCE, sds="5 g").verdict == "fail"


@pytest.mark.parametrize(
    "result", [checked(ASCE, ANCHORED, overstrength=2), checked(EUROCODE, attrs.evolve(FREE, friction=0.5))]
)
def test_each_line_of_a_calculation_gives_its_result(result):
    for step in result.steps:
        sums = re.sub(r" (kg|m/s²|m)\b", "", re.sub(" kN(·m)?", "e3", step.numbers.replace(" m/s²", "")))
        if "kept" not in sums:
            value = eval(sums.replace("×", "*").replace("−", "-").replace("²", "**2"))
            assert value == pytest.approx(getattr(step.result, "magnitude", step.result), rel=2e-4)
