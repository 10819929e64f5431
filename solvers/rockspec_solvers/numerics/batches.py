"""Runs independent batches on an executor, and returns their results in order."""

import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import TypeVar

LEAST_AHEAD = 32
SPELL, LONGEST_WAIT = 0.1, 0.4  # s

T = TypeVar("T")
Progress = Callable[[int, int], None]
"""Called with the batches done and their total."""


_local = threading.local()


def stop_if_asked() -> None:
    """Called now and then by a long batch, so that an interrupted run need not wait for it."""
    if (stop := getattr(_local, "stop", None)) is not None and stop.is_set():
        raise CancelledError


class Threads(ThreadPoolExecutor):
    """Threads whose batches give up once the pool is shut down. One that is busy compiling is not waited for."""

    def __init__(self, workers: int) -> None:
        self._stop = threading.Event()
        super().__init__(workers, initializer=setattr, initargs=(_local, "stop", self._stop))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        self._stop.set()
        super().shutdown(wait=False, cancel_futures=cancel_futures)
        deadline = time.monotonic() + wait * LONGEST_WAIT
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))


def result_of(future: Future[T]) -> T:
    """Waits in short spells, between which an interruption is noticed."""
    while not wait([future], SPELL).done and not future.cancelled():
        stop_if_asked()
    return future.result()


def run_batches(
    batches: Sequence[Callable[[], T]], executor: Executor | None = None, progress: Progress | None = None
) -> Generator[T, None, None]:
    """The result of each batch. Without an executor they run in the calling thread.

    Only a few batches are ahead of the reader, so memory does not grow with their number, and closing the generator
    drops the rest.
    """
    ahead: deque[Future[T]] = deque()
    window, waiting = max(LEAST_AHEAD, 2 * getattr(executor, "_max_workers", 0)), iter(batches)
    try:
        for done, batch in enumerate(batches, 1):
            stop_if_asked()
            if executor is None:
                result = batch()
            else:
                ahead.extend(executor.submit(call) for call in islice(waiting, window - len(ahead)))
                result = result_of(ahead.popleft())
            if progress is not None:
                progress(done, len(batches))
            yield result
    finally:
        for future in ahead:
            future.cancel()
