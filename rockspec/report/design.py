"""Tables of code checks, design searches and overturning spectra."""

from collections.abc import Iterator, Mapping
from typing import Any

from rockspec.model.case import Case
from rockspec.report.cells import NOTHING, Cell, Table, bare, show, verdict_cell, with_bounds
from rockspec.results.analyses.codes import CodeResult
from rockspec.results.analyses.design_search import SearchResult
from rockspec.results.analyses.overturning import OverturningResult
from rockspec.results.result import Result
from rockspec.units import figure, is_quantity, shown

CODE_NAMES = {"asce7_16": "ASCE 7-16", "eurocode8": "EN 1998-1"}


def code_tables(name: str, parts: Mapping[str, CodeResult], case: Case, *, wide: bool) -> Iterator[Table]:
    rows = [
        [
            Cell(system),
            *(Cell(show(v)) for v in (p.horizontal_force, p.anchor_tension, p.utilisation)),
            verdict_cell(p.verdict),
        ]
        for system, p in parts.items()
    ]
    title = f"{name}: {CODE_NAMES[case.analyses[name].kind]}"
    yield Table(title, ["System", "Force", "Anchor tension", "Utilisation", "Verdict"], rows)


def calculations(parts: Mapping[str, CodeResult]) -> Iterator[Table]:
    for system, part in list(parts.items())[:30]:
        rows = [
            [
                Cell(step.what, step.clause),
                Cell(step.formula, step.numbers),
                Cell(shown(step.result, 4) if is_quantity(step.result) else figure(step.result, 4)),
            ]
            for step in part.steps
        ]
        caption = "h is the height of the centre of mass, e its offset, and b the width of the base."
        yield Table(
            f"{system}: {CODE_NAMES[part.kind]}", ["Step and clause", "Formula and numbers", "Result"], rows, caption, 2
        )


def side_by_side(result: Result) -> Iterator[Table]:
    """The codes' verdicts beside those from the risk, if the case has both."""
    codes: dict[str, dict[str, Any]] = {}
    risks: dict[str, dict[str, Any]] = {}
    for name, parts in result.results.items():
        for system, part in parts.items():
            if isinstance(part, CodeResult):
                codes.setdefault(f"{CODE_NAMES[part.kind]} ({name})", {})[system] = part.verdict
            for label, state in getattr(part, "limit_states", {}).items():
                if state.verdict is not None:
                    risks.setdefault(f"{label} ({name})", {})[system] = state.verdict
    if codes and risks:
        columns = codes | risks
        systems = [name for name in result.systems if any(name in column for column in codes.values())]
        rows = [[Cell(name), *(verdict_cell(column.get(name)) for column in columns.values())] for name in systems]
        caption = "A code checks one static force. The risk counts all shaking, and lets a block rock."
        yield Table("Code and risk", ["System", *columns], rows, caption)


def search_tables(name: str, parts: Mapping[str, SearchResult], case: Case, *, wide: bool) -> Iterator[Table]:
    keys = next(iter(parts.values())).keys
    if len(keys) == 1:
        rows = [
            [Cell(system), Cell(show(part.least_value)), Cell(show(part.least_value_bounds.lower))]
            for system, part in parts.items()
        ]
        yield Table(f"{name}: {keys[0]}", ["System", "Meets the target from", "Largest that fails"], rows)
        return
    verdicts = ("pass", "inconclusive", "fail")
    counts = [[sum(one.verdict == verdict for one in part.designs) for verdict in verdicts] for part in parts.values()]
    rows = [[Cell(system), *(Cell(str(count)) for count in row)] for system, row in zip(parts, counts, strict=True)]
    yield Table(f"{name}: designs over {' and '.join(keys)}", ["System", *map(str.capitalize, verdicts)], rows)


def design_table(system: str, part: SearchResult) -> Table:
    rows = [
        [
            *(Cell(show(value)) for value in one.values),
            *(with_bounds(risk.annual_rate, risk.annual_rate_bounds, bare) for risk in one.limit_states.values()),
            verdict_cell(one.verdict),
        ]
        for one in part.designs
    ]
    return Table(f"{system}: rates a year", [*part.keys, *part.designs[0].limit_states, "Verdict"], rows)


def overturning_tables(name: str, parts: Mapping[str, OverturningResult], case: Case, *, wide: bool) -> Iterator[Table]:
    rows = [
        [
            Cell(system),
            Cell(f"{point.frequency_ratio:.3g}"),
            *(Cell(show(value)) for value in (point.period, point.with_impact, point.without_impact)),
        ]
        for system, part in parts.items()
        for point in part.points[:: -max(len(part.points) // 5, 1)][::-1]
    ]
    caption = f"{NOTHING} means that no pulse in the range does."
    yield Table(
        f"{name}: weakest pulses that topple", ["System", "ω / p", "Period", "With impact", "Without"], rows, caption
    )
