"""`rockspec check`."""

import time
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import Annotated
from xml.etree import ElementTree

import typer

from rockspec.cli import terminal
from rockspec.cli.options import Cases, Scheduler, Workers, option, running
from rockspec.cli.terminal import BAD_INPUT, CLUSTER_LOST, FAILED, STYLES, say
from rockspec.errors import InputError
from rockspec.files.output import check_writable, write_files
from rockspec.regression import NOTHING_TO_CHECK, Item, Outcome, examine

MOST_ALLOWED_LINES = 20


def _print(path: Path, outcome: Outcome) -> None:
    terminal.warn(f"{path}: {warning}" for warning in outcome.warnings)
    if outcome.expectations and outcome.expectations[0].message == NOTHING_TO_CHECK:
        say(("FAIL ", STYLES["fail"]), f"{path}: {NOTHING_TO_CHECK}")
        return
    moved = outcome.moved or []
    allowed = [item for item in moved if item.passed]
    for word, items in (("ok   ", outcome.expectations), ("moved", allowed[:MOST_ALLOWED_LINES]), ("", moved)):
        for item in items:
            if word or not item.passed:
                mark = (f"  {word}", "green") if item.passed else ("  FAIL ", STYLES["fail"])
                say(mark, f"{' ' * (word == 'moved')}{item.name}: {item.message}")
    for note in outcome.notes:
        say("  note ", note)
    met = sum(item.passed for item in outcome.expectations)
    parts = [f"{met} of {len(outcome.expectations)} expectations met"] if outcome.expectations else []
    if outcome.moved is not None:
        parts.append(
            f"{len(moved)} results moved, {len(moved) - len(allowed)} too far" if moved else "as in the baseline"
        )
    mark = ("FAIL ", STYLES["fail"]) if outcome.failures else ("PASS ", STYLES["pass"])
    say(mark, f"{path}: {'; '.join(parts) or 'baseline written'}")


def _junit_suite(path: Path, outcome: Outcome | Exception, seconds: float) -> ElementTree.Element:
    def clean(text: str) -> str:
        return "".join(letter for letter in text if letter.isprintable() or letter == "\n")

    if isinstance(outcome, Exception):
        items, fault = [Item("input" if isinstance(outcome, InputError) else "cluster", False, str(outcome))], "error"
    else:
        items, fault = list(outcome.expectations), "failure"
        if outcome.moved is not None:
            lines = [f"{item.name}: {item.message}" for item in outcome.moved if not item.passed]
            items.append(Item("baseline", not lines, "\n".join([*lines, *outcome.notes])))
    counts = {"tests": len(items), "failures": 0, "errors": 0} | {f"{fault}s": sum(not item.passed for item in items)}
    name = clean(path.as_posix())
    suite = ElementTree.Element("testsuite", {k: str(n) for k, n in counts.items()}, name=name, time=f"{seconds:.3f}")
    for item in items:
        case = ElementTree.SubElement(suite, "testcase", classname=name, name=clean(item.name))
        if not item.passed:
            message = clean(item.message)
            ElementTree.SubElement(case, fault, message=message.partition("\n")[0]).text = message
    return suite


def check(
    cases: Cases,
    update: Annotated[bool, typer.Option("--update", help="Write each case's baseline beside it.")] = False,
    junit: Annotated[Path | None, option("FILE", "Also write the outcome as JUnit XML.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Run cases and compare their results with what they expect, and with their baselines."""
    status, suites = 0, ElementTree.Element("testsuites", name="rockspec")
    with terminal.exit_on_bad_input():
        if junit is not None:
            check_writable(junit.parent)
        for path in cases:  # a bad case does not keep the others from their turn
            start = time.perf_counter()
            found: Outcome | Exception
            try:
                with running(workers, scheduler) as run:
                    found = examine(path, run, update=update)
                _print(path, found)
                status = max(status, FAILED if found.failures else 0)
            except InputError as error:
                terminal.report_faults(found := error)
                status = BAD_INPUT
            except BrokenExecutor as error:
                terminal.say(("error: ", "bold red"), f"{path}: {error}; the check stops here.", stderr=True)
                found, status = error, CLUSTER_LOST
            suites.append(_junit_suite(path, found, time.perf_counter() - start))
            if status == CLUSTER_LOST:
                break
        if junit is not None:
            ElementTree.indent(suites)
            write_files([(junit, ElementTree.tostring(suites, encoding="utf-8", xml_declaration=True))])
    raise typer.Exit(status)
