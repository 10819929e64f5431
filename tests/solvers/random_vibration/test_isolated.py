"""The two kernels of an isolated structure."""

import numpy as np
import pytest

import rockspec as rs
from rockspec_solvers.random_vibration import IsolatedSolver


@pytest.mark.parametrize("loop", [rs.Loop(), rs.Loop(beta=0.2, gamma=0.8, n=2)])
@pytest.mark.parametrize("count", [2, 9, 19])
def test_a_history_is_the_same_alone_and_among_others(loop, count):
    structure = rs.IsolatedStructure(
        period="0.4 s", damping_ratio=0.05, post_yield_ratio=0.1, yield_displacement="5 mm", loop=loop
    )
    solver, ground = IsolatedSolver(structure), 4 * np.random.default_rng(0).standard_normal((count, 300))
    together = solver._integrate(ground, 0.02, velocity=True)
    assert np.abs(together["displacement"]).max(axis=1).min() > 0.01  # each has yielded
    for row in range(count):
        for name, alone in solver._integrate(ground[row : row + 1], 0.02, velocity=True).items():
            assert np.array_equal(alone[0], together[name][row])
