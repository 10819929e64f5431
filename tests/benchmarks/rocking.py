"""Equipment EE2 on three supports, under 44 records at 25 levels, against the paper's method compiled."""

from functools import partial

import attrs
import numpy as np

import rockspec as rs
from rockspec_solvers.motions.waveform import waveforms
from rockspec_solvers.risk import IncrementalSolver
from rockspec_solvers.rocking import RockingSolver
from rockspec_solvers.statistics import bootstrap
from tests.benchmarks.timing import Ratio, seconds
from tests.helpers import ROOT, SUPPORTED, G
from tests.references import jaimes

ANALYSIS = rs.Incremental(intensity="pga", levels=rs.Range(start="0.1 g", stop="2.5 g", step="0.1 g"))
STATES = {"toppling": rs.LimitState(demand="toppling")}
HAZARD = rs.PowerLaw(level="0.5 g", rate="4e-4 1/year", exponent=2.5)


def ours(block, motions, executor=None):
    """The whole analysis, with its fit, resampling and risk."""
    return IncrementalSolver(ANALYSIS).solve(RockingSolver(block), motions, STATES, HAZARD, executor=executor)


def afresh(blocks, motions):
    """With nothing kept from an earlier run."""
    bootstrap._draws.cache_clear()
    return [ours(block, motions) for block in blocks]


def histories(block, motions):
    solver, levels = RockingSolver(block), np.arange(1, 26) * 0.1 * G
    return solver.peaks_of_each([(motion, levels / np.abs(motion.acceleration).max()) for motion in motions])


def baseline(block, motions, outcomes):
    """The histories alone. Like the paper's, they stop at toppling and at the record's end."""
    model, levels = jaimes.model_of(block), np.arange(1, 26) * 0.1 * G
    for motion in motions:
        step, record = motion.time_step, motion.acceleration
        outcomes.append(
            [jaimes.history(model, record, step, scale)[3] < np.inf for scale in levels / np.abs(record).max()]
        )


def ratios():
    motions = waveforms(rs.read_motions(rs.FemaP695(set="far_field")))
    baseline(SUPPORTED["free"], motions[:1], [])
    total = 0.0
    for name, block in SUPPORTED.items():
        outcomes = []
        slow, fast = (
            seconds(partial(baseline, block, motions, outcomes), 1),
            seconds(partial(afresh, [block], motions), 7),
        )
        differ = np.mean(ours(block, motions).limit_states["toppling"].reached != outcomes)
        total += slow
        yield Ratio(
            f"rocking, {name}", slow / fast, f"{slow:.1f} s / {fast:.3f} s; {differ:.1%} of the outcomes differ"
        )
    fast = seconds(partial(afresh, SUPPORTED.values(), motions), 7)
    yield Ratio("rocking, all three", total / fast, f"{total:.1f} s / {fast:.3f} s", at_least=300)
    bare = seconds(lambda: [histories(block, motions) for block in SUPPORTED.values()], 7)
    yield Ratio("rocking, all three, histories alone", total / bare, f"{total:.1f} s / {bare:.3f} s", at_least=150)

    study = rs.load(ROOT / "cases/nine-equipment.toml")
    one, two = (seconds(partial(rs.run, study, workers=workers)) for workers in (1, 2))
    yield Ratio("rocking, two workers over one", one / two, f"{one:.3f} s / {two:.3f} s", at_least=1.7)

    few, many = (seconds(partial(ours, SUPPORTED["anchored"], motions * times)) for times in (1, 10))
    yield Ratio("rocking, ten times the records", many / few, f"{many:.2f} s / {few:.3f} s", at_most=11)

    # The baseline's cost is taken from EE2 above: it takes the same steps for any block.
    levels = rs.Range(start="0.0338 g", stop="2.502 g", step="0.0338 g")
    study = attrs.evolve(study, analyses={"risk": attrs.evolve(ANALYSIS, levels=levels)}, expect=())
    count, fast = len(study.systems) * 44 * len(levels.values()), seconds(partial(rs.run, study, workers=1), 1)
    slow = total * count / 3300
    yield Ratio(f"rocking, a study of {count:,} histories", slow / fast, f"{slow:.0f} s, extrapolated / {fast:.1f} s")
