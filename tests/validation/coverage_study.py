"""How often the upper bound on a rate holds the truth, in suites drawn from a pool of real histories.

Run `python -m tests.validation.coverage_study`. The pool is the 50 stations of FEMA P695, each component run at every
level on a grid of values of one uncertain key. Its mean is the truth. A suite draws stations from it with replacement,
and goes through the solver as any case would: only the histories are looked up, and not integrated again.
"""

import math
import sys

import attrs
import numpy as np
from scipy import special

import rockspec as rs
from rockspec.model.intensity import Measure
from rockspec.model.systems.variation import Place, magnitude
from rockspec_solvers.dynamics.base import Peaks
from rockspec_solvers.motions.measures import scale_factors
from rockspec_solvers.motions.waveform import Waveform, waveforms
from rockspec_solvers.risk import IncrementalSolver
from rockspec_solvers.rocking import RockingSolver
from tests.helpers import G

LEVELS = G * np.geomspace(0.04, 6, 64)
HAZARD = rs.PowerLaw(level="0.3 g", return_period="475 year", exponent=3)
ANALYSIS = rs.Incremental(intensity="pga", levels=rs.Range(start="0.2 g", stop="2.6 g", step="0.1 g"), resamples=500)
CABINET = rs.Block(width="0.6 m", height="2.2 m", mass="450 kg")
BOLTS = rs.Anchors(strength="6 kN", yield_displacement="2 mm", ductility=6, slack=True, shear_strength="100 kN")


def uncertain(block, key, dispersion):
    return block.changed(uncertain=[rs.Uncertain(key=key, distribution="lognormal", dispersion=dispersion)])


POOLS = {
    "cabinet topples": (CABINET, "toppling"),
    "1.5 × 8 m topples": (CABINET.changed(width="1.5 m", height="8 m"), "toppling"),
    "cabinet topples, width ± 0.15": (uncertain(CABINET, "width", 0.15), "toppling"),
    "cabinet topples, width ± 0.35": (uncertain(CABINET, "width", 0.35), "toppling"),
    "bolts break, strength ± 0.3": (
        uncertain(CABINET.changed(support=BOLTS), "support.strength", 0.3),
        "anchor_fracture",
    ),
    "bolts break, mass ± 0.6": (uncertain(CABINET.changed(support=BOLTS), "mass", 0.6), "anchor_fracture"),
}


def value_of(block, key):
    return math.log(magnitude(Place(block, key).read(Place(block, key).given())))


@attrs.frozen
class Pool:
    key: str | None
    values: np.ndarray  # logarithms of the key's, on the grid
    reached: np.ndarray  # by value, motion and level
    rate: float

    @classmethod
    def of(cls, block, demand, motions, grid=15):
        scores = np.linspace(-3.5, 3.5, grid) if block.uncertain else np.zeros(1)
        members = [block.drawn([special.ndtr(score)]) for score in scores] if block.uncertain else [block]
        scales = [scale_factors(motion, Measure("pga"), LEVELS) for motion in motions]
        reached = np.array(
            [
                [RockingSolver(one).peaks(*pair).demands[demand] > 0 for pair in zip(motions, scales, strict=True)]
                for one in members
            ]
        )
        key = block.uncertain[0].key if block.uncertain else None
        pool = cls(key, np.array([value_of(one, key) if key else 0.0 for one in members]), reached, 0.0)
        # The truth is that of what the solver can look up: the nearest value, at the nearest level.
        shares = (np.arange(4000) + 0.5) / 4000
        nearest = [pool.place_of(block.drawn([share])) for share in shares] if key else [0]
        fractions = np.bincount(nearest, minlength=len(members)) @ reached.mean(axis=1) / len(nearest)
        edges = np.concatenate([LEVELS[:1], np.sqrt(LEVELS[1:] * LEVELS[:-1]), [np.inf]])
        return attrs.evolve(pool, rate=float(fractions @ -np.diff((edges / (0.3 * G)) ** -3.0) / 475))

    def place_of(self, block):
        return int(np.abs(self.values - value_of(block, self.key)).argmin()) if self.key else 0


@attrs.frozen
class LookedUp(RockingSolver):
    """A motion's name is its place in the pool, and its peak is 1."""

    pool: Pool = attrs.field(kw_only=True, eq=False)

    def peaks(self, motion, scales):
        columns = np.abs(np.log(scales[:, None] / LEVELS)).argmin(axis=1)
        reached = self.pool.reached[self.pool.place_of(self.system), int(motion.name), columns]
        return Peaks(dict.fromkeys(self.system.demands, reached.astype(float)))


def upper_bounds(block, demand, pool, stations, suites):
    """Over the pool's rate."""
    found = []
    for seed in range(suites):
        random = np.random.default_rng([seed, stations])
        chosen = random.integers(pool.reached.shape[1] // 2, size=stations)
        suite = [
            Waveform(str(2 * station + side), 0.01, np.append(1.0, random.random(3)), station=str(place))
            for place, station in enumerate(chosen)
            for side in (0, 1)
        ]
        solver = IncrementalSolver(ANALYSIS.changed(seed=seed))
        result = solver.solve(LookedUp(block, pool=pool), suite, {"it": rs.LimitState(demand=demand)}, HAZARD)
        upper = result.limit_states["it"].annual_rate_bounds.upper
        found.append(math.inf if upper is None else upper.magnitude / pool.rate)
    return np.array(found)


def all_records():
    names = ("far_field", "near_field_pulse", "near_field_no_pulse")
    return [motion for name in names for motion in waveforms(rs.read_motions(rs.FemaP695(set=name)))]


if __name__ == "__main__":
    records, suites = all_records(), int(sys.argv[1]) if sys.argv[1:] else 200
    for label, (block, demand) in POOLS.items():
        pool = Pool.of(block, demand, records)
        for stations in (22, 11):
            ratios = upper_bounds(block, demand, pool, stations, suites)
            print(f"{label} | {stations} | {100 * (ratios >= 1).mean():.1f} % | {np.median(ratios):.1f}", flush=True)
