"""Tables of single histories. A column appears if any of the responses has it, whatever the kind of system."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rockspec.model.case import Case
from rockspec.report.cells import NOTHING, Cell, Table, show
from rockspec.results.analyses.time_history import TimeHistoryResult
from rockspec.units import figure

MOST_MOTION_ROWS = 6  # for each system; more motions are summed up
_PEAKS = {
    "Rotation": "peak_rotation",
    "Displacement": "peak_displacement",
    "Top": "top_displacement",
    "Dislocation": "dislocation",
}
_EVENTS = {
    "Velocity": "peak_velocity",
    "Uplift": "uplift_time",
    "Impacts": "impacts",
    "Fracture": "fracture_time",
    "Slides": "sliding_time",
    "Leaves floor": "flight_time",
    "Floor": "floor_acceleration",
    "Energy error": "energy_error",
}


def toppled(response: Any) -> bool:
    return bool(getattr(response, "toppled", False))


def _value(response: Any, key: str) -> Any:
    return None if key == "peak_rotation" and toppled(response) else getattr(response, key, None)


def _reached(response: Any) -> str:
    return ", ".join(name for name, reached in response.limit_states.items() if reached)


def _outcome(response: Any) -> Cell:
    if toppled(response):
        return Cell("topples", f"{getattr(response, 'collapse', '')} at {show(response.toppling_time)}".strip(), "fail")
    for key, words in (("sliding_time", "would slide"), ("flight_time", "would lift off")):
        if _value(response, key) is not None:
            return Cell(words, f"at {show(_value(response, key))}", "inconclusive")
    if not response.settled:
        return Cell("unsettled")
    if _value(response, "fracture_time") is not None:
        return Cell("anchors break", f"at {show(response.fracture_time)}")
    if hasattr(response, "uplift_time"):
        return Cell("stays down" if response.uplift_time is None else "rocks")
    standing = "stands" if hasattr(response, "toppled") else NOTHING
    return Cell("past a limit" if _reached(response) else "within limits" if response.limit_states else standing)


def response_table(title: str, parts: Mapping[str, TimeHistoryResult], *, full: bool) -> Table:
    """Every system under every motion."""
    runs: list[tuple[str, Any]] = [(system, response) for system, part in parts.items() for response in part.motions]

    def column(key: str) -> Callable[[Any], Cell]:
        return lambda run: Cell(str(value) if isinstance(value := _value(run, key), int) else show(value))

    columns = {
        "Motion": lambda run: Cell(run.name),
        "PGA": lambda run: Cell(show(run.pga), f"× {figure(run.scale)}" * full),
    }
    for heading, key in (_PEAKS | _EVENTS if full else _PEAKS).items():
        if any(_value(run, key) is not None for _, run in runs):
            columns[heading] = column(key)
    if full and any(getattr(run, "peak_demands", None) for _, run in runs):
        columns["Other peaks"] = lambda run: Cell(
            "; ".join(f"{name} {show(peak)}" for name, peak in getattr(run, "peak_demands", {}).items()) or NOTHING
        )
    columns["Outcome"] = _outcome
    if full and any(run.limit_states for _, run in runs):
        columns["Limits reached"] = lambda run: Cell(_reached(run) or NOTHING)
    rows = [[Cell(system), *(cell(run) for cell in columns.values())] for system, run in runs]
    return Table(title, ["System", *columns], rows, labels=2)


def history_tables(name: str, parts: Mapping[str, TimeHistoryResult], case: Case, *, wide: bool) -> Iterator[Table]:
    if all(len(part.motions) <= MOST_MOTION_ROWS for part in parts.values()):
        yield response_table(f"{name}: peak response", parts, full=False)
        return
    columns: dict[str, list[Any]] = {
        "Motions": [len(part.motions) for part in parts.values()],
        "Reach a limit": [
            sum(bool(_reached(run)) for run in part.motions) if case.limit_states else None for part in parts.values()
        ],
        "Topple": [
            sum(map(toppled, part.motions)) if hasattr(part.motions[0], "toppled") else None for part in parts.values()
        ],
    }
    for heading, key in _PEAKS.items():
        standing = ([_value(run, key) for run in part.motions if not toppled(run)] for part in parts.values())
        columns[f"Largest {heading.lower()}"] = [
            max((peak for peak in peaks if peak is not None), default=None) for peaks in standing
        ]
    columns = {heading: values for heading, values in columns.items() if any(value is not None for value in values)}
    rows = [
        [Cell(system), *(Cell(str(value) if isinstance(value, int) else show(value)) for value in values)]
        for system, *values in zip(parts, *columns.values(), strict=True)
    ]
    yield Table(f"{name}: all motions", ["System", *columns], rows, "Peaks are of the histories without collapse.")
