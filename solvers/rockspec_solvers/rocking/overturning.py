"""The `overturning_spectrum` analysis."""

import math
from concurrent.futures import Executor
from functools import partial

import numpy as np
from attrs import frozen

from rockspec.model.analyses.overturning import OverturningSpectrum
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.motions.pulses import Pulse
from rockspec.model.systems.blocks import Block
from rockspec.results.analyses.overturning import OverturningPoint, OverturningResult
from rockspec.results.figures import estimate, series
from rockspec.units import Array, Quantity
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Job
from rockspec_solvers.motions.waveform import Waveform, waveform
from rockspec_solvers.numerics.batches import Progress, run_batches
from rockspec_solvers.rocking.solver import RockingSolver

WITH_IMPACT, WITHOUT_IMPACT = 1, 2
_NO_SLIDING = "this analysis keeps the block from sliding; `time_history` follows that"
PARTS, ROUNDS = 16, 2  # by which the step below a mode's first amplitude is divided


def _modes(solver: RockingSolver, pulse: Waveform, amplitudes: Array) -> Array:
    outcomes = solver.outcomes(pulse, amplitudes)
    return np.where(
        np.isfinite(outcomes["toppling_time"]), np.where(outcomes["impacts"] > 0, WITH_IMPACT, WITHOUT_IMPACT), 0
    )


def _least(solver: RockingSolver, pulse: Waveform, amplitudes: Array, found: Array, mode: int) -> float:
    if not (found == mode).any():
        return math.inf
    for _ in range(ROUNDS):
        first = int((found == mode).argmax())
        amplitudes = np.linspace(amplitudes[max(first - 1, 0)], amplitudes[first], PARTS + 1)
        found = _modes(solver, pulse, amplitudes)
    return float(amplitudes[(found == mode).argmax()])


@ANALYSIS_SOLVERS.register(OverturningSpectrum)
@frozen
class OverturningSolver(AnalysisSolver):
    """Runs every amplitude at every frequency: a stronger pulse can leave standing a block that a weaker one fells."""

    analysis: OverturningSpectrum

    def run(self, job: Job, hazard: HazardTable | PowerLaw | None) -> OverturningResult:
        return self.solve(job.system_as(Block), executor=job.executor, progress=job.progress)

    def solve(
        self, block: Block, *, executor: Executor | None = None, progress: Progress | None = None
    ) -> OverturningResult:
        analysis, solver = self.analysis, RockingSolver(block)
        properties = solver.properties
        ratios = np.linspace(0, analysis.highest_frequency_ratio, analysis.frequencies + 1)[1:]
        periods = 2 * math.pi / (ratios * properties.frequency_parameter.magnitude)
        shares: Array = np.linspace(0, analysis.highest_amplitude_ratio, analysis.amplitudes + 1, dtype=np.float64)
        batches = [
            partial(self._run, solver, period, shares * properties.uplift_acceleration.magnitude) for period in periods
        ]
        modes, least = zip(*run_batches(batches, executor, progress), strict=True)
        points = (
            OverturningPoint(
                frequency_ratio=float(ratio),
                period=estimate(period, "s"),
                with_impact=estimate(after, "m/s^2"),
                without_impact=estimate(direct, "m/s^2"),
            )
            for ratio, period, (after, direct) in zip(ratios, periods, least, strict=True)
        )
        return OverturningResult(
            properties=properties,
            points=tuple(points),
            warnings=(*solver.warnings, _NO_SLIDING) if block.slides else solver.warnings,
            amplitude_ratios=series(shares),
            modes=series(modes),
        )

    def _run(self, solver: RockingSolver, period: float, amplitudes: Array) -> tuple[Array, Array]:
        modes, least = [], []
        for sign in (1,) if solver.properties.stronger_side is None else (1, -1):
            unit = Quantity(sign, "m/s^2")
            pulse = waveform(Pulse(shape=self.analysis.shape, amplitude=unit, period=Quantity(period, "s")))
            modes.append(_modes(solver, pulse, amplitudes))
            least.append([_least(solver, pulse, amplitudes, modes[-1], mode) for mode in (WITH_IMPACT, WITHOUT_IMPACT)])
        return np.max(modes, axis=0), np.min(least, axis=0)
