"""Finished batches on disk, so that an interrupted run can go on from them."""

import hashlib
import io
import pickle
import re
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import ExitStack, suppress
from pathlib import Path
from types import TracebackType
from typing import ParamSpec, Self, TypeVar

from rockspec.errors import InputError
from rockspec.files.leftovers import clear, in_use
from rockspec.files.output import write_files

SAVING_INTERVAL = 1.0  # s; a shorter run writes nothing
MOST_BYTES = 1_000_000_000
_KEY_AND_HASH = r"[0-9a-f]{32}-[0-9a-f]{32}\.batches"
_NAME = re.compile(rf"[0-9a-f]{{8}}-{_KEY_AND_HASH}")  # led by a hash of its owner
_PLAIN_DATA = {
    "numpy": ("ndarray", "dtype"),
    "numpy._core.multiarray": ("_reconstruct", "scalar"),
    "numpy._core.numeric": ("_frombuffer",),
    "numpy.core.multiarray": ("_reconstruct", "scalar"),
    "numpy.core.numeric": ("_frombuffer",),
}
P = ParamSpec("P")
T = TypeVar("T")
Place = tuple[str, str, int]  # analysis, system, and the batch's number


class _DataOnly(pickle.Unpickler):
    """A file in a results folder must not be able to run code. It may hold arrays and the solvers' named tuples."""

    def find_class(self, module: str, name: str) -> object:
        if name in _PLAIN_DATA.get(module, ()):
            return super().find_class(module, name)
        if module.startswith("rockspec_solvers.") and module in sys.modules:
            found = vars(sys.modules[module]).get(name)
            if isinstance(found, type) and found.__bases__ == (tuple,):
                return found
        raise pickle.UnpicklingError(name)


class Checkpoints:
    """The batches of the run with this `key`. They are kept when it is cut short.

    When it ends well they are removed, with those that earlier states of the same case left. `owner` names the case.
    """

    def __init__(self, folder: Path, key: str, owner: str) -> None:
        self._folder, self._key = folder, key[:32]
        self._owner = hashlib.sha256(owner.encode(errors="replace")).hexdigest()[:8]
        self._claim = ExitStack()
        clear(folder)
        self._claim.enter_context(in_use(folder))
        self._lock, self._saved_at, self._size = threading.Lock(), time.monotonic(), 0
        self._new: dict[Place, bytes] = {}
        self.found: dict[Place, bytes] = {}
        for path in self._files():
            with suppress(OSError, pickle.UnpicklingError):
                data = path.read_bytes()
                if path.name.endswith(self._name(data)):  # a damaged file is computed again
                    self.found |= _DataOnly(io.BytesIO(data)).load()
                    self._size += len(data)
        self.outlives_bad_input = bool(self.found)

    def _name(self, data: bytes) -> str:
        return f"{self._key}-{hashlib.sha256(data).hexdigest()[:32]}.batches"

    def _files(self) -> list[Path]:
        return [path for path in self._folder.glob(f"*-{self._key}-*") if _NAME.fullmatch(path.name)]

    def keep(self, place: Place, future: Future[T]) -> None:
        if future.cancelled() or future.exception() is not None or self._size > MOST_BYTES:
            return
        data = pickle.dumps(future.result(), protocol=4)
        with self._lock:
            self._new[place], self._size = data, self._size + len(data)
            if time.monotonic() - self._saved_at > SAVING_INTERVAL:
                self._save()

    def _save(self) -> None:
        data, self._new, self._saved_at = pickle.dumps(self._new, protocol=4), {}, time.monotonic()
        with suppress(InputError):  # a full disk must not end the run
            write_files([(self._folder / f"{self._owner}-{self._name(data)}", data)])
        claim = ExitStack()  # anew, since the folder may only now have been made
        claim.enter_context(in_use(self._folder))
        self._claim.close()
        self._claim = claim

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None) -> None:
        with self._lock:
            self._size = MOST_BYTES + 1
            if error is not None and (self.outlives_bad_input or not isinstance(error, InputError)):
                if self._new:
                    self._save()
                self._saved_at = float("inf")
                self._claim.close()
                return
            self._new, self._saved_at = {}, float("inf")
            self._claim.close()
            if error is None:
                clear(self._folder, re.compile(rf"({self._owner}-)?{_KEY_AND_HASH}"))  # release 0.1 named no owner
            with suppress(OSError):
                for path in self._files():
                    path.unlink()
                self._folder.rmdir()


class Resuming(Executor):
    """For one analysis of one system: gives back the batches that were saved, and saves the others as they end."""

    def __init__(self, executor: Executor, checkpoints: Checkpoints, analysis: str, system: str) -> None:
        self._executor, self._checkpoints, self._where, self._count = executor, checkpoints, (analysis, system), 0
        self._max_workers = getattr(executor, "_max_workers", 0)

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        place, self._count = (*self._where, self._count), self._count + 1
        if (data := self._checkpoints.found.pop(place, None)) is not None:
            with suppress(pickle.UnpicklingError):
                future: Future[T] = Future()
                future.set_result(_DataOnly(io.BytesIO(data)).load())
                return future
        future = self._executor.submit(fn, *args, **kwargs)
        handed: Future[T] = Future()

        def pass_on(done: Future[T]) -> None:
            """The reader may change a result, so it gets it only once it has been kept."""
            self._checkpoints.keep(place, done)
            if done.cancelled():
                handed.cancel()
            elif handed.set_running_or_notify_cancel():
                error = done.exception()
                if error is None:
                    handed.set_result(done.result())
                else:
                    handed.set_exception(error)

        handed.add_done_callback(lambda own: own.cancelled() and future.cancel())
        future.add_done_callback(pass_on)
        return handed
