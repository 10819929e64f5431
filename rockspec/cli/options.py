"""Options that several commands share."""

import io
import logging
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rockspec.cli import terminal
from rockspec.errors import InputError, located
from rockspec.files.output import write_files
from rockspec.model.case import Case
from rockspec.report.plotting import short
from rockspec.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INTERRUPTED = 130
PICTURE_FORMATS = (".png", ".svg", ".pdf")


def option(metavar: str, text: str) -> object:
    return typer.Option(metavar=metavar, help=text, show_default=False)


Cases = Annotated[list[Path], typer.Argument(metavar="CASE...", help="Case files.", readable=False, show_default=False)]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N", help="Threads to use; one a core by default.")]
Scheduler = Annotated[str | None, option("ADDRESS", "Run on the Dask cluster of this scheduler.")]
Unit = Annotated[str | None, option("U", "Unit of a file that states none, such as g or cm/s^2.")]
TimeStep = Annotated[str | None, option("DT", "Time step of a file without times, in s.")]


@contextmanager
def running(
    workers: int | None, scheduler: str | None, resume: Path | None = None
) -> Iterator[Callable[[Case], Result]]:
    """`rockspec.run` with these options."""
    from rockspec.assessment import run  # numba is slow to import
    from rockspec.assessment.clusters import connected

    with ExitStack() as stack:
        progress = stack.enter_context(terminal.progress_bar())
        client = None
        if scheduler is not None:
            with located("--scheduler"):
                if workers is not None:
                    raise InputError("the cluster has its own workers; leave out --workers")
                client = stack.enter_context(connected(scheduler))
            for name in ("distributed", "distributed.client", "tornado.application", "asyncio"):
                logging.getLogger(name).setLevel(logging.CRITICAL)  # they answer a lost scheduler with tracebacks
        try:
            yield partial(run, workers=workers, executor=client, progress=progress, resume=resume)
        except KeyboardInterrupt:
            stack.close()
            terminal.say("Interrupted.", stderr=True)
            sys.stdout.flush()
            os._exit(INTERRUPTED)  # an ordinary exit would wait for any thread that is compiling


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
