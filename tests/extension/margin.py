"""A new kind of analysis, from outside rockspec: by what factor the motions may grow before a limit is reached."""

from collections.abc import Mapping
from functools import partial
from typing import ClassVar, Literal

import numpy as np
from attrs import frozen

from rockspec.declaring.fields import incidental, stored
from rockspec.declaring.keys import at_least, number
from rockspec.model.analyses.base import ANALYSES, Analysis
from rockspec.model.motions.pulses import Pulse
from rockspec.model.motions.records import Records
from rockspec.model.systems.base import applicable
from rockspec.report.base import ANALYSIS_REPORTS, AnalysisReport, Paragraph
from rockspec.report.cells import Cell, Table, show
from rockspec.results.base import AnalysisResult
from rockspec.results.figures import estimate
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Cost
from rockspec_solvers.motions.waveform import waveforms
from rockspec_solvers.numerics.batches import run_batches

STEPS = 200


@ANALYSES.register
@frozen(kw_only=True)
class Margin(Analysis):
    """The least factor on any of the motions that reaches each limit state."""

    kind: ClassVar[str] = "margin"
    motion_types: ClassVar = (Pulse, Records)
    needs_demand: ClassVar[bool] = True

    largest_factor: float = number(at_least(1), doc="The search ends here.", default=4.0)


@frozen(kw_only=True)
class MarginResult(AnalysisResult):
    """The result of `margin` for one system."""

    kind: Literal["margin"] = stored("The kind of analysis.", "margin")
    factors: Mapping[str, float | None] = stored("By limit state; null if it is not reached.")
    warnings: tuple[str, ...] = incidental("What to know before relying on these numbers.")


@ANALYSIS_SOLVERS.register(Margin)
@frozen
class MarginSolver(AnalysisSolver):
    analysis: Margin

    def cost(self, job):
        return Cost(histories=STEPS * len(job.motions))

    def run(self, job, hazard):
        dynamics = job.dynamics.watching(job.limit_states)
        scales = np.linspace(0, self.analysis.largest_factor, STEPS + 1)[1:]
        batches = [partial(dynamics.peaks, motion, scales) for motion in waveforms(job.motions)]
        peaks = list(run_batches(batches, job.executor, job.progress))
        factors = {}
        for name, state in applicable(job.limit_states, job.system).items():
            reached = np.any([one.reaches(name, state) for one in peaks], axis=0)
            factors[name] = estimate(scales[reached].min(initial=np.inf))
        return MarginResult(factors=factors, warnings=dynamics.warnings)


@ANALYSIS_REPORTS.register(Margin)
class MarginReport(AnalysisReport):
    method = (Paragraph("The margin", "is the least factor on any motion that reaches a limit state."),)

    def summary(self, *, wide):
        rows = [
            [Cell(system), Cell(name), Cell(show(factor))]
            for system, part in self.parts.items()
            for name, factor in part.factors.items()
        ]
        yield Table(f"{self.name}: margins", ["System", "Limit state", "Factor"], rows, labels=2)
