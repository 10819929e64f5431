"""Keys that name files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from rockspec.declaring.forms import Leaf, to_text
from rockspec.errors import InputError, quoted

_folder: ContextVar[Path | None] = ContextVar("folder", default=None)


@contextmanager
def paths_relative_to(folder: Path | None) -> Iterator[None]:
    """Read and write paths relative to `folder`. Specs themselves hold absolute paths."""
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def _to_path(value: object) -> str:
    spelling = to_text(os.fspath(value) if isinstance(value, os.PathLike) else value)
    if not spelling.strip():
        raise InputError("the path is empty")
    if any(letter < " " for letter in spelling):
        raise InputError(f"{quoted(spelling)} holds a backslash that TOML reads as an escape; write / instead")
    if os.sep == "/" and re.match(r"[A-Za-z]:[\\/]", spelling):
        raise InputError(f"{quoted(spelling)} is on a Windows drive; give it relative to the case file")
    return os.path.abspath((_folder.get() or Path()) / os.path.expanduser(spelling.replace("\\", "/")))


def relative_path(path: str) -> str:
    folder = _folder.get()
    try:
        return Path(path if folder is None else os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return Path(path).as_posix()


PATH = Leaf("path", {"type": "string"}, _to_path, relative_path)
