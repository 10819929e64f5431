"""A result as files: JSON, and CSV tables in SI with the unit in each heading."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from rockspec.declaring.encoding import encode, is_encoded_quantity
from rockspec.files.fragility_models import nrml_models, pelicun_rows
from rockspec.files.output import write_files
from rockspec.files.spreadsheets import Row, slug, to_csv
from rockspec.model.limit_states import DEMANDS, demand_unit
from rockspec.results.analyses.codes import CodeResult
from rockspec.results.analyses.design_search import SearchResult
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.analyses.overturning import OverturningResult
from rockspec.results.analyses.scenarios import ScenariosResult
from rockspec.results.analyses.time_history import TimeHistoryResult
from rockspec.results.result import Result
from rockspec.units import is_quantity, unit_text

MANIFEST = ".rockspec-files"  # what the last run wrote, so that the next leaves none of it behind


def _scalars(data: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in data.items():
        if is_encoded_quantity(value):
            if not isinstance(value["value"], list):
                yield f"{prefix}{name} [{value['unit']}]", value["value"]
        elif isinstance(value, dict):
            yield from _scalars(value, f"{prefix}{name}.")
        elif not isinstance(value, list):
            yield prefix + name, value


def arrays_csv(arrays: Any) -> str:
    """The fields of `arrays` as columns."""
    columns = {name: value for name, value in attrs.asdict(arrays, recurse=False).items() if value is not None}
    columns.pop("impact_times", None)
    columns |= {f"demand {slug(name)} {at}": v for at, (name, v) in enumerate(columns.pop("demands", {}).items(), 1)}
    heading = ",".join(f"{name} [{unit_text(v.units)}]" if is_quantity(v) else name for name, v in columns.items())
    values = np.column_stack([getattr(v, "magnitude", v) for v in columns.values()]) + 0.0  # no negative zeros
    line = ",".join(["%.9g"] * len(columns)) + "\r\n"
    return heading + "\r\n" + (line * len(values)) % tuple(values.ravel().tolist())


def _fragility_rows(where: Row, part: IncrementalResult, tables: dict[str, list[Row]]) -> None:
    level = f"level [{unit_text(part.levels.units)}]"
    for name, state in part.limit_states.items():
        key = where | {"limit_state": name, "intensity": part.intensity}
        tables["risk"].append(key | dict(_scalars(encode(state))))
        ends = state.fraction_bounds
        for value, count, lower, upper in zip(
            part.levels.magnitude, state.counts, ends.lower or (), ends.upper or (), strict=True
        ):
            fractions = {"fraction": count / part.motion_count, "fraction_lower": lower, "fraction_upper": upper}
            tables["counts"].append(
                key | {level: float(value), "count": count, "motions": part.motion_count} | fractions
            )


def _fragility_files(stem: str, analysis: Any, parts: Any) -> Iterator[tuple[str, str]]:
    if analysis.kind == "incremental" and (rows := pelicun_rows(parts, analysis.measure)):
        yield f"{stem}-pelicun.csv", to_csv(rows)
        yield from ((f"{stem}-{system}.xml", text) for system, text in nrml_models(parts, analysis.measure))


def _design_rows(where: Row, part: CodeResult | SearchResult | OverturningResult, tables: dict[str, list[Row]]) -> None:
    if isinstance(part, CodeResult):
        tables["codes"].append(where | dict(_scalars(encode(part))))
    elif isinstance(part, OverturningResult):
        tables["overturning"] += [where | dict(_scalars(encode(point))) for point in part.points]
    else:
        for design in part.designs:
            values = encode(dict(zip(part.keys, design.values, strict=True)))
            tables["designs"].append(where | dict(_scalars(values | encode(design))))


def _scenario_rows(where: Row, part: ScenariosResult, tables: dict[str, list[Row]]) -> None:
    tables["scenarios"] += [where | dict(_scalars(encode(scenario))) for scenario in part.scenarios]
    for measure, stripes in part.stripes.items():
        tables["stripes"] += [where | {"intensity": measure} | dict(_scalars(encode(stripe))) for stripe in stripes]
    tables["risk"] += [where | {"limit_state": n} | dict(_scalars(encode(s))) for n, s in part.limit_states.items()]


def _cloud_csv(part: ScenariosResult) -> str:
    """A row for each motion. After a collapse its demands are empty."""
    cloud = part.cloud
    columns: dict[str, Any] = {
        "magnitude": [part.scenarios[index].magnitude for index in cloud.scenario],
        "distance [m]": [part.scenarios[index].distance.magnitude for index in cloud.scenario],
        "pga [m/s^2]": cloud.pga.tolist(),
        "pgv [m/s]": cloud.pgv.tolist(),
        "pulse_period [s]": cloud.pulse_period.tolist(),
    }
    for name, sizes in cloud.demands.items():
        if name in DEMANDS and DEMANDS[name] is None:
            columns[name] = (sizes > 0).tolist()
        else:
            unit = demand_unit(name)
            columns[f"{name} [{unit}]" if unit else name] = [
                None if np.isinf(size) else size for size in sizes.tolist()
            ]
    return to_csv([dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)])


def _reliability_files(where: Row, part: Any, tables: dict[str, list[Row]]) -> Iterator[tuple[str, str]]:
    """A row for each limit state and each demand, and a file for its curve over time."""
    groups = (("reliability", "limit_state", part.limit_states), ("demands", "demand", getattr(part, "demands", {})))
    for table, label, entries in groups:
        for name, entry in entries.items():
            file = f"{table}/{len(tables[table]) + 1:03}-{slug(*where.values(), name)}.csv"
            tables[table].append(where | {label: name} | dict(_scalars(encode(entry))) | {"curve": file})
            yield file, arrays_csv(entry.over_time)


def result_files(result: Result) -> Iterator[tuple[str, str]]:
    """Names and contents, one at a time."""
    yield "result.json", result.to_json()
    tables: dict[str, list[Row]] = defaultdict(list)
    tables["ranking"] = [dict(_scalars(encode(row))) for row in result.ranking or ()]
    for number, (analysis, systems) in enumerate(result.results.items(), 1):
        yield from _fragility_files(f"fragility/{number}-{slug(analysis)}", result.case.analyses[analysis], systems)
        for system, part in systems.items():
            where = {"analysis": analysis, "system": system}
            if isinstance(part, IncrementalResult):
                _fragility_rows(where, part, tables)
            elif isinstance(part, TimeHistoryResult):
                for response in part.motions:
                    name = f"histories/{len(tables['responses']) + 1:03}-{slug(analysis, system, response.name)}.csv"
                    tables["responses"].append(where | dict(_scalars(encode(response))) | {"history": name})
                    yield name, arrays_csv(response.history)
            elif isinstance(part, CodeResult | SearchResult | OverturningResult):
                _design_rows(where, part, tables)
            elif isinstance(part, ScenariosResult):
                _scenario_rows(where, part, tables)
                yield f"motions/{len(tables['scenarios']):03}-{slug(analysis, system)}.csv", _cloud_csv(part)
            else:
                yield from _reliability_files(where, part, tables)
    yield from ((f"{name}.csv", to_csv(rows)) for name, rows in tables.items() if rows)


def write_folder(folder: Path, files: Iterable[tuple[str, str]]) -> list[Path]:
    """Write the files, then remove those of an earlier run that this one did not replace."""
    earlier: list[str] = []
    with suppress(OSError, UnicodeError):
        earlier = (folder / MANIFEST).read_text(encoding="utf-8").split()
    names: list[str] = []

    def contents() -> Iterator[tuple[Path, str]]:
        for name, content in files:
            names.append(name)
            yield folder / name, content
        yield folder / MANIFEST, "\n".join(names) + "\n"

    written = write_files(contents())
    for name in set(earlier) - set(names):
        if re.fullmatch(r"(\w+/)?[\w-]+\.(csv|html|xml)", name):
            with suppress(OSError):
                (folder / name).unlink()
    return written[:-1]
