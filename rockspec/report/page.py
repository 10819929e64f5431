"""The report: one HTML file that needs nothing else."""

import re
from typing import Any

import attrs
from jinja2 import Environment, PackageLoader, StrictUndefined

from rockspec.declaring.forms import Table as TableForm
from rockspec.declaring.paths import paths_relative_to
from rockspec.errors import listing
from rockspec.files.cases import folder_of
from rockspec.files.converter import unstructure
from rockspec.model.case import Case
from rockspec.model.systems.base import SYSTEMS
from rockspec.report import inventory, reliability_sections, risk_figures
from rockspec.report.cells import Cell, Table, show
from rockspec.report.drawings import drawings
from rockspec.report.plotting import picture, styled
from rockspec.report.sections import SECTIONS, animations, comparisons
from rockspec.report.summary import MOST_RANKED, findings, summary_tables
from rockspec.results.result import Result

_templates = Environment(
    loader=PackageLoader("rockspec.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def _written(value: Any) -> str:
    if isinstance(value, dict):
        shown = {name: item for name, item in value.items() if name not in ("acceleration", "across", "vertical")}
        return ", ".join(f"{name} {_written(item)}".removeprefix("kind ") for name, item in shown.items())
    if isinstance(value, list) and value and isinstance(value[0], list):
        return f"{len(value)} by {len(value[0])}"
    if isinstance(value, list):
        quantities = [re.fullmatch(r"([\d.e+-]+) (\S+)", str(item)) for item in value]
        if all(quantities) and len(units := {match[2] for match in quantities if match}) == 1:
            return f"{listing((match[1] for match in quantities if match), 60)} {units.pop()}"
        return listing((f"({_written(item)})" if isinstance(item, dict) else _written(item) for item in value), 60)
    return (
        str(value).lower() if isinstance(value, bool) else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def _system_rows(name: str, table: dict[str, Any], result: Result) -> list[tuple[str, str, bool]]:
    """Key, value, and whether it is derived."""
    table = {key: value for key, value in table.items() if key != "joints"} | table.get("joints", {})
    support = dict(table.get("support", {}))
    given = {key: value for key, value in table.items() if key != "support"}
    if support:
        given |= {"support": support.pop("kind")} | support
    properties = next(
        filter(None, (getattr(parts.get(name), "properties", None) for parts in result.results.values())), None
    )
    derived = {} if properties is None else attrs.asdict(properties, recurse=False)
    if (other := derived.pop("stronger_side", None)) is not None:
        derived["other_side_lifts_at"] = other.uplift_acceleration
    return [
        *((key, _written(value), False) for key, value in given.items()),
        *(
            (key, str(value) if isinstance(value, int) else show(value), True)
            for key, value in derived.items()
            if value is not None and key not in given
        ),
    ]


def _motion_table(result: Result) -> Table:
    rows = [
        [
            Cell(motion.name),
            Cell(motion.source, "; ".join(motion.processing)),
            *map(
                Cell, (f"{motion.samples:,}", f"{motion.time_step.magnitude:.4g} s", show(motion.pga), show(motion.pgv))
            ),
        ]
        for motion in result.provenance.motions
    ]
    return Table("Motions, before scaling", ["Name", "Source", "Samples", "Step", "PGA", "PGV"], rows, labels=2)


def _sections(result: Result) -> dict[str, Any]:
    """The parts of the page that hold figures."""
    analyses, shown = result.case.analyses, inventory.detailed(result)
    overview = [
        picture(risk_figures.ranked(rows), f"{title}: the items in order, with their bounds.")
        for title, rows in inventory.ranked_groups(result).items()
        if rows[0].annual_rate is not None
    ]
    return {
        "comparisons": overview or [figure for parts in shown.results.values() for figure in comparisons(parts)],
        "ground_motion": list(reliability_sections.ground_motion(shown)),
        "over_time": list(reliability_sections.over_time(shown)),
        "sections": {
            name: [*animations(parts, result.systems), *SECTIONS[analyses[name].kind](parts)]
            for name, parts in shown.results.items()
        },
    }


def figures_of(result: Result) -> dict[str, Any]:
    with styled():
        parts = _sections(result)
    groups = {f"analyses.{name}": items for name, items in parts.pop("sections").items()}
    drawn = {
        name: [item.figure for item in items if getattr(item, "figure", None)]
        for name, items in (parts | groups).items()
    }
    return {f"{name}.{number}": figure for name, found in drawn.items() for number, figure in enumerate(found)}


def render_summary(result: Result) -> str:
    return _templates.get_template("summary.html").render(result=result, summary=summary_tables(result, wide=True))


def render(result: Result) -> str:
    case, shown = result.case, inventory.detailed(result)
    with paths_relative_to(folder_of(case)):
        given = unstructure(TableForm(Case), case)
        tables = {name: unstructure(SYSTEMS, system) for name, system in shown.systems.items()}
    inputs = {name: given[name] for name in ("inventory", "ground_motion", "hazard") if name in given}
    inputs |= {
        f"{group}.{name}": table
        for group in ("limit_states", "analyses")
        for name, table in given.get(group, {}).items()
    }
    sketches, one_scale = drawings(shown.systems)
    kinds = {getattr(system, "support", system).kind for system in result.systems.values()}
    with styled():
        return _templates.get_template("report.html").render(
            result=result,
            findings=findings(result),
            summary=summary_tables(result, wide=True),
            systems={name: (sketches[name], _system_rows(name, table, result)) for name, table in tables.items()},
            left_out=len(result.systems) - len(shown.systems),
            one_scale=one_scale,
            inputs={name: [(key, _written(value)) for key, value in table.items()] for name, table in inputs.items()},
            kinds=kinds | {spec.kind for spec in (*case.analyses.values(), case.ground_motion) if spec is not None},
            rankings=[table for table in inventory.ranked_tables(result) if len(table.rows) > MOST_RANKED],
            motions=_motion_table(result),
            **_sections(result),
        )
