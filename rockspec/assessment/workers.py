"""Where batches run: on threads, or on a Dask cluster."""

import os
import re
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from rockspec.errors import InputError, quoted
from rockspec.version import __version__
from rockspec_solvers.numerics.batches import Threads

MOST_WORKERS = 1024
CONNECTING = 10  # s


def _worker_count(workers: int | None) -> int:
    if workers is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if type(workers) is not int or not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"must be a whole number from 1 to {MOST_WORKERS}, not {quoted(workers)}", "workers")
    return workers


@contextmanager
def executor_for(executor: Any, workers: int | None) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many batches it runs at once. One that was given is left open."""
    if executor is None:
        with Threads(count := _worker_count(workers)) as threads:
            yield threads, count
    elif (client := executor if hasattr(executor, "get_executor") else getattr(executor, "_client", None)) is not None:
        own = client.get_executor(pure=False)  # Dask's, which would otherwise hash every batch
        own._max_workers = max(1, sum(client.nthreads().values()))
        yield own, own._max_workers
    else:
        yield executor, getattr(executor, "_max_workers", None) or _worker_count(workers)


def _version() -> str:
    return __version__


@contextmanager
def cluster(address: str) -> Iterator[Any]:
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
        client: Any = Client(address, timeout=CONNECTING, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"cannot reach {quoted(address)}: {error}") from None
    with client:
        versions = set(map(str, client.run(_version, on_error="return").values()))
        if versions != {__version__}:
            found = f"they have {', '.join(sorted(versions))}" if versions else "there are none"
            raise InputError(f"its workers need rockspec {__version__}, and {found}")
        yield client
