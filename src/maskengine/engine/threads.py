"""Numbered jobs on several threads. They live for one call, so a fork has nothing to inherit."""

import itertools
import os
import threading
from collections.abc import Callable
from contextlib import suppress

# Between NumPy calls the threads take turns, so more than these gain little and cost memory.
MOST_THREADS = 8
_LONGEST_RUN = 16


def cores() -> int:
    """The processors that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_threads() -> int:
    """One for each core, or fewer if OMP_NUM_THREADS says so."""
    count = cores()
    with suppress(ValueError):
        count = min(count, max(1, int(os.environ.get("OMP_NUM_THREADS", "").split(",")[0])))
    return min(count, MOST_THREADS)


def run_jobs(job: Callable[[int], None], count: int, threads: int) -> None:
    """Run job 0 to job `count - 1`. Of those that fail, the first raises, as on one thread."""
    # A thread takes neighbouring jobs, lest two wait on the first touch of one page of memory.
    run = max(1, min(_LONGEST_RUN, count // (8 * threads)))
    starts, lock = itertools.count(0, run), threading.Lock()
    errors: dict[int, BaseException] = {}

    def work() -> None:
        while not errors:
            with lock:
                start = next(starts)
            if start >= count:
                return
            try:
                for number in range(start, min(start + run, count)):
                    job(number)
            except Exception as error:
                errors[start] = error

    started = []
    try:
        # Where the system gives no more threads, those that it gave do the work.
        with suppress(RuntimeError):
            for _ in range(threads - 1):
                thread = threading.Thread(target=work, name="maskengine")
                thread.start()
                started.append(thread)
        work()
    except BaseException as interrupt:
        errors[-1] = interrupt
    for thread in started:
        thread.join()
    if errors:
        raise errors[min(errors)]
