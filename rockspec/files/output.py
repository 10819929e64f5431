"""Files that appear whole or not at all."""

import os
import uuid
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

from rockspec.errors import Fault, InputError
from rockspec.files.leftovers import clear, in_use


def write_files(files: Iterable[tuple[Path, str | bytes]]) -> list[Path]:
    """Write every file under a temporary name, and rename them once all are complete.

    Temporary files that a killed run left in the same folders are removed.
    """
    drafts: dict[Path, Path] = {}
    folders: set[Path] = set()
    claims = ExitStack()
    path = Path()
    try:
        for path, content in files:
            if path.parent not in folders:
                path.parent.mkdir(parents=True, exist_ok=True)
                clear(path.parent)
                claims.enter_context(in_use(path.parent))
                folders.add(path.parent)
            if path.is_dir():
                raise IsADirectoryError(0, "a folder has this name")
            drafts[path] = path.with_name(f".{uuid.uuid4().hex}.part")
            drafts[path].write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise InputError([Fault(f"cannot be written: {error.strerror}", file=str(path))]) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
        claims.close()
    return list(drafts)


def check_writable(folder: Path) -> None:
    """Refuse before a long run, not after it."""
    existing = next(part for part in (folder.absolute(), *folder.absolute().parents) if os.path.exists(part))
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        cause = "is not writable" if existing.is_dir() else "is a file"
        raise InputError([Fault(f"cannot be written to: {existing} {cause}", file=str(folder))])
