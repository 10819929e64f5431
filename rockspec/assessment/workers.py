"""Where batches run: on threads, or on a Dask cluster."""

import os
import re
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Protocol, runtime_checkable

from rockspec.errors import InputError, quoted
from rockspec.version import __version__
from rockspec_solvers.numerics.batches import Threads

MOST_WORKERS = 1024
CONNECTING = 10  # s


@runtime_checkable
class DaskClient(Protocol):
    """What is used of `distributed.Client`."""

    def get_executor(self, *, pure: bool) -> Executor: ...

    def nthreads(self) -> Mapping[str, int]: ...


def _worker_count(workers: int | None) -> int:
    if workers is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if type(workers) is not int or not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"must be a whole number from 1 to {MOST_WORKERS}, not {quoted(workers)}", "workers")
    return workers


@contextmanager
def executor_for(executor: Executor | DaskClient | None, workers: int | None) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many batches it runs at once. One that was given is left open."""
    client = getattr(executor, "_client", executor)  # an executor of Dask's has its client there
    if executor is None:
        with Threads(count := _worker_count(workers)) as threads:
            yield threads, count
    elif isinstance(client, DaskClient):
        own = client.get_executor(pure=False)  # it would otherwise hash every batch
        count = max(1, sum(client.nthreads().values()))
        vars(own)["_max_workers"] = count  # where the standard library's pools keep theirs
        yield own, count
    else:
        assert not isinstance(executor, DaskClient)
        yield executor, getattr(executor, "_max_workers", None) or _worker_count(workers)


def _version() -> str:
    return __version__


@contextmanager
def cluster(address: str) -> Iterator[DaskClient]:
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
    with client:
        versions = set(map(str, client.run(_version, on_error="return").values()))
        if versions != {__version__}:
            found = f"they have {', '.join(sorted(versions))}" if versions else "there are none"
            raise InputError(f"its workers need rockspec {__version__}, and {found}")
        yield client
