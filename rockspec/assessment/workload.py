"""A rough estimate of a case's work, so that an absurd one is refused before it starts."""

from collections.abc import Sequence

from rockspec.assessment.tasks import Task
from rockspec.display import figure
from rockspec.errors import InputError, counted, listing, located
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.motions.waveform import Motion, waveforms

LONGEST_DAYS, MOST_GIGABYTES = 7, 8


def _lengths(motions: tuple[Motion, ...] | Process) -> tuple[float, float]:
    """The mean number of samples, and the mean duration."""
    if isinstance(motions, Process):
        return motions.size, motions.size * motions.time_step
    sizes = [(motion.acceleration.size, motion.time_step) for motion in waveforms(motions)] or [(0, 0.0)]
    return sum(size for size, _ in sizes) / len(sizes), sum(size * step for size, step in sizes) / len(sizes)


def check_workload(tasks: Sequence[Task], workers: int) -> None:
    lengths: dict[str, tuple[float, float]] = {}  # by analysis
    histories = seconds = kept = 0.0
    keepers: dict[str, None] = {}
    for task in tasks:
        with located(task.place):
            if task.name not in lengths:
                lengths[task.name] = _lengths(sum(task.job.own_motions, ()) or task.job.motions)
            cost, (samples, duration) = task.solver.cost(task.job), lengths[task.name]
            if cost.histories and samples:
                dynamics = task.job.dynamics
                histories += cost.histories
                seconds += cost.histories * dynamics.seconds(samples, duration)
                if cost.keeps_histories:
                    kept += cost.histories * samples * dynamics.bytes_a_sample
                    keepers[task.name] = None
    days = seconds / workers / 86_400
    if days > LONGEST_DAYS:
        raise InputError(
            f"{histories:,.0f} histories would take about {figure(days, 2)} days on {counted(workers, 'worker')}, "
            f"and the limit is {LONGEST_DAYS}; run fewer, or use a cluster",
            "analyses",
        )
    if kept > MOST_GIGABYTES * 1e9:
        raise InputError(
            f"{listing(keepers)} would keep about {figure(kept / 1e9, 2)} GB of histories, and the limit is "
            f"{MOST_GIGABYTES}; choose fewer systems or motions, or an analysis that keeps only peaks",
            "analyses",
        )
