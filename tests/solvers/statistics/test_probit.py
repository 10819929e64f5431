"""The compiled fit of a fragility, and the shortcuts around it, against the long way."""

import itertools

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from rockspec_solvers.numerics.packs import numbers_of
from rockspec_solvers.risk import sites
from rockspec_solvers.statistics import probit, rates
from rockspec_solvers.statistics.lognormal import overlap
from rockspec_solvers.statistics.sample import Sample
from tests.solvers.statistics.test_fragility import LEVELS, POWER_LAW, TABLE


@numba.njit
def looked_up(table, z):
    return np.array([probit._density_over_probability(numbers_of(table), one) for one in z])


def test_the_table_gives_the_density_over_the_probability():
    z = np.concatenate([np.linspace(-40, 40, 100_003), [-32, 32, np.nextafter(-32, 0), np.nextafter(32, 0), -300]])
    exact = np.exp(stats.norm.logpdf(z) - special.log_ndtr(z))
    np.testing.assert_allclose(looked_up(probit._table(), z), exact, rtol=1e-11, atol=1e-10)


def most_likely(x, failures, trials):
    def unlikelihood(line):
        z = line[0] + line[1] * x
        return -(failures * special.log_ndtr(z) + (trials - failures) * special.log_ndtr(-z)).sum()

    return optimize.minimize(unlikelihood, [0, 1], method="BFGS", jac="3-point", options={"gtol": 1e-9}).x


@given(st.integers(0, 999), st.floats(-2, 2), st.floats(0.5, 20), st.booleans())
def test_each_row_gets_its_most_likely_line(seed, intercept, slope, equal_trials):
    random, x = np.random.default_rng(seed), np.linspace(-1, 1, 25)
    trials = 44 if equal_trials else random.integers(5, 60, x.size)
    failures = random.binomial(trials, special.ndtr(intercept + slope * x), (4, x.size)).astype(float)
    failures = failures[overlap(failures, trials)]
    for row, line in zip(failures, np.transpose(probit.probit(x, failures, trials)), strict=True):
        expected = most_likely(x, row, trials)
        assert line == pytest.approx(expected, rel=2e-5, abs=2e-5)
        assert np.ravel(probit.probit(x, row[None], trials)) == pytest.approx(expected, rel=1e-6, abs=1e-6)


def test_counts_overlap_where_a_failure_lies_below_a_survival():
    counts = np.array(list(itertools.product(range(3), repeat=5)), dtype=float)
    expected = [any(low > 0 and high < 2 for low, high in itertools.combinations(row, 2)) for row in counts]
    assert overlap(counts, 2).tolist() == expected


@given(st.integers(0, 999), st.floats(2, 40), st.sampled_from([5, 44]), st.sampled_from([TABLE, POWER_LAW]))
def test_a_search_that_skips_resamples_decides_as_the_bounds_do(seed, median, count, hazard):
    reached = median * np.random.default_rng(seed).lognormal(0, 0.4, (count, 1)) < LEVELS
    sample = Sample(reached=reached, levels=LEVELS, floor=0.5, confidence=0.95, resamples=200, seed=1)
    curve = sites.curve_of(hazard)
    least, most = rates.least_rate(sample, curve), rates.most_rate(sample, curve)
    for rate, factor in itertools.product((least, rates.rate_from_counts(sample, curve), most), (0.99, 1, 1.01)):
        assert rates.least_is_within(sample, curve, factor * rate) == (least <= factor * rate)
        assert rates.most_is_within(sample, curve, factor * rate) == (most <= factor * rate)
