"""Names for what is written for a case, such that two cases whose names differ in letter case keep their own."""

import os
import zlib
from contextlib import suppress
from pathlib import Path


def _as_stored(path: Path) -> Path:
    """Windows and macOS find a file in whatever letter case it is typed. This is its own spelling."""
    with suppress(OSError):
        if path.exists() and path.name not in (names := os.listdir(path.parent)):
            return next((path.with_name(name) for name in names if name.casefold() == path.name.casefold()), path)
    return path


def case_name(case: Path) -> str:
    """The file's name without its ending, unless that belongs to another case beside it, as with a.TOML and a.toml."""
    case = _as_stored(case)
    usual = case.parent / f"{case.stem}.toml"
    with suppress(OSError):
        if not usual.samefile(case):
            return case.name
    return case.stem


def folder_for(case: Path, parent: Path) -> Path:
    """The case's own folder. If the file system would take it for one that is spelt otherwise, it gets a mark."""
    name = case_name(case)
    if _as_stored(parent / name).name == (parent / name).name:
        return parent / name
    return parent / f"{name}-{zlib.crc32(os.fsencode(name)):08x}"
