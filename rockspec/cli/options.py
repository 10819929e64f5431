"""What the options that several commands share do."""

import gc
import io
import logging
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rockspec.cli import terminal
from rockspec.cli.interrupts import stop_at_once
from rockspec.cli.starting import Meanwhile, load_drawing
from rockspec.errors import InputError, located
from rockspec.files.output import write_files
from rockspec.model.case import Case
from rockspec.model.motions.records import FemaP695, Records
from rockspec.report.plotting import short
from rockspec.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_FORMATS = (".png", ".svg", ".pdf")


def _nothing() -> None:
    pass


@contextmanager
def running(
    workers: int | None,
    scheduler: str | None,
    *,
    resume: Path | None = None,
    batches: ExitStack | None = None,
    will_draw: bool = False,
) -> Iterator[Callable[[Case], Result]]:
    """`rockspec.run` with these options. The batches in `resume` stay until `batches` closes without an error."""
    from rockspec.assessment.clusters import connected  # numba is slow to import
    from rockspec.assessment.running import run_keeping
    from rockspec.assessment.workers import worker_count
    from rockspec.cli.first_run import SmallKernels, while_compiling

    gc.freeze()  # collections need not look at the modules again
    with ExitStack() as stack:
        show = stack.enter_context(terminal.progress_bar())
        # Drawing is loaded only after the inputs: a reader may import matplotlib too, and two threads could clash.
        drawing, small_kernels = Meanwhile(load_drawing if will_draw else _nothing), SmallKernels()
        stack.callback(small_kernels.stop)

        def progress(label: str, done: int, total: int) -> None:
            drawing.start()
            show(label, done, total)

        def run_case(case: Case) -> Result:
            has_records = case.site is not None or isinstance(case.ground_motion, Records | FemaP695)
            helps = has_records and worker_count(workers) > 1
            with while_compiling(begins=small_kernels.start if helps else _nothing, translates=drawing.start):
                return run_keeping(
                    batches or stack, case, workers=workers, executor=client, progress=progress, resume=resume
                )

        client = None
        if scheduler is not None:
            with located("--scheduler"):
                if workers is not None:
                    raise InputError("the cluster has its own workers; leave out --workers")
                client = stack.enter_context(connected(scheduler))
            for name in ("distributed", "distributed.client", "tornado.application", "asyncio"):
                logging.getLogger(name).setLevel(logging.CRITICAL)  # they answer a lost scheduler with tracebacks
        try:
            yield run_case
        except KeyboardInterrupt:
            stack.close()
            stop_at_once()
        finally:
            drawing.wait()


def in_unit(unit: str, text: str | None) -> str | None:
    """On the command line a bare number is in the unit that the option's help names."""
    return f"{text} {unit}" if text is not None and re.fullmatch(r"\s*[-+\d.,eE]+\s*", text) else text


def check_picture(path: Path | None) -> None:
    if path is not None and path.suffix.lower() not in PICTURE_FORMATS:
        raise InputError(f"the file's name must end in one of {', '.join(PICTURE_FORMATS)}", "--plot")


def save_picture(draw: Callable[[], "Figure"], title: str, path: Path) -> None:
    from rockspec.report.style import styled  # matplotlib is slow to import

    buffer = io.BytesIO()
    with styled():
        figure = draw()
        figure.suptitle(short(title, 80))
        figure.savefig(buffer, format=path.suffix[1:].lower(), dpi=130)
    write_files([(path, buffer.getvalue())])
    terminal.say(f"Wrote {path}", stderr=True)
