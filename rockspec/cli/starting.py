"""Shortens the waits for imports, for the command alone: a library must leave a user's modules as they are."""

import shutil
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from rockspec.files.caches import cache_folder


def load_units() -> None:
    """Call it before anything imports pint."""
    if "pint" in sys.modules or "dask" in sys.modules:
        return
    sys.modules["dask"] = None  # type: ignore[assignment]  # pint would import it, for arrays that no case has
    try:
        import pint
    finally:
        del sys.modules["dask"]
    if (folder := cache_folder()) is not None:
        try:
            registry: pint.UnitRegistry[float] = pint.UnitRegistry(cache_folder=folder / "units")
            pint.set_application_registry(registry)  # type: ignore[no-untyped-call]
        except Exception:  # the cache is damaged or cannot be written, so pint reads its units as usual
            shutil.rmtree(folder / "units", ignore_errors=True)


def load_drawing() -> None:
    import jinja2  # noqa: F401
    import matplotlib.artist

    matplotlib.artist.kwdoc = lambda artist: ""  # it writes the docstrings' tables, in a quarter of the import's time
    import rockspec.report.style  # noqa: F401


class Meanwhile:
    """Imports modules in a thread of its own. Kernels leave the interpreter free for that."""

    def __init__(self, load: Callable[[], None]) -> None:
        self._imports = load
        self._thread = threading.Thread(target=self._load, daemon=True)
        self._once = threading.Lock()

    def _load(self) -> None:
        with suppress(Exception):  # it is raised again where the module is needed
            self._imports()

    def start(self) -> None:
        if self._once.acquire(blocking=False):
            self._thread.start()

    def wait(self) -> None:
        if self._thread.is_alive():
            self._thread.join()
