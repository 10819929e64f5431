import attrs
import pytest

import rockspec as rs
from tests.helpers import CASE, faults

SWEEP = '[analyses."a.b"]\nkind = "incremental"\nintensity = "pga"\nlevels = ["0.4 g", "0.7 g"]\n'
MOTION, STATE = "history.free.motions.0.", "a.b.free.limit_states.toppling."


@pytest.fixture(scope="module")
def result():
    return rs.run(rs.loads(CASE + SWEEP))


def checked(result, path, **claim):
    case = attrs.evolve(result.case, expect=[rs.Expectation(result=path, **claim)])
    return rs.check(attrs.evolve(result, case=case))[0]


@pytest.mark.parametrize(
    ("path", "claim", "passed"),
    [
        (MOTION + "peak_rotation", {"value": "0.1 rad", "tolerance": "2 %"}, True),
        (MOTION + "peak_rotation", {"value": "0.1 rad", "tolerance": "1 %"}, False),
        (MOTION + "peak_rotation", {"value": "5.7 deg", "tolerance": "0.001 rad"}, True),
        (MOTION + "peak_rotation", {"value": "0.0987 rad"}, False),
        (MOTION + "peak_rotation", {"at_least": "5 deg", "at_most": "6 deg"}, True),
        (MOTION + "peak_rotation", {"at_least": "6 deg"}, False),
        (MOTION + "pga", {"value": "0.5 g"}, True),
        (MOTION + "toppled", {"value": False}, True),
        (MOTION + "toppled", {"value": 0}, False),
        (MOTION + "scale", {"value": True}, False),
        (MOTION + "name", {"value": "half_sine"}, True),
        (MOTION + "toppling_time", {"at_most": "9 s"}, False),
        (STATE + "median", {"value": "0.5 g", "tolerance": "100 %"}, False),
        (STATE + "counts", {"value": [0, 1]}, True),
        (STATE + "counts", {"value": [0]}, False),
        (STATE + "counts", {"at_most": 0}, False),
        (STATE + "counts.1", {"value": 1}, True),
        ("a.b.free.levels.1", {"value": "0.7 g"}, True),
        ("a.b.free.levels", {"value": ["0.4 g", "0.7 g"]}, True),
    ],
)
def test_expectations(result, path, claim, passed):
    assert checked(result, path, **claim).passed is passed


@pytest.mark.parametrize(
    ("path", "claim", "message"),
    [
        (MOTION + "peak_rotaton", {"value": 1}, "did you mean 'peak_rotation'"),
        ("history.free.motions.1.toppled", {"value": False}, "a list of 1"),
        (MOTION + "toppled.more", {"value": False}, "no such result"),
        ("history.free", {"at_least": 0}, "a table"),
        (MOTION + "peak_rotation", {"value": 0.0987, "tolerance": "5 %"}, "no unit"),
        (MOTION + "peak_rotation", {"at_most": "1 m"}, "an angle"),
    ],
)
def test_what_cannot_be_compared_fails(result, path, claim, message):
    check = checked(result, path, **claim)
    assert not check.passed and message in check.message


def test_a_case_without_expectations_cannot_pass(result):
    assert "nothing to check" in faults(rs.check, result)
