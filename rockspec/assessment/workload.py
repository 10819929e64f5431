"""A rough estimate of a case's work, so that an absurd one is refused before it starts."""

import math
from collections.abc import Sequence
from typing import Any

from rockspec.assessment.solvers import Job
from rockspec.errors import InputError, located
from rockspec.model.analyses.base import level_values
from rockspec.model.analyses.design_search import DesignSearch
from rockspec.model.analyses.incremental import Incremental
from rockspec.model.analyses.monte_carlo import MonteCarlo
from rockspec.model.analyses.scenarios import Scenarios
from rockspec.model.analyses.time_history import TimeHistory
from rockspec.units import figure
from rockspec_solvers.column import ColumnSolver
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.motions.waveform import waveforms
from rockspec_solvers.risk.incremental import USUAL_SAMPLES

LONGEST_DAYS, MOST_GIGABYTES = 7, 8
# Seconds on one core, to within a factor of about three.
A_STEP, A_MODAL_STEP, A_CONTACT_STEP = 2e-8, 3e-9, 8e-9
BYTES_A_SAMPLE, BYTES_A_COLUMN_SAMPLE = 50, 200  # of a history that is kept


def _histories(job: Job, given: int) -> int:
    analysis, drawn = job.analysis, isinstance(job.motions, Process)
    if isinstance(analysis, TimeHistory):
        return len(analysis.motions or ()) or (analysis.samples or 1 if drawn else given)
    if isinstance(analysis, Incremental):
        designs = math.prod(map(len, analysis.axes(job.system))) if isinstance(analysis, DesignSearch) else 1
        return designs * len(level_values(analysis.levels)) * (analysis.samples or USUAL_SAMPLES if drawn else given)
    if isinstance(analysis, Scenarios):
        return analysis.samples * len(job.motions.spec.scenarios())
    return analysis.samples if isinstance(analysis, MonteCarlo) and analysis.precision is None else 0


def _seconds(dynamics: Any, samples: float, duration: float) -> float:
    """For one history."""
    dynamics = getattr(dynamics, "block", dynamics)
    if isinstance(dynamics, ColumnSolver):
        column = dynamics.system
        points = (len(column.shaft()) + 1) * column.sides * (column.joints.contact_rings + 1)
        return float(A_CONTACT_STEP * points * duration / dynamics.properties.time_step.magnitude)
    if hasattr(dynamics, "modes"):
        return float(samples * (A_STEP + A_MODAL_STEP * dynamics.modes.frequencies.size))
    return A_STEP * max(samples, duration / getattr(dynamics, "longest_step", math.inf))


def check_workload(jobs: Sequence[Job], workers: int) -> None:
    motions = jobs[0].motions
    if isinstance(motions, Process):
        sizes = [(motions.size, motions.time_step)]
    else:
        sizes = [(motion.acceleration.size, motion.time_step) for motion in waveforms(motions)]
    if not sizes:
        return
    samples, duration = (sum(parts) / len(sizes) for parts in zip(*((n, n * step) for n, step in sizes), strict=True))
    histories = seconds = kept = 0.0
    for job in jobs:
        if count := _histories(job, len(sizes)):
            with located(f"analyses.{job.name}, on systems.{job.label}"):
                histories, seconds = histories + count, seconds + count * _seconds(job.dynamics, samples, duration)
            if isinstance(job.analysis, TimeHistory):
                kept += count * samples * (BYTES_A_COLUMN_SAMPLE if job.system.kind == "column" else BYTES_A_SAMPLE)
    if (days := seconds / workers / 86_400) > LONGEST_DAYS:
        raise InputError(
            f"{histories:,.0f} histories would take about {figure(days, 2)} days on {workers} "
            f"worker{'s' * (workers > 1)}, and the limit is {LONGEST_DAYS}; run fewer, or use a cluster",
            "analyses",
        )
    if kept > MOST_GIGABYTES * 1e9:
        raise InputError(
            f"time_history would keep about {figure(kept / 1e9, 2)} GB of histories, and the limit is "
            f"{MOST_GIGABYTES}; choose fewer systems or motions, or use incremental",
            "analyses",
        )
