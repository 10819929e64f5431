"""Case files: TOML to a `Case` and back."""

import hashlib
import json
import logging
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli
import tomli_w

from rockspec.declaring.forms import Form, Named, Table
from rockspec.declaring.paths import paths_relative_to
from rockspec.declaring.specs import keys
from rockspec.display import unit_system
from rockspec.errors import Faults, InputError, located
from rockspec.files import inheritance
from rockspec.files.converter import structure, table_of
from rockspec.files.encodings import encoding_notices
from rockspec.files.inputs import file_faults
from rockspec.files.output import write_files
from rockspec.files.stand_ins import items_named
from rockspec.files.text import MEGABYTE, decode, read_file
from rockspec.model.case import Case, to_format
from rockspec.model.motions.base import GroundMotion
from rockspec.model.pairings import Tables, mismatches
from rockspec.model.site import Site

LARGEST_CASE = 20 * MEGABYTE
_log = logging.getLogger("rockspec")


def load(path: str | os.PathLike[str]) -> Case:
    """Read a case file. Its paths are relative to its own folder."""
    with located(file=path):
        data, source = read_file(Path(path), LARGEST_CASE)
        case = loads(decode(data), Path(source.path).parent)
    for notice in encoding_notices(data):
        _log.warning("%s %s", path, notice)
    object.__setattr__(case, "source", source)
    return case


def load_site_of(path: str | os.PathLike[str]) -> Site:
    """The `[site]` of a file, whatever else that has or lacks."""
    with located(file=path):
        data, source = read_file(Path(path), LARGEST_CASE)
        tables = _parse(decode(data))
        with located("site"), paths_relative_to(Path(source.path).parent):
            if "site" not in tables:
                raise InputError("missing; records are chosen to fit its spectrum")
            return structure(Table(Site), tables["site"])


def loads(text: str, folder: str | os.PathLike[str] = ".") -> Case:
    """Read a case from TOML text whose paths are relative to `folder`."""
    data = _parse(text)
    if "format" in data:
        with located("format"):  # before anything else: a newer format's keys would only confuse
            to_format(data["format"])
    systems = data["systems"] if isinstance(data.get("systems"), dict) else {}
    with paths_relative_to(Path(folder)), unit_system(str(data.get("units")).strip().casefold()):
        expanded, faults = inheritance.expand(systems, items_named(data, systems))
        if systems:
            data["systems"] = expanded
        with faults.at():
            case = structure(Table(Case), data)
        if not faults:
            return case
        faults += _faults_of_the_rest(data)
    found = set(faults)
    raise InputError(
        dict.fromkeys(fault for fault in faults if not inheritance.is_echo(fault, systems, expanded, found))
    )


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomli.loads(text)
    except (RecursionError, ValueError) as error:
        place = re.search(r"at line (\d+)", str(error))
        raise InputError(f"not valid TOML: {error}{_hint(text, int(place[1])) if place else ''}") from None


def _hint(text: str, number: int) -> str:
    line = text.split("\n")[number - 1][:1000]
    hints = {
        "^```": "remove the lines with ``` that came with the copied text",
        r"\\": "write paths with /, or put them in single quotes",
        "[“”„‘’]": 'replace the curly quotes by straight ones (")',
        "[\u00a0\u200b\u3000]": "the line holds a no-break or invisible space",
        r"=\s*[-+]?\d+,\d+\s*(#|$)": "write a bare number with a decimal point",
        r"=\s*[-+]?[\d.,]+\s*[^\W\d]|=\s*[\d.]+\s*%": 'put a quantity in quotes, as in "1.5 m"',
        r"=\s*(True|False|TRUE|FALSE)\b": "write true and false in lower case",
    }
    return next((f"; {hint}" for pattern, hint in hints.items() if re.search(pattern, line)), "")


def _faults_of_the_rest(data: dict[str, object]) -> Faults:
    """With some tables at fault, what is wrong between the others and in the files that they name."""

    def salvage(form: Form[object], value: object) -> Any:
        if isinstance(form, Named):
            return {name: salvage(form.item, item) for name, item in value.items()} if isinstance(value, dict) else {}
        with suppress(InputError):
            return structure(form, value)
        return value and {}

    parts = {key.name: salvage(key.metadata["form"], data.get(key.name)) for key in keys(Case)}
    tables = Tables(**{name: parts[name] for name in Tables._fields})
    listed = "inventory" in data  # its rows may choose the sites, and add systems
    faults = file_faults(tables._replace(hazard={}) if listed else tables)
    if not listed and tables.systems and tables.analyses and data.keys() <= parts.keys():
        faults += mismatches(tables)
    return faults


def _plain(case: Case, folder: Path | None) -> dict[str, object]:
    with paths_relative_to(folder):
        return table_of(case)


def dumps(case: Case, folder: str | os.PathLike[str] = ".") -> str:
    """A case as TOML text, with paths relative to `folder`."""
    return tomli_w.dumps(_plain(case, Path(folder)))


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{name} = {_inline(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list) and isinstance(value[0], dict):
        return "[\n" + "".join(f"  {_inline(item)},\n" for item in value) + "]"
    return json.dumps(value)


def ground_motion_table(ground_motion: GroundMotion) -> str:
    """One table with nothing below it, so that it can be pasted anywhere between a case's tables."""
    table = table_of(ground_motion)
    return "[ground_motion]\n" + "".join(f"{name} = {_inline(value)}\n" for name, value in table.items())


def save(case: Case, path: str | os.PathLike[str]) -> None:
    """Write a case file that loads to an equal case."""
    write_files([(Path(path), dumps(case, Path(path).parent))])


def folder_of(case: Case) -> Path:
    return Path.cwd() if case.source is None else Path(case.source.path).parent


def fingerprint(case: Case) -> str:
    """SHA-256 of what a case says, apart from its expectations and tolerances."""
    said = _plain(case, folder_of(case))
    content = {name: value for name, value in said.items() if name not in ("expect", "tolerances")}
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
