"""Removes what a killed run left in a folder, and nothing of a run that is still going.

A run holds a shared lock on each folder that it writes to. The system lifts it when the process ends, in whatever way.
"""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

DRAFT = re.compile(r"\.[0-9a-f]{32}\.part")
ABANDONED_AFTER = 86_400  # s; decides where folders cannot be locked
ATTEMPTS, PAUSE = 25, 0.02  # s


def _lock(folder: Path, held: ExitStack, *, alone: bool) -> None:
    """Raises `BlockingIOError` if another holds the folder, and another `OSError` if it cannot be locked."""
    if sys.platform == "win32":
        raise OSError("folders have no locks")
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    held.callback(os.close, descriptor)
    fcntl.flock(descriptor, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)


@contextmanager
def in_use(folder: Path) -> Iterator[None]:
    """Keeps other runs from clearing the folder."""
    with ExitStack() as held:
        for _ in range(ATTEMPTS):
            try:
                _lock(folder, held, alone=False)
            except BlockingIOError:  # it is being cleared just now
                time.sleep(PAUSE)
                continue
            except OSError:
                pass
            break
        yield


def clear(folder: Path, names: re.Pattern[str] = DRAFT) -> None:
    """Remove the files with such names, unless the folder is in use."""
    with ExitStack() as held, suppress(OSError):
        try:
            _lock(folder, held, alone=True)
            written_before = float("inf")
        except BlockingIOError:
            return
        except OSError:
            written_before = time.time() - ABANDONED_AFTER
        for name in filter(names.fullmatch, os.listdir(folder)):
            with suppress(OSError):
                if (folder / name).lstat().st_mtime < written_before:
                    (folder / name).unlink()
