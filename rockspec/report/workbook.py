"""`results.xlsx`: the conclusions and the tables, in the case's units and rounded."""

import re
from collections.abc import Iterator
from functools import cache

from rockspec.display import engineers, in_us_units, reworded
from rockspec.files.spreadsheets import Row, headings_of
from rockspec.files.xlsx import Worksheet, to_xlsx
from rockspec.report.base import CsvTables, reports_of
from rockspec.report.cells import capital
from rockspec.report.conclusions import Verdicts, warnings_of
from rockspec.report.document import UNTITLED, facts_of
from rockspec.results.figures import probability_within
from rockspec.results.result import Result
from rockspec.units import Quantity, value_in

DIGITS = 3
MOST_ROWS = 20_000  # of a table; a longer one is left to its CSV file
_SYMBOLS = {"1", "2", "3", "4", "m", "km", "s", "kg", "N", "Pa", "J", "Hz", "rad", "year"}
_EXACT = ("cost", "cumulative_cost")


def _rounded(value: float, digits: int = DIGITS) -> float:
    return float(f"{value:.{digits}g}")


def _is_unit(text: str) -> bool:
    return all(symbol in _SYMBOLS for symbol in re.split(r"[*/^]+", text))


@cache
def _column(heading: str, customary: bool) -> tuple[str, float]:
    """In words and in engineers' units, and the factor on its values. `customary` keeps the cache apart."""
    if heading.startswith("notes."):
        return heading.removeprefix("notes."), 1.0
    name, _, unit = heading.removesuffix("]").rpartition(" [")
    if not (name and heading.endswith("]") and _is_unit(unit)):  # a limit state's name may have brackets too
        name, unit = heading, ""
    words = capital(name.replace("_bounds.", ", ").replace("_", " ").replace(".", ": "))
    words += " bound" if "_bounds." in name else ""
    if "lifetime_probability" in name:
        return f"{words.replace('Lifetime probability', 'Probability in the design life')} (%)", 100.0
    if not unit:
        return words, 1.0
    factor, label = engineers(Quantity(1.0, unit))
    return f"{words} ({label.replace('/year', 'per year')})", float(factor)


def _sheet(name: str, rows: list[Row]) -> Worksheet:
    """Without the columns that are empty."""
    headings = [heading for heading in headings_of(rows) if any(row.get(heading) is not None for row in rows)]
    columns = {heading: _column(heading, in_us_units()) for heading in headings}

    def shown(heading: str, value: object) -> object:
        if isinstance(value, float) and heading not in _EXACT:
            rounded = _rounded(value * columns[heading][1])
            return _rounded(value, 6) if heading.endswith("utilisation") and rounded == 1 else rounded
        return reworded(value) if isinstance(value, str) and heading in ("reason", "next_step") else value

    cells = [[shown(heading, row.get(heading)) for heading in headings] for row in rows]
    return Worksheet(capital(name.replace("_", " "))[:31], [words for words, _ in columns.values()], cells)


def _summary(result: Result, verdicts: Verdicts) -> Worksheet:
    rows: list[list[object]] = [[name, value] for name, value in facts_of(result).items()]
    rows.append(["Software", f"rockspec {result.provenance.version}, case {result.provenance.case_sha256[:12]}"])
    rows += [["Assumed", line.replace("`", "")] for line in verdicts.assumptions()]
    rows += [["Warning", line] for line in warnings_of(result)]
    return Worksheet("About", ["Title", result.title or UNTITLED], rows)


def _conclusions(verdicts: Verdicts) -> Worksheet:
    subjects = list(dict.fromkeys(entry.subject for entries in verdicts.entries.values() for entry in entries))
    rows = []
    for one in verdicts.of_each():
        (system,) = one.systems
        own = {entry.subject: entry.decided.verdict for entry in verdicts.entries.get(system, ())}
        rows.append([system, one.verdict, one.words, one.next_step, *map(own.get, subjects)])
    return Worksheet("Conclusions", ["System", "Verdict", "Conclusion", "Next step", *subjects], rows)


def _probabilities(result: Result) -> Iterator[Row]:
    """Over the design life, also where the counts fix no curve."""
    for report in reports_of(result):
        for system, part in report.parts.items():
            for name, standing in part.standings().items():
                if standing.annual_rate is None or standing.annual_rate_bounds is None or standing.design_life is None:
                    continue
                years, ends = value_in(standing.design_life, "year"), standing.annual_rate_bounds
                target = result.case.limit_states[name].target_rate()
                rates = {"": standing.annual_rate, "_bounds.lower": ends.lower, "_bounds.upper": ends.upper}
                row = report.place(system) | {
                    "limit_state": name,
                    "verdict": standing.decided.verdict,
                    "design_life [year]": years,
                }
                row |= {f"lifetime_probability{end}": _within(years, rate) for end, rate in rates.items()}
                row["accepted_probability (%)"] = None if target is None else 100 * probability_within(years, target)
                yield row | {
                    f"annual_rate{end} [1/year]": None if rate is None else float(rate.magnitude)
                    for end, rate in rates.items()
                }


def _within(years: float, rate: Quantity | None) -> float | None:
    return None if rate is None else probability_within(years, rate.magnitude)


def workbook(result: Result, tables: CsvTables) -> bytes:
    verdicts = Verdicts(result)
    sheets = [_conclusions(verdicts)]
    for name, rows in ({"probabilities": list(_probabilities(result))} | tables).items():
        if 0 < len(rows) <= MOST_ROWS:
            sheets.append(_sheet(name, rows))
    return to_xlsx([*sheets, _summary(result, verdicts)])
