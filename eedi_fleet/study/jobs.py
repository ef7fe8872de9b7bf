"""How a study hands out its independent pieces of work."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import Future, ThreadPoolExecutor
from os import cpu_count
from typing import Protocol, TypeVar

from eedi_fleet.progress import progress_bar

Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_THREADS = 8


class JobRunner(Protocol):
    """Like `map`, with a label for the work. The function, each job and each result can be pickled."""

    def __call__(self, work: Callable[[Job], Result], jobs: Iterable[Job], label: str) -> Iterator[Result]: ...


def run_on_threads(work: Callable[[Job], Result], jobs: Iterable[Job], label: str) -> Iterator[Result]:
    """At most one job waits for a thread, so that memory holds a few jobs and not all."""
    n_threads = min(cpu_count() or 1, _MOST_THREADS)
    running: deque[Future[Result]] = deque()
    with (
        progress_bar(label, len(jobs) if isinstance(jobs, Sized) else None) as advance,
        ThreadPoolExecutor(n_threads) as pool,
    ):
        for job in jobs:
            running.append(pool.submit(work, job))
            running[-1].add_done_callback(lambda _: advance(1))
            if len(running) > n_threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
