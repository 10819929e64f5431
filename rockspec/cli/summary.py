"""What `rockspec run` prints. The conclusions come last, where they stay in view."""

from rockspec.cli import terminal
from rockspec.cli.terminal import STYLES, say
from rockspec.display import reworded
from rockspec.report.conclusions import MOST_SINGLE, Conclusion, Verdicts
from rockspec.report.document import MOST_IN_MATRIX
from rockspec.report.site import derived_table
from rockspec.report.summary import summary_tables
from rockspec.results.result import Result

WIDE = 120  # columns


def _print_conclusion(conclusion: Conclusion, verdicts: Verdicts) -> None:
    say((conclusion.verdict, STYLES.get(conclusion.verdict, "bold")), (f": {conclusion.names}", "bold"))
    say(f"  {conclusion.words}")
    system = conclusion.systems[0]
    for entry in verdicts.entries.get(system, ()) if len(conclusion.systems) == 1 else ():
        if entry is not verdicts.governing(system):
            decided = entry.decided
            words = reworded(f"{decided.reason} {decided.next_step or ''}")
            say(
                f"  {entry.subject}: ",
                (f"{decided.verdict}", STYLES[decided.verdict or "pass"]),
                f". {words}",
                indent=4,
            )
    if conclusion.next_step:
        say(("  Next: ", "bold"), conclusion.next_step, indent=8)


def print_summary(result: Result) -> None:
    if result.title:
        say((result.title, "bold"))
    verdicts = Verdicts(result)
    tables = [*derived_table(result), *summary_tables(result, wide=terminal.console().width >= WIDE)]
    if any(len(entries) > 1 for entries in verdicts.entries.values()):
        tables.append(verdicts.matrix(MOST_IN_MATRIX))
    for table in tables:
        terminal.print_table(table)
    if assumptions := verdicts.assumptions():
        say()
        say(("These verdicts assume", "bold"))
        for assumption in assumptions:
            say((f"- {assumption}", "dim"))
    if len(verdicts.entries) > MOST_SINGLE:
        say()
        say((verdicts.tally(), "bold"))
    for conclusion in verdicts.conclusions():
        say()
        _print_conclusion(conclusion, verdicts)
    say()
