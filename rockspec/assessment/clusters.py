"""A Dask cluster as an executor that gives up when the cluster is lost."""

import logging
import re
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from typing import ParamSpec, Protocol, TypeVar, runtime_checkable

from rockspec.errors import InputError, quoted
from rockspec.version import __version__

CONNECTING, CLOSING = 10, 2  # s
POLLING = 1.0  # s
PATIENCE = 30.0  # s without a worker or an answer; a worker that is restarted is back sooner
FIRST_WORKER = 600.0  # s; a cluster that grows on demand starts with none
NO_SCHEDULER = "the connection to the cluster's scheduler was lost"
NO_WORKERS = "the cluster has no workers left"
DYING_WORKERS = "the cluster's workers died again and again on one batch; they may be short of memory"
P = ParamSpec("P")
T = TypeVar("T")


@runtime_checkable
class DaskClient(Protocol):
    """What is used of `distributed.Client`."""

    def get_executor(self, *, pure: bool) -> Executor: ...

    def nthreads(self, *, callback_timeout: float) -> Mapping[str, int]: ...


def _thread_count(client: DaskClient) -> int | None:
    """None if the scheduler does not answer."""
    try:
        return sum(client.nthreads(callback_timeout=PATIENCE).values())
    except Exception:  # Dask has many ways to say so
        return None


class Cluster(Executor):
    """Dask would wait for ever for a worker or a scheduler that is gone. Here batches then raise `BrokenExecutor`."""

    def __init__(self, client: DaskClient) -> None:
        threads = _thread_count(client)
        if threads is None:
            raise BrokenExecutor(NO_SCHEDULER)
        if not threads:
            logging.getLogger("rockspec").warning("Waiting for the cluster's first worker.")
        self._max_workers = max(1, threads)  # where the standard library's pools keep theirs
        self._client = client
        self._executor = client.get_executor(pure=False)  # it would otherwise hash every batch
        self._lock, self._ended = threading.Lock(), threading.Event()
        self._waiting: set[Callable[[BaseException], None]] = set()  # each fails one unfinished batch
        self._lost: str | None = None
        threading.Thread(target=self._watch, args=(threads > 0,), daemon=True).start()

    def _watch(self, had_workers: bool) -> None:
        last_well = time.monotonic()
        while not self._ended.wait(POLLING):
            threads = _thread_count(self._client)
            had_workers = had_workers or bool(threads)
            patience = PATIENCE if had_workers or threads is None else FIRST_WORKER
            if threads or not self._waiting:
                last_well = time.monotonic()
            elif time.monotonic() - last_well >= patience:
                self._give_up(NO_SCHEDULER if threads is None else NO_WORKERS)

    def _give_up(self, cause: str) -> None:
        with self._lock:
            self._lost = self._lost or cause
            waiting = list(self._waiting)
        self._ended.set()
        for fail in waiting:
            with suppress(InvalidStateError):  # it has just ended
                fail(BrokenExecutor(self._lost))

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        handed: Future[T] = Future()
        with self._lock:
            if self._lost is not None:
                raise BrokenExecutor(self._lost)
            self._waiting.add(handed.set_exception)
        try:
            sent = self._executor.submit(fn, *args, **kwargs)
        except Exception:
            if _thread_count(self._client) is None:
                raise BrokenExecutor(NO_SCHEDULER) from None
            raise

        def pass_on(_: Future[T]) -> None:
            if handed.done():
                return
            with suppress(InvalidStateError):  # its reader has just dropped it
                if sent.cancelled():  # by Dask, which does so when it loses the scheduler
                    self._give_up(NO_SCHEDULER)
                elif (error := sent.exception()) is None:
                    handed.set_result(sent.result())
                elif type(error).__name__ == "KilledWorker":
                    self._give_up(DYING_WORKERS)
                else:
                    handed.set_exception(error)

        def forget(_: Future[T]) -> None:
            with self._lock:
                self._waiting.discard(handed.set_exception)
            if self._lost in (None, NO_WORKERS):  # otherwise nobody would hear it, or this is Dask's own thread
                sent.cancel()

        handed.add_done_callback(forget)
        sent.add_done_callback(pass_on)
        return handed

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Ends the watch. The client stays open."""
        self._ended.set()


def _version() -> str:
    return __version__


@contextmanager
def connected(address: str) -> Iterator[DaskClient]:
    """A client of the Dask scheduler at an address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'Dask is in the "cluster" extra: run pip install ".[cluster]" in the rockspec folder'
        ) from None
    if not re.fullmatch(r"((tcp|tls|wss?|ucx)://)?[^/\s]+:\d{1,5}", address):
        raise InputError(f"expected an address such as tcp://HOST:8786, not {quoted(address)}")
    try:
        client = Client(address, timeout=CONNECTING, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"cannot reach {quoted(address)}: {error}") from None
    try:
        try:
            versions = set(map(str, client.run(_version, on_error="return").values()))
        except OSError:
            raise BrokenExecutor(NO_SCHEDULER) from None
        if versions != {__version__}:
            found = f"they have {', '.join(sorted(versions))}" if versions else "there are none"
            raise InputError(f"its workers need rockspec {__version__}, and {found}")
        yield client
    finally:
        with suppress(OSError):  # a scheduler that is gone does not answer
            client.close(timeout=CLOSING)
