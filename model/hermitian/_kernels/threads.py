"""How a batch is shared among threads."""

import os
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import numba


def processors() -> int:
    """Those that this process may use."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return allowed or 1


def in_parts(job: Callable[[slice], None], count: int, size: int, jobs: int | None) -> None:
    """Run a job on each slice of `size` among `count` words, in up to `jobs` threads.

    The caller's own thread is one of them, so it does not matter if no other can start. A job that
    runs out of memory must have changed nothing: it is tried again once the threads have ended.
    """
    parts = deque(slice(start, start + size) for start in range(0, count, size))
    threads = min(jobs or numba.config.NUMBA_NUM_THREADS, processors(), len(parts))
    if threads > 1:
        job(slice(0, 0))  # the compiler cannot survive a lack of memory, so it goes first
        parts = _in_threads(job, parts, threads)
    for part in parts:
        job(part)


def _in_threads(job: Callable[[slice], None], parts: deque[slice], threads: int) -> deque[slice]:
    """Returns the parts that were left for lack of memory."""
    left: deque[slice] = deque()
    errors: list[Exception] = []

    def work() -> None:
        with suppress(IndexError):  # no part remains
            while not errors:
                part = parts.popleft()
                try:
                    job(part)
                except MemoryError:
                    left.append(part)
                except Exception as error:
                    errors.append(error)

    started = []
    try:
        with suppress(RuntimeError, MemoryError):  # the system allows no more threads
            for _ in range(threads - 1):
                thread = threading.Thread(target=work)
                thread.start()
                started.append(thread)
        work()
    finally:
        parts.clear()  # after Ctrl-C, each thread only finishes the part that it has
        for thread in started:
            thread.join()
    if errors:
        raise errors[0]
    return left
