"""Where rows are computed, and the default: the cores of this machine."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol

from stabrad._batch.pools.workers import WorkerProcesses
from stabrad._batch.results import Row
from stabrad._batch.settings import Settings


class Pending(Protocol):
    """A row under way: a future of the standard library, or of Dask."""

    def add_done_callback(self, fn: Callable[[Any], object], /) -> None:
        """Call a function with this future when it is done."""

    def result(self) -> Row:
        """Return the row's fields."""


class Backend(Protocol):
    """A place that computes rows."""

    def room(self) -> int:
        """Return how many rows to keep under way, or raise if the place is lost."""

    def submit(self, job: bytes) -> Pending:
        """Start on a pickled instance, problem and question."""

    def collect(self, pending: Pending) -> Row:
        """Return the fields of a row that is done."""

    def close(self) -> None:
        """Abandon the rows under way, and end the processes."""


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalPool:
    """The `Backend` of this machine: a thread waits on each worker process."""

    def __init__(self, settings: Settings, jobs: int | None) -> None:
        self._jobs = jobs or cores()
        self._processes = WorkerProcesses(settings.parcel, settings.time_limit)
        self._threads = ThreadPoolExecutor(self._jobs)
        self._is_open = True
        self._processes.warm_up()

    def room(self) -> int:
        """See `Backend.room`. Some rows wait in line, so that no core waits for a file."""
        return 2 * self._jobs

    def submit(self, job: bytes) -> Pending:
        """See `Backend.submit`."""
        return self._threads.submit(self._processes.answer, job, lambda: self._is_open)

    def collect(self, pending: Pending) -> Row:
        """See `Backend.collect`."""
        return pending.result()

    def close(self) -> None:
        """See `Backend.close`."""
        self._is_open = False
        self._threads.shutdown(cancel_futures=True)
        self._processes.dismiss()
