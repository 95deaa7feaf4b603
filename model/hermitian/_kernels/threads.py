"""How a batch is shared among threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from numba import config


def in_parts(job: Callable[[slice], None], count: int, size: int, jobs: int | None) -> None:
    """Run a job on each slice of `size` among `count` words, in up to `jobs` threads.

    If the system runs out of threads or memory, the caller's thread does the parts that are left.
    So a job that runs out of memory must have changed nothing.
    """
    left = set(range(0, count, size))

    def run(start: int) -> None:
        job(slice(start, start + size))
        left.remove(start)

    processors = config.NUMBA_DEFAULT_NUM_THREADS
    threads = min(jobs or config.NUMBA_NUM_THREADS, processors, len(left))
    if threads > 1:
        job(slice(0, 0))  # the compiler cannot survive a lack of memory, so it goes first
        with suppress(RuntimeError, MemoryError), ThreadPoolExecutor(threads) as pool:
            list(pool.map(run, sorted(left)))
    for start in sorted(left):
        run(start)
