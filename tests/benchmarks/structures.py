"""Isolated and linear structures: the closed forms against Monte Carlo, and one history against OpenSeesPy."""

from functools import partial

import rockspec as rs
from rockspec_solvers.motions import PulsePlusNoiseProcess
from rockspec_solvers.random_vibration import IsolatedSolver, LinearSolver
from rockspec_solvers.risk import MonteCarloSolver
from tests.benchmarks.timing import Ratio, against, seconds
from tests.helpers import shaking
from tests.validation.test_genovese import HOLTVILLE, oscillator, spectral
from tests.validation.test_han import BUILDING, HYSTERETIC, MOTION, gaps, linearized


def _sampled(solver, process, states):
    MonteCarloSolver(rs.MonteCarlo(samples=16)).solve(solver, process, states)
    return seconds(partial(MonteCarloSolver(rs.MonteCarlo(samples=10_000)).solve, solver, process, states), 1)


def _ratio(what, slow, fast, **target):
    return Ratio(what, slow / fast, f"{1e3 * slow:.4g} ms / {1e3 * fast:.4g} ms", **target)


def _isolated_history(what, _):
    from tests.references import opensees

    ground = shaking(5, 8, 4000)
    theirs = partial(opensees.history, ground.acceleration.magnitude, 0.01, 2, 0.02, 0.1, 0.02, 0.5, 0.5, keep=False)
    ours = partial(IsolatedSolver(HYSTERETIC).solve, ground)
    pairs = [(seconds(theirs, 1), seconds(ours, 20)) for _ in range(50)]  # in turns, as the machine's speed drifts
    return _ratio(what, *map(min, zip(*pairs, strict=True)), at_least=70)


def ratios():
    states = gaps(0.25, 0.26, 0.27, 0.28)
    slow = _sampled(IsolatedSolver(BUILDING), PulsePlusNoiseProcess(MOTION), states)
    yield _ratio(
        "Monte Carlo over statistical linearization",
        slow,
        seconds(partial(linearized, BUILDING, MOTION, states)),
        at_least=20,
    )

    yield against("openseespy.opensees", "OpenSeesPy over one isolated history", _isolated_history)

    slow = _sampled(LinearSolver(oscillator(1)), HOLTVILLE, gaps(0.08))
    yield _ratio(
        "Monte Carlo over spectral moments",
        slow,
        seconds(partial(spectral, oscillator(1), states=gaps(0.08))),
        at_least=10,
    )

    def building(storeys, demands):
        system = rs.ShearBuilding(storeys=storeys, masses="500 t", stiffnesses="2000 MN/m", damping_ratio=0.05)
        drifts = {str(n): rs.LimitState(demand="drift", storey=n, threshold="10 mm") for n in range(1, demands)}
        return seconds(partial(spectral, system, states=drifts), 1)

    small = building(10, 1)
    yield _ratio("spectral moments, ten times the modes", building(100, 1), small, at_most=10)
    yield _ratio("spectral moments, ten times the demands", building(10, 10), small, at_most=11)
