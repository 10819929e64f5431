"""How kernels are compiled and cached.

There is no fast-math: every operation is rounded as IEEE 754 says, so that a history is the same in a
vector lane and alone.
"""

import hashlib
import logging
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

_log = logging.getLogger("rockspec")
_announced: set[str] = set()
_OPTIONS = {"error_model": "numpy", "nogil": True}
# Helpers allocate nothing and are never called from Python. Reference counts would keep loops from vectorising.
_HELPER_OPTIONS = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def source_digest(*patterns: str) -> str:
    """A hash of some of the solvers' own source files."""
    sources = [path for pattern in patterns for path in sorted(Path(__file__).parents[1].glob(pattern))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources if path.is_file())).hexdigest()


def inline(function: F) -> F:
    """A step of a kernel, merged into its callers."""
    return cast(F, numba.njit(forceinline=True, **_HELPER_OPTIONS)(function))


def subroutine(function: F) -> F:
    """A step of a kernel that is too large to copy into each caller."""
    return cast(F, numba.njit(**_HELPER_OPTIONS)(function))


class _Announcer(event.Listener):
    """Says, once, that the calling thread has begun to compile."""

    def __init__(self, message: str) -> None:
        self._message = message
        self._thread = threading.get_ident()

    def on_start(self, _: object) -> None:
        if self._thread == threading.get_ident() and self._message not in _announced:
            _announced.add(self._message)
            _log.warning(self._message)

    def on_end(self, _: object) -> None:
        pass


class Kernel:
    """A compiled entry point: cached on disk where that is possible, and announced when it has to compile."""

    def __init__(self, function: Callable[..., Any]) -> None:
        # numba checks only the entry point's own file, and would run stale copies of helpers from other files.
        family = Path(function.__code__.co_filename).parent.name
        function.__qualname__ += f"_{source_digest('numerics/*.py', f'{family}/*.py')[:10]}"
        self._notice = f"Compiling the {function.__module__.split('.')[1]} solver. "
        self._lock = threading.Lock()
        try:
            self._compiled = numba.njit(cache=True, **_OPTIONS)(function)
            self._notice += "This takes some seconds, and only on the first run."
        except RuntimeError:  # no folder can be written to
            self._compiled = numba.njit(**_OPTIONS)(function)
            self._notice += "Set NUMBA_CACHE_DIR to a writable folder to keep it between runs."

    def __call__(self, *arguments: Any) -> Any:
        if not self._compiled.overloads:
            with self._lock, event.install_listener("numba:compile", _Announcer(self._notice)):
                self._compiled.compile(tuple(map(numba.typeof, arguments)))
        return self._compiled(*arguments)
