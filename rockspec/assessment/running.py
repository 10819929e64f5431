"""`rockspec.run`."""

import logging
import os
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from functools import partial
from itertools import islice
from pathlib import Path

import attrs

from rockspec.assessment.clusters import DaskClient
from rockspec.assessment.floors import floors_of, spectra_to_show
from rockspec.assessment.provenance import provenance_of, run_key
from rockspec.assessment.remedies import find_remedies
from rockspec.assessment.shaking import Shaking, shaking_of
from rockspec.assessment.sites import derived_values
from rockspec.assessment.tasks import Task, tasks_of
from rockspec.assessment.warnings import gathered
from rockspec.assessment.workers import executor_for
from rockspec.assessment.workload import check_workload
from rockspec.declaring.forms import FrozenMap
from rockspec.errors import located
from rockspec.files.cases import load
from rockspec.files.checkpoints import Checkpoints, Resuming
from rockspec.files.inputs import Inputs, read_inputs
from rockspec.model.analyses.remedies import RemedySearch
from rockspec.model.case import Case
from rockspec.model.pairings import chosen_systems, sound
from rockspec.report.frames import frame_of
from rockspec.report.page import render_summary
from rockspec.results.analyses.remedies import RemedyResult, Work, work_list
from rockspec.results.base import AnalysisResult
from rockspec.results.ranking import ranking
from rockspec.results.result import Result
from rockspec_solvers.numerics.batches import Threads, result_of

MOST_JOBS_AT_ONCE, JOBS_IN_LINE = 8, 32  # more stand in line, so that a long one does not hold up the rest
Report = Callable[[str, int, int], None]


def _solve_all(
    tasks: list[Task], leaders: Executor, executor_of: Callable[[Task], Executor], progress: Report | None
) -> dict[tuple[str, str], AnalysisResult]:
    """A few tasks are led at once, so that one's statistics overlap another's batches. The earliest one reports."""
    results: dict[tuple[str, str], AnalysisResult] = {}
    finished = 0

    def report(number: int, done: int, total: int) -> None:
        if progress is not None and number <= finished:
            label = f"{tasks[number].name}: {tasks[number].label}"
            if len(tasks) > MOST_JOBS_AT_ONCE:
                label += f" ({number + 1:,} of {len(tasks):,})"
            progress(label, done, total)

    def lead(number: int, task: Task) -> Sequence[AnalysisResult]:
        job = attrs.evolve(task.job, executor=executor_of(task), progress=partial(report, number))
        with located(task.place):
            return task.solver.run_at_sites(job)

    waiting = enumerate(tasks)
    started = deque[Future[Sequence[AnalysisResult]]]()
    for task in tasks:
        started.extend(leaders.submit(lead, *entry) for entry in islice(waiting, JOBS_IN_LINE - len(started)))
        for labels, part in zip(task.labels, result_of(started.popleft()), strict=True):
            results |= {(task.name, label): part for label in labels}
        finished += 1
    return results


def _analysed(
    case: Case, inputs: Inputs, shaking: Shaking, solve: Callable[[list[Task]], dict[tuple[str, str], AnalysisResult]]
) -> dict[str, Mapping[str, AnalysisResult]]:
    """By analysis and system. Searches for remedies come after the analyses whose verdicts they need."""
    labels = {name: chosen_systems(spec, inputs.systems, case.limit_states) for name, spec in case.analyses.items()}
    first = [name for name, analysis in case.analyses.items() if not analysis.follows_others]
    found = solve([task for name in first for task in tasks_of(case, inputs, shaking, name, labels[name])])
    results: dict[str, Mapping[str, AnalysisResult]] = {
        name: FrozenMap({label: found[name, label] for label in labels[name] if (name, label) in found})
        for name in case.analyses
    }

    def again(changed: Inputs, name: str, chosen: Sequence[str]) -> dict[str, AnalysisResult]:
        return {label: part for (_, label), part in solve(list(tasks_of(case, changed, shaking, name, chosen))).items()}

    for name, analysis in case.analyses.items():
        if isinstance(analysis, RemedySearch):
            results[name] = FrozenMap(find_remedies(case, inputs, analysis, labels[name], results, again))
    return results


def _work(case: Case, inputs: Inputs, results: Mapping[str, Mapping[str, AnalysisResult]]) -> Iterator[Work]:
    descriptions = {name: remedy.description for name, remedy in case.remedies.items()}
    for name, parts in results.items():
        yield from work_list(name, sound(parts, RemedyResult), inputs.notes, descriptions)


def run(
    case: Case | str | os.PathLike[str],
    *,
    workers: int | None = None,
    executor: Executor | DaskClient | None = None,
    progress: Report | None = None,
    resume: str | os.PathLike[str] | None = None,
) -> Result:
    """Run every analysis of a case, or of the case file at a path.

    Batches go to `executor` (a `concurrent.futures.Executor` or a Dask client), or else to `workers` threads, by
    default one a core; the numbers are the same either way. `progress` is called, from another thread, with a label,
    the batches done and their total. Finished batches are kept in the folder `resume` until the run ends, and an
    interrupted run of the same case goes on from them. If a cluster is lost, `BrokenExecutor` is raised.
    """
    if not isinstance(case, Case):
        case = load(case)
    with ExitStack() as batches:
        return run_keeping(batches, case, workers=workers, executor=executor, progress=progress, resume=resume)


def run_keeping(
    batches: ExitStack,
    case: Case,
    *,
    workers: int | None,
    executor: Executor | DaskClient | None,
    progress: Report | None,
    resume: str | os.PathLike[str] | None,
) -> Result:
    """As `run`, but the batches of a finished run stay until `batches` closes without an error."""
    inputs = read_inputs(case)
    with ExitStack() as unfinished, ExitStack() as stack, located(file=case.file_name):
        saved = None
        if resume is not None:
            owner = case.title if case.source is None else Path(case.source.path).name
            saved = unfinished.enter_context(Checkpoints(Path(resume), run_key(case, inputs), owner))
        if saved is not None and saved.found:
            logging.getLogger("rockspec").warning("Resuming from %d finished batches.", len(saved.found))
        pool, count = stack.enter_context(executor_for(executor, workers))
        # This thread only waits, so that it hears an interruption even while a kernel compiles. There are more leaders
        # than workers, since one that is busy with statistics gives the workers nothing to do.
        leaders = stack.enter_context(Threads(min(2 * count - 1, MOST_JOBS_AT_ONCE)))

        def executor_of(task: Task) -> Executor:
            if saved is not None and task.solver.resumes:
                return Resuming(pool, saved, task.name, task.label)
            return pool

        shaking = result_of(leaders.submit(shaking_of, case, inputs))

        def solve(tasks: list[Task]) -> dict[tuple[str, str], AnalysisResult]:
            result_of(leaders.submit(check_workload, tasks, count))
            return _solve_all(tasks, leaders, executor_of, progress)

        results = _analysed(case, inputs, shaking, solve)
        floors = result_of(leaders.submit(floors_of, inputs.systems, shaking))
        if saved is not None:
            saved.outlives_bad_input = True  # such as a full disk
            batches.push(unfinished.pop_all())

    as_given = {name: system for name, system in case.systems.items() if system != inputs.systems[name]}
    sources = {name: site.source for name, site in inputs.sites.items() if name not in case.systems}
    return Result(
        title=case.title,
        warnings=tuple(gathered(case, inputs.systems, results, (*inputs.suite.warnings, *shaking.warnings))),
        provenance=provenance_of(case, inputs, shaking),
        ground_motion=shaking.model.summary if shaking.model else None,
        ranking=ranking(results, sources) if sources else None,
        work_list=tuple(_work(case, inputs, results)) if sources and case.remedies else None,
        derived=tuple(derived_values(case, inputs, shaking)) or None,
        selection=shaking.selected.summary if shaking.selected else None,
        floors=floors,
        results=FrozenMap(results),
        case=case,
        motion_model=shaking.model.process.spec if case.ground_motion is None and shaking.model else case.ground_motion,
        systems=FrozenMap(inputs.systems | as_given),
        summarise=render_summary,
        tabulate=frame_of,
        find_spectra=spectra_to_show(inputs, shaking),
    )
