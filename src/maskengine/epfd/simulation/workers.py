"""Running tasks on an executor, a few at a time, and gathering their results in order."""

import socket
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from urllib.parse import urlsplit

from maskengine.engine.threads import cores
from maskengine.epfd.simulation.search import Peaks, Query, run_task
from maskengine.errors import InputError

Progress = Callable[[str, float], None]

_CONNECT_S = 10
# Each thread keeps about 40 MB, and a study must fit in 500 MB on a machine of any size.
_MOST_THREADS = 8


class Runner:
    """Answers queries on an executor, `ahead` tasks at a time so as to bound the memory."""

    def __init__(self, executor: Executor, ahead: int, progress: Progress | None) -> None:
        self._executor, self._ahead = executor, ahead
        self.report: Progress = progress or (lambda stage, done: None)

    def ask(self, queries: Iterable[Query], stage: str = "", count: int = 0) -> Iterator[Peaks]:
        """The answer to each query. With a stage, progress is reported over `count` queries."""
        answer, answered, merged = None, 0, 0
        for peaks, siblings in self._results(queries):
            answer, merged = answer.merged(peaks) if answer else peaks, merged + 1
            if stage:
                self.report(stage, (answered + merged / siblings) / count)
            if merged == siblings:
                yield answer
                answer, answered, merged = None, answered + 1, 0

    def _results(self, queries: Iterable[Query]) -> Iterator[tuple[Peaks, int]]:
        pending: deque[tuple[Future[Peaks], int]] = deque()

        def oldest() -> tuple[Peaks, int]:
            future, siblings = pending.popleft()
            return future.result(), siblings

        try:
            for task in (task for query in queries for task in query.tasks()):
                pending.append((self._executor.submit(run_task, task), task.siblings))
                if len(pending) >= self._ahead:
                    yield oldest()
            while pending:
                yield oldest()
        finally:
            for future, _ in pending:
                future.cancel()


@contextmanager
def runner_on(
    executor: Executor | None, workers: int | None, progress: Progress | None
) -> Iterator[Runner]:
    """A runner on the executor or else on threads, which NumPy lets run side by side."""
    if workers is not None and workers < 1:
        raise InputError(f"workers must be 1 or more, not {workers}")
    count = workers or cores()
    if executor:
        yield Runner(executor, max(4 * count, 64), progress)
        return
    count = workers or min(count, _MOST_THREADS)
    pool = ThreadPoolExecutor(count, thread_name_prefix="maskengine-epfd")
    try:
        yield Runner(pool, 4 * count, progress)
    finally:
        pool.shutdown(cancel_futures=True)


def _probe_port(address: str) -> None:
    """Dask tries a closed port again and again until its time is up, so ask once first."""
    url = urlsplit(address if "://" in address else f"tcp://{address}")
    if url.scheme == "tcp" and url.hostname and url.port:
        socket.create_connection((url.hostname, url.port), _CONNECT_S).close()


@contextmanager
def dask_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on a Dask cluster, and the cluster's number of threads."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask", hint="run: pip install 'dask[distributed]'"
        ) from None
    try:
        _probe_port(address)
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({getattr(error, 'strerror', '') or error})",
            hint="start one with 'dask scheduler', and give its address as tcp://HOST:PORT",
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_S)
        except TimeoutError:
            raise InputError(
                f"the Dask scheduler at {address} has no workers", hint="start one"
            ) from None
        try:
            client.run(import_module, "maskengine.epfd")
        except ImportError as error:
            raise InputError(
                f"a Dask worker lacks a package ({error})", hint="install it there"
            ) from None
        threads = sum(client.nthreads().values())  # type: ignore[no-untyped-call]
        yield client.get_executor(pure=False), threads  # type: ignore[no-untyped-call]
