"""`rockspec.run`."""

import logging
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from rockspec.assessment.provenance import provenance_of, run_key
from rockspec.assessment.solvers import Job, solve
from rockspec.assessment.stochastic import Model, model_of
from rockspec.assessment.warnings import gathered
from rockspec.assessment.workers import executor_for
from rockspec.assessment.workload import check_workload
from rockspec.declaring.forms import FrozenMap
from rockspec.errors import located
from rockspec.files.cases import load
from rockspec.files.checkpoints import Checkpoints, Resuming
from rockspec.files.inputs import Inputs, read_inputs
from rockspec.model.analyses.time_history import TimeHistory
from rockspec.model.case import Case
from rockspec.model.motions.stochastic import StochasticMotion
from rockspec.results.ranking import ranking
from rockspec.results.result import Result, SystemResult
from rockspec_solvers.numerics.batches import Threads, result_of

MOST_JOBS_AT_ONCE = 8
Report = Callable[[str, int, int], None]


def _jobs(case: Case, inputs: Inputs, motions: Any) -> Iterator[Job]:
    """Equal systems make one job."""
    for name, analysis in case.analyses.items():
        groups: dict[Any, dict[Any, list[str]]] = {}
        for label in analysis.systems or inputs.systems:
            hazard = inputs.site_of(label).hazard if analysis.risk_measure else None
            if hazard is not None or analysis.kind != "design_search":
                groups.setdefault(inputs.systems[label], {}).setdefault(hazard, []).append(label)
        for system, sites in groups.items():
            labels = tuple(map(tuple, sites.values()))
            yield Job(name, analysis, system, labels, tuple(sites), motions, case.limit_states, inputs.systems)


def _solve_all(
    jobs: list[Job], leaders: Executor, ahead: int, executor_of: Callable[[Job], Executor], progress: Report | None
) -> dict[tuple[str, str], SystemResult]:
    """A few jobs are led at once, so that one's statistics overlap another's batches. The earliest one reports."""
    results: dict[tuple[str, str], SystemResult] = {}
    finished = 0

    def report(number: int, done: int, total: int) -> None:
        if progress is not None and number <= finished:
            count = f" ({number + 1:,} of {len(jobs):,})" * (len(jobs) > MOST_JOBS_AT_ONCE)
            progress(f"{jobs[number].name}: {jobs[number].label}{count}", done, total)

    def lead(number: int, job: Job) -> list[SystemResult]:
        with located(f"analyses.{job.name}, on systems.{job.label}"):
            return solve(job, executor=executor_of(job), progress=partial(report, number))

    waiting, started = enumerate(jobs), deque[Future[list[SystemResult]]]()
    for job in jobs:
        started.extend(leaders.submit(lead, *entry) for entry in islice(waiting, ahead - len(started)))
        for labels, part in zip(job.labels, result_of(started.popleft()), strict=True):
            results |= {(job.name, label): part for label in labels}
        finished += 1
    return results


def run(
    case: Case | str | os.PathLike[str],
    *,
    workers: int | None = None,
    executor: Any = None,
    progress: Report | None = None,
    resume: str | os.PathLike[str] | None = None,
) -> Result:
    """Run every analysis of a case, or of the case file at a path.

    Batches go to `executor` (a `concurrent.futures.Executor` or a Dask client), or else to `workers` threads, by
    default one a core; the numbers are the same either way. `progress` is called, from another thread, with a label,
    the batches done and their total. Finished batches are kept in the folder `resume` until the run ends, and an
    interrupted run of the same case goes on from them.
    """
    if not isinstance(case, Case):
        case = load(case)
    inputs = read_inputs(case)
    provenance = provenance_of(case, inputs)
    with ExitStack() as stack, located(file=case.file_name):
        saved = None if resume is None else stack.enter_context(Checkpoints(Path(resume), run_key(case, provenance)))
        if saved is not None and saved.found:
            logging.getLogger("rockspec").warning("Resuming from %d finished batches.", len(saved.found))
        pool, count = stack.enter_context(executor_for(executor, workers))
        # This thread only waits, so that it hears an interruption even while a kernel compiles.
        leaders = stack.enter_context(Threads(ahead := min(count, MOST_JOBS_AT_ONCE)))

        def executor_of(job: Job) -> Executor:
            kept = saved is not None and job.analysis.motion_kinds and not isinstance(job.analysis, TimeHistory)
            return Resuming(pool, saved, job.name, job.label) if saved and kept else pool

        model = Model()
        if isinstance(case.ground_motion, StochasticMotion):
            with located("ground_motion"):
                model = result_of(leaders.submit(model_of, case.ground_motion, *inputs.suite.motions))
        jobs = list(_jobs(case, inputs, model.process or inputs.suite.motions))
        result_of(leaders.submit(check_workload, jobs, count))
        found = _solve_all(jobs, leaders, ahead, executor_of, progress)

    results = {
        name: FrozenMap(
            {label: found[name, label] for label in spec.systems or inputs.systems if (name, label) in found}
        )
        for name, spec in case.analyses.items()
    }
    sources = {name: site.source for name, site in inputs.sites.items()}
    return Result(
        title=case.title,
        warnings=(*inputs.suite.warnings, *model.warnings, *gathered(case, results)),
        provenance=provenance,
        ground_motion=model.summary,
        ranking=ranking(results, sources) if sources else None,
        results=FrozenMap(results),
        case=case,
        systems=FrozenMap(inputs.systems | dict(case.systems)),
    )
