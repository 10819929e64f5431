"""Overturning spectra."""

import math

import numpy as np
import pytest
from scipy import optimize

import rockspec as rs
from rockspec_solvers.rocking import OverturningSolver


def test_the_overturning_spectrum_has_zhang_and_makriss_closed_form():
    block = rs.Block(width="0.5 m", height="2 m", mass="1 t", restitution=0.9, support=rs.FreeStanding(linearized=True))
    found = OverturningSolver(rs.OverturningSpectrum(frequencies=5)).solve(block)
    for point in found.points[:3]:
        ratio = point.frequency_ratio

        def on_the_brink(phase, w=ratio):  # at the pulse's end, with no impact before it
            return w * math.sin(phase) - math.cos(phase) + math.exp(-(2 * math.pi - phase) / w)

        exact = found.properties.uplift_acceleration.magnitude / math.sin(optimize.brentq(on_the_brink, 0, 1.5))
        assert point.without_impact.magnitude == pytest.approx(exact, rel=2e-3)
        assert point.with_impact < point.without_impact
    assert found.points[3].with_impact is None
    assert list(dict.fromkeys(np.diff(found.modes[2]).tolist())) == [0, 1, -1, 2]  # a safe band lies between the modes
