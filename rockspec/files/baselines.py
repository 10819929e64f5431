"""Baselines: a result kept beside its case, to which later ones are compared."""

import json
from pathlib import Path
from typing import Any

from rockspec.errors import InputError, located
from rockspec.files.naming import case_name
from rockspec.files.output import write_files
from rockspec.files.text import decode, read_file
from rockspec.model.case import to_format
from rockspec.results.comparison import Change, changes
from rockspec.results.result import Result
from rockspec.version import FORMAT


def baseline_path(case: Path) -> Path:
    return case.with_name(f"{case_name(case)}.baseline.json")


def _content(result: Result) -> dict[str, Any]:
    provenance = result.provenance
    return {
        "format": FORMAT,
        "version": provenance.version,
        "case_sha256": provenance.case_sha256,
        "files": {file.path: file.sha256 for file in provenance.files[result.case.source is not None :]},
        "results": result.to_dict()["results"],
    }


def write_baseline(result: Result, path: Path) -> None:
    write_files([(path, json.dumps(_content(result), indent=1, allow_nan=False) + "\n")])


def read_baseline(path: Path) -> dict[str, Any]:
    with located(file=path):
        try:
            baseline = json.loads(decode(read_file(path)[0]))
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid JSON: {error}; write it again with check --update") from None
        if isinstance(baseline, dict) and "format" in baseline:
            with located("format"):
                to_format(baseline["format"])
            if all(isinstance(baseline.get(name), dict) for name in ("files", "results")) and baseline["results"]:
                return baseline
        raise InputError("this is not a baseline; write it again with check --update")


def compare(baseline: dict[str, Any], result: Result, path: Path) -> tuple[list[str], list[Change]]:
    """What is different about the inputs, and the results that have moved."""
    now = _content(result)
    before, after = baseline["files"], now["files"]
    notes = []
    if baseline.get("case_sha256") != now["case_sha256"]:
        notes.append("the case has changed")
    for name in dict.fromkeys([*before, *after]):
        if before.get(name) != after.get(name):
            how = "is new" if name not in before else "is no longer used" if name not in after else "has changed"
            notes.append(f"the input file {name} {how}")
    if baseline.get("version") != now["version"]:
        notes.append(f"the baseline is from rockspec {baseline.get('version')}")
    try:
        for analysis, systems in now["results"].items():
            notes += [
                f"{analysis}.{name} is new" for name in systems if name not in baseline["results"].get(analysis, ())
            ]
        return notes, list(changes(baseline["results"], result.results))
    except (KeyError, TypeError, ValueError, AttributeError):
        with located(file=path):
            raise InputError("the baseline is damaged; write it again with check --update") from None
