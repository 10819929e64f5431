"""Where batches run: on threads, or on a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from rockspec.assessment.clusters import Cluster, DaskClient
from rockspec.errors import InputError, quoted
from rockspec_solvers.numerics.batches import Threads

MOST_WORKERS = 1024


def worker_count(workers: int | None) -> int:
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
        with Threads(count := worker_count(workers)) as threads:
            yield threads, count
    elif isinstance(client, DaskClient):
        with Cluster(client) as cluster:
            yield cluster, cluster._max_workers
    else:
        assert not isinstance(executor, DaskClient)
        yield executor, getattr(executor, "_max_workers", None) or worker_count(workers)
