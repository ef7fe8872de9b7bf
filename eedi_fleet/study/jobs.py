"""How a study hands out its independent pieces of work."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from typing import Protocol, TypeVar

from eedi_fleet.progress import progress_bar

Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_THREADS = 8


class JobRunner(Protocol):
    """Like `map`, with a label for the work. The function, each job and each result can be pickled."""

    def __call__(self, work: Callable[[Job], Result], jobs: Sequence[Job], label: str) -> Iterator[Result]: ...


def run_on_threads(work: Callable[[Job], Result], jobs: Sequence[Job], label: str) -> Iterator[Result]:
    n_threads = min(cpu_count() or 1, _MOST_THREADS)
    with progress_bar(label, len(jobs)) as advance, ThreadPoolExecutor(n_threads) as pool:
        for result in pool.map(work, jobs):
            advance(1)
            yield result
