"""Gives the other cores work while numba compiles, which it does on one core and for one kernel at a time."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from numba.core import event


class _Watcher(event.Listener):  # type: ignore[misc]
    """A kernel's helpers are compiled within it. Numba's lock keeps two threads from being here at once."""

    def __init__(self, begins: Callable[[], None], translates: Callable[[], None]) -> None:
        self._begins, self._translates, self._depth = begins, translates, 0

    def on_start(self, what: event.Event) -> None:
        if what.kind == "numba:compile":
            self._depth += 1
            if self._depth == 1:
                self._begins()
        elif self._depth == 1 and what.data["name"].startswith("native_lowering"):
            self._translates()

    def on_end(self, what: event.Event) -> None:
        if what.kind == "numba:compile":
            self._depth -= 1


@contextmanager
def while_compiling(*, begins: Callable[[], None], translates: Callable[[], None]) -> Iterator[None]:
    """Calls `begins` as each kernel starts to compile, and `translates` as LLVM takes over and frees the GIL."""
    watcher = _Watcher(begins, translates)
    with event.install_listener("numba:compile", watcher), event.install_listener("numba:run_pass", watcher):
        yield


class SmallKernels:
    """A second process that puts the kernels of the fit and of the spectra into the cache.

    Nothing waits for it: a kernel that is not there when it is needed is compiled as usual.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        if self._process is None and sys.executable:
            command = [sys.executable, "-P", "-m", "rockspec_solvers.risk.small_kernels"]
            environment, nowhere = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}, subprocess.DEVNULL
            with suppress(OSError):
                self._process = subprocess.Popen(
                    command, env=environment, stdin=nowhere, stdout=nowhere, stderr=nowhere
                )

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()
