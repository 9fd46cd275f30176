"""Running the chunks of a job in this process, on local cores, or on a Dask cluster."""

import itertools
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeVar, cast

import attrs

from pathkit.core.errors import ArgumentError, describe
from pathkit.core.integers import as_integer
from pathkit.core.limits import current_limits, limits
from pathkit.core.progress import progress
from pathkit.modelling.model import Model

_Result = TypeVar("_Result")

_IN_FLIGHT = 512  # chunks handed to an executor at once
_CONNECT_SECONDS = 5


@contextmanager
def workers(jobs: int = 1, scheduler: str | None = None) -> Iterator[Executor | None]:
    """Yield an executor on ``jobs`` local cores, or on the Dask cluster at ``scheduler``.

    For one job it yields None, which stands for this process. Leaving the block stops whatever
    is still running.
    """
    jobs = as_integer(jobs, "the number of jobs", 1)
    if scheduler is not None:
        if jobs > 1:
            raise ArgumentError("give a number of jobs or a scheduler, not both")
        with _cluster(scheduler) as executor:
            yield executor
    elif jobs == 1:
        yield None
    else:
        pool = _LocalCores(jobs)
        try:
            yield pool
        finally:
            pool.shutdown()


class _LocalCores(Executor):
    """Loky's processes, which unlike the standard ones need no ``__main__`` guard in a script."""

    def __init__(self, jobs: int) -> None:
        import loky

        self._pool = loky.ProcessPoolExecutor(
            min(jobs, 4 * loky.cpu_count()),  # more would only cost memory
            initializer=signal.signal,
            initargs=(signal.SIGINT, signal.SIG_IGN),  # Ctrl-C is for the parent to handle
            env={"OPENBLAS_NUM_THREADS": "1"},
        )

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future = self._pool.submit(function, *args, **kwargs)
        fail = future.set_exception
        # When it kills its workers, loky fails every waiting future, even a cancelled one.
        future.set_exception = lambda error: None if future.cancelled() else fail(error)
        return cast("Future[Any]", future)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.shutdown(wait, kill_workers=True)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise ArgumentError("a scheduler needs Dask: install lattice-pathkit[dask]") from None
    if not address.strip():
        raise ArgumentError("the scheduler's address is empty")
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ArgumentError(f"no Dask scheduler at {address}: {describe(error)}") from error
    try:
        yield client.get_executor(pure=False)
    finally:
        client.close()


def pinned(model: Model) -> Model:
    """Fix a model's fast paths, so that a worker's own plugins cannot change what a seed gives."""
    return attrs.evolve(model, fast_paths=model.active_fast_paths)


@lru_cache(maxsize=2)
def _unpacked(payload: bytes) -> tuple[Callable[[int], Any], Mapping[str, int]]:
    """Unpack a job once on each worker, so that its chunks share their tables."""
    import cloudpickle

    return cloudpickle.loads(payload)  # type: ignore[no-any-return]


def _run_chunk(payload: bytes, chunk: int) -> Any:
    job, in_force = _unpacked(payload)
    with limits(**in_force), progress("", None, shown=False):
        return job(chunk)


def in_order(
    job: Callable[[int], _Result], chunks: Iterable[int], executor: Executor | None
) -> Generator[_Result, None, None]:
    """Yield ``job(chunk)`` for each chunk. Closing the generator cancels the rest."""
    if executor is None:
        yield from map(job, chunks)
        return
    import cloudpickle

    payload, waiting = cloudpickle.dumps((job, dict(current_limits()))), iter(chunks)
    futures: deque[Future[_Result]] = deque()
    try:
        while True:
            for chunk in itertools.islice(waiting, _IN_FLIGHT - len(futures)):
                futures.append(executor.submit(_run_chunk, payload, chunk))
            if not futures:
                return
            yield futures.popleft().result()
    finally:
        for future in futures:
            future.cancel()
