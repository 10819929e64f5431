"""Histories that share the kernel's lanes, and events within a step."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicHermiteSpline

import rockspec as rs
from rockspec_solvers.motions.waveform import waveform
from rockspec_solvers.rocking import RockingSolver
from rockspec_solvers.rocking.crossings import first_crossing
from tests.helpers import SUPPORTED, shaking

RUN = st.tuples(st.integers(0, 99), st.sampled_from([(600, 0.01)] * 3 + [(500, 0.01), (600, 0.02)]), st.integers(1, 40))


@pytest.mark.parametrize("support", SUPPORTED)
@given(runs=st.lists(RUN, min_size=1, max_size=6))
def test_motions_give_the_same_peaks_together_as_alone(support, runs):
    solver = RockingSolver(SUPPORTED[support])
    runs = [(waveform(shaking(seed, 6.0, *sampling)), np.linspace(0.4, 4, levels)) for seed, sampling, levels in runs]
    for together, run in zip(solver.peaks_of_each(runs), runs, strict=True):
        np.testing.assert_equal(together._asdict(), solver.peaks(*run)._asdict())


@numba.njit
def crossing(*values):
    return first_crossing(*values)


@given(st.floats(1e-3, 10), st.floats(-10, -1e-3), st.floats(-30, 30))
def test_a_bounce_lands_at_the_first_root_of_its_cubic(start_slope, end, end_slope):
    roots = CubicHermiteSpline([0, 1], [0, end], [start_slope, end_slope]).roots(extrapolate=False)
    assert crossing(0.0, start_slope, end, end_slope) == pytest.approx(roots[roots > 1e-9].min(), rel=1e-6)


def test_broken_slack_bolts_leave_the_same_outcome_whatever_the_neighbours():
    bolts = rs.Anchors(strength="20 kN", yield_displacement="1.4 mm", ductility=4, slack=True, shear_strength="5 MN")
    solver, motion = RockingSolver(SUPPORTED["free"].changed(support=bolts)), waveform(shaking(3, 6.0, 1500))
    scales = np.tile([0.8, 1.0, 1.2, 1.5, 2.0, 0.65, 0.7, 0.75], 2)
    together = solver.outcomes(motion, scales)
    broken = np.isfinite(together["left_fracture_time"] + together["right_fracture_time"])
    assert broken.any() and not broken.all()
    for outcome, scale in zip(together, scales, strict=True):
        assert outcome == solver.outcomes(motion, np.array([scale]))[0]
