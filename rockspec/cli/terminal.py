"""What the commands print. Results go to standard output; progress, warnings and errors to standard error."""

import logging
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import typer
from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table as RichTable
from rich.text import Text

from rockspec.errors import InputError
from rockspec.report.cells import Table

FAILED, BAD_INPUT, CLUSTER_LOST = 1, 2, 3
MOST_FAULTS = 100
STYLES = {"pass": "bold green", "fail": "bold red", "inconclusive": "bold yellow"}


def console(*, stderr: bool = False) -> Console:
    """Users' text is never read as markup, and output to a file is not squeezed into a screen's width."""
    stream = sys.stderr if stderr else sys.stdout
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=None if stream.isatty() else 200)


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def say(*parts: str | tuple[str, str], stderr: bool = False) -> None:
    """One line, from plain strings and pairs of text and style."""
    styled = [(part, "") if isinstance(part, str) else part for part in parts]
    console(stderr=stderr).print(Text.assemble(*((printable(text), style) for text, style in styled)), soft_wrap=True)


def say_indented(text: str, *, lead: str = "    ", style: str = "") -> None:
    """Wrapped to the screen's width."""
    width = min(console().width, 120) if sys.stdout.isatty() else sys.maxsize
    for line in textwrap.wrap(text, width, initial_indent=lead, subsequent_indent=" " * len(lead)):
        say((line, style))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(("warning: ", "yellow"), warning, stderr=True)


def report_faults(error: InputError) -> None:
    for fault in error.faults[:MOST_FAULTS]:
        say(("error: ", "bold red"), str(fault), stderr=True)
    if len(error.faults) > MOST_FAULTS:
        say(f"and {len(error.faults) - MOST_FAULTS} more", stderr=True)


@contextmanager
def exit_on_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        report_faults(error)
        raise typer.Exit(BAD_INPUT) from None


class Notices(logging.Handler):
    """Prints what the library logs, above any progress bar."""

    def emit(self, record: logging.LogRecord) -> None:
        say((record.getMessage(), "dim"), stderr=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    screen = console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=screen, transient=True, disable=not screen.is_terminal, redirect_stdout=False
    ) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda label, done, total: bar.update(task, description=printable(label), completed=done, total=total)


def print_table(view: Table) -> None:
    table = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, column in enumerate(view.columns):
        table.add_column(Text(column), justify="left" if index < view.labels else "right", overflow="fold")
    for row in view.rows:
        table.add_row(
            *(
                Text.assemble(
                    (printable(cell.text), STYLES.get(cell.verdict, "")), (cell.note and f"\n{cell.note}", "dim")
                )
                for cell in row
            )
        )
    say()
    say((view.title, "bold"))
    console().print(table)
    if view.caption:
        say((view.caption, "dim"))
