"""Baselines: a result kept beside its case, with what went into it."""

import json
from pathlib import Path
from typing import NamedTuple

from rockspec.declaring.encoding import is_number
from rockspec.errors import InputError, located
from rockspec.files.case_keys import case_keys
from rockspec.files.naming import case_name
from rockspec.files.output import write_files
from rockspec.files.text import decode, read_file
from rockspec.model.case import to_format
from rockspec.results.result import Result
from rockspec.version import FORMAT

AGAIN = "write it again with check --update"


class Baseline(NamedTuple):
    """What the file holds. One from release 0.1 has no `platform`, `inputs` or `motions`."""

    version: str | None
    platform: str | None
    case_sha256: str | None
    files: dict[str, str]  # hashes, by path
    inputs: dict[str, object] | None
    motions: list[float] | None  # the length, time step, PGA and PGV of each that was read
    results: dict[str, dict[str, object]]


def baseline_path(case: Path) -> Path:
    return case.with_name(f"{case_name(case)}.baseline.json")


def baseline_of(result: Result, platform: str | None) -> Baseline:
    provenance = result.provenance
    motions: list[float] = []
    for motion in provenance.motions:
        motions += [motion.samples, *(float(one.magnitude) for one in (motion.time_step, motion.pga, motion.pgv))]
    return Baseline(
        version=provenance.version,
        platform=platform,
        case_sha256=provenance.case_sha256,
        files={file.path: file.sha256 for file in provenance.files[result.case.source is not None :]},
        inputs=json.loads(json.dumps(case_keys(result))),  # as it will be read
        motions=motions,
        results=result.to_dict()["results"],
    )


def write_baseline(baseline: Baseline, path: Path) -> None:
    write_files([(path, json.dumps({"format": FORMAT} | baseline._asdict(), indent=1, allow_nan=False) + "\n")])


def _is_whole(baseline: Baseline) -> bool:
    if not (isinstance(baseline.files, dict) and isinstance(baseline.results, dict) and baseline.results):
        return False
    if not all(isinstance(systems, dict) for systems in baseline.results.values()):
        return False
    if baseline.inputs is None:
        return True
    motions = baseline.motions
    return isinstance(baseline.inputs, dict) and isinstance(motions, list) and all(map(is_number, motions))


def read_baseline(path: Path) -> Baseline:
    with located(file=path):
        try:
            content = json.loads(decode(read_file(path)[0]))
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid JSON: {error}; {AGAIN}") from None
        if isinstance(content, dict) and "format" in content:
            with located("format"):
                to_format(content["format"])
            baseline = Baseline._make(map(content.get, Baseline._fields))
            if _is_whole(baseline):
                return baseline
        raise InputError(f"this is not a baseline; {AGAIN}")
