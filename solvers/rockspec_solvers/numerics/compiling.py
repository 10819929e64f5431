"""How kernels are compiled and cached.

There is no fast-math: every operation is rounded as IEEE 754 says, so that a history is the same in a
vector lane and alone.
"""

import hashlib
import logging
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeAlias, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from rockspec_solvers.numerics import packs
from rockspec_solvers.numerics.cache_keys import cache_key
from rockspec_solvers.numerics.pipelines import HelperCompiler, KernelCache

F = TypeVar("F", bound=Callable[..., object])
P = ParamSpec("P")
T = TypeVar("T")
Struct: TypeAlias = Any  # an entry of a structured array, whose fields a kernel reads as attributes
Structs: TypeAlias = NDArray[np.void]

_log = logging.getLogger("rockspec")
_announced: set[str] = set()
_OPTIONS = {"error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
# Helpers allocate nothing and are never called from Python. Reference counts would only slow them.
_HELPER_OPTIONS = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True, "pipeline_class": HelperCompiler}


def solvers_digest() -> str:
    """A hash of all the solvers' source files."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources if path.is_file())).hexdigest()


@cache
def _layout(kind: type) -> np.dtype[Any]:
    if not issubclass(kind, tuple):
        return np.dtype(kind)
    return np.dtype([(name, _layout(own)) for name, own in get_type_hints(kind).items()], align=True)


def as_struct(values: tuple[object, ...]) -> Struct:
    """A named tuple with the same fields, which a kernel passes by its address and not number by number."""
    return np.array([values], _layout(type(values)))[0]


def inline(function: F) -> F:
    """A step of a kernel, merged into its callers."""
    return cast(F, numba.njit(forceinline=True, **_HELPER_OPTIONS)(function))


def subroutine(function: F) -> F:
    """A step of a kernel that is too large to copy into each caller."""
    # Left unset, the option would be inherited from the first caller.
    return cast(F, numba.njit(forceinline=False, **_HELPER_OPTIONS)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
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


class Kernel(Generic[P, T]):
    """A compiled entry point: cached on disk where that is possible, and announced when it has to compile."""

    def __init__(self, function: Callable[P, T]) -> None:
        self.function = function
        self._lock = threading.Lock()
        self._compiled: Callable[P, T] | None = None

    def _compile(self, arguments: tuple[object, ...]) -> Callable[P, T]:
        function = self.function
        # numba checks only the entry point's own file, and would run stale copies of what comes from other files.
        function.__qualname__ = f"{function.__name__}_{cache_key(function, __file__, packs.__file__)[:10]}"
        notice = f"Compiling the {Path(function.__code__.co_filename).parent.name} solver. "
        try:
            compiled = numba.njit(cache=True, **_OPTIONS)(function)
            compiled._cache = KernelCache(function)
            notice += "This takes some seconds, and only on the first run."
        except RuntimeError:  # no folder can be written to
            compiled = numba.njit(**_OPTIONS)(function)
            notice += "Set NUMBA_CACHE_DIR to a writable folder to keep it between runs."
        with event.install_listener("numba:compile", _Announcer(notice)):
            compiled.compile(tuple(map(numba.typeof, arguments)))
        return cast(Callable[P, T], compiled)

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> T:
        if self._compiled is None:
            with self._lock:
                self._compiled = self._compiled or self._compile(arguments)
        return self._compiled(*arguments, **keywords)
