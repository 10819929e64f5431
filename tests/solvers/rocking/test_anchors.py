"""Bolts that go slack, and bolts that shear off."""

import numpy as np
import pytest

import rockspec as rs
from rockspec_solvers.rocking import RockingSolver
from tests.helpers import FREE, G, faults, motion, shaking
from tests.references import slack

BOLTS = rs.Anchors(strength="180 kN", yield_displacement="1.4 mm", ductility=8, slack=True, shear_strength="5 MN")
SLACK = FREE.changed(support=BOLTS)


@pytest.mark.parametrize(("seed", "peak"), [(0, 6), (1, 7), (2, 8), (3, 9), (4, 10), (5, 14)])
def test_slack_bolts_follow_a_second_integration(seed, peak):
    ground = shaking(seed, peak, samples=200)
    rotation, broke = slack.history(1.02, 3.0, 180e3 / (18_100 * G), 1.4e-3, 8.0, ground.acceleration.magnitude, 0.01)
    response = RockingSolver(SLACK).solve(ground)
    assert response.peak_rotation.magnitude == pytest.approx(rotation, rel=0.01)
    assert (response.left_fracture_time is not None or response.right_fracture_time is not None) == broke


def test_a_sudden_push_stretches_an_elastic_bolt_twice_as_far_as_a_steady_one():
    moment = 18_100 * (6.0 * 1.5 - G * 0.51)
    stiffness = 180e3 / 1.4e-3 * 1.02**2 - 18_100 * (G * 1.5 + 6.0 * 0.51)  # the bolts', less that of the weight
    response = RockingSolver(SLACK).solve(motion(np.full(12, 6.0)))
    assert response.peak_rotation.magnitude == pytest.approx(2 * moment / stiffness, rel=1e-3)


def test_slack_bolts_break_more_often_than_those_that_push():
    def fractures(block):
        responses = [RockingSolver(block).solve(shaking(seed, 10)) for seed in range(40)]
        return sum(one.left_fracture_time is not None or one.right_fracture_time is not None for one in responses)

    assert fractures(SLACK) > 1.5 * fractures(FREE.changed(support=BOLTS.changed(slack=False))) > 0


@pytest.mark.parametrize(("keys", "shear"), [({}, 0.6 * 2 * 3000), ({"shear_strength": "1 kN"}, 1000)])
def test_a_squat_block_slides_once_friction_and_bolts_give_way(keys, shear):
    bolts = rs.Anchors(strength="3 kN", yield_displacement="1 mm", ductility=6, **keys)
    solver = RockingSolver(rs.Block(width="2 m", height="1.6 m", mass="2 t", friction=0.3, support=bolts))
    limit = 0.3 * G + shear / 2000
    assert solver.solve(shaking(0, 0.999 * limit)).sliding_time is None
    assert solver.solve(shaking(0, 1.001 * limit)).sliding_time is not None


def test_slack_bolts_have_no_loop():
    assert "elastic and then plastic" in faults(BOLTS.changed, loop=rs.Loop(n=2))
