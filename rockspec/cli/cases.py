"""The commands that take case files."""

import gc
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import typer

import rockspec
from rockspec.cli import terminal
from rockspec.cli.interrupts import stop_at_once
from rockspec.cli.options import running
from rockspec.cli.sharing import render_shared
from rockspec.cli.summary import print_summary
from rockspec.cli.terminal import BAD_INPUT, CLUSTER_LOST, say
from rockspec.declaring.forms import to_choice
from rockspec.errors import InputError, located
from rockspec.files.examples import write_example
from rockspec.files.inputs import read_inputs
from rockspec.files.naming import folder_for
from rockspec.files.output import check_writable, write_files
from rockspec.files.records.writing import WRITERS, apart
from rockspec.model.slips import slips_of
from rockspec.report.conclusions import warnings_of
from rockspec.report.document import Document
from rockspec.report.pdf import check_available
from rockspec.report.saving import write_result
from rockspec.report.showing import in_its_units


def _page_maker(workers: int | None, pdf: bool) -> Callable[[Document], str]:
    """The PDF uses the figures as the page has laid them out, so it needs them all in this process."""
    from rockspec.assessment.workers import worker_count  # numba is slow to import

    return partial(render_shared, workers=1 if pdf else worker_count(workers))


def run(
    case: Path,
    *,
    out: Path | None,
    as_json: bool,
    no_report: bool,
    pdf: bool,
    workers: int | None,
    scheduler: str | None,
) -> None:
    folder = out or folder_for(case, Path("results"))
    with terminal.exit_on_bad_input():
        loaded = rockspec.load(case)
        check_writable(folder)
        if pdf:
            check_available()
        resume, batches = folder / ".batches", ExitStack()
        try:
            with running(
                workers, scheduler, resume=resume, batches=batches, will_draw=pdf or not no_report
            ) as run_case:
                result = run_case(loaded)
        except BrokenExecutor as error:
            kept = " The finished batches are kept: run the command again to go on." if resume.is_dir() else ""
            terminal.report_error(f"{error}.{kept}")
            raise typer.Exit(CLUSTER_LOST) from None
        gc.freeze()  # the command ends soon, and a collection after compiling takes most of a second
        try:  # files first: a closed pipe must not cost them, nor a full disk the summary
            with batches:
                to_html = None if no_report else _page_maker(workers, pdf)
                written = write_result(result, folder, to_html=to_html, pdf=pdf)
        except KeyboardInterrupt:
            stop_at_once()
        finally:
            with in_its_units(result):
                if as_json:
                    sys.stdout.write(result.to_json())
                else:
                    print_summary(result)
                terminal.warn_of_the_worst(warnings_of(result))
    say(f"Wrote {written[0]} and {len(written) - 1} more files", stderr=as_json)


def validate(cases: list[Path]) -> None:
    status = 0
    for path in cases:  # a bad case does not keep the others from their turn
        try:
            case = rockspec.load(path)
            inputs = read_inputs(case)
            terminal.warn(f"{path}: {warning}" for warning in (*inputs.suite.warnings, *slips_of(case, inputs.systems)))
            say(("valid ", "green"), str(path))
        except InputError as error:
            terminal.report_faults(error)
            status = BAD_INPUT
    raise typer.Exit(status)


def init(example: str) -> None:
    with terminal.exit_on_bad_input():
        path = write_example(example, Path())
    say(f"Wrote {path}. Next: rockspec run {path}")


def sample(case: Path, *, count: int, seed: int, file_format: str, out: Path | None) -> None:
    folder = out or folder_for(case, Path("samples"))
    with terminal.exit_on_bad_input():
        loaded = rockspec.load(case)
        with located("--format"):
            ending = to_choice(file_format, tuple(WRITERS))
        check_writable(folder)
        with located(file=case):
            model = loaded.ground_motion or (loaded.site and loaded.site.synthetic())
            motions = rockspec.sample(model, count, seed=seed)  # type: ignore[arg-type]
        files = [
            (folder / f"seed{seed}-{number:04}{mark}.{ending}", part)
            for number, motion in enumerate(motions, 1)
            for mark, part in apart(motion).items()
        ]
        write_files((path, WRITERS[ending](motion)) for path, motion in files)
    say(f"Wrote {count} motions to {folder}")
