"""What a Dask worker runs.

A task hands its row to a process of its own. A crash then takes down no Dask worker, whose other
tasks would share the blame, and a row that nobody waits for can be stopped.
"""

from importlib import import_module
from threading import Lock, Timer

from stabrad._batch.pools.workers import Abandoned, WorkerProcesses
from stabrad._batch.results import Row

_SECONDS_IDLE = 2

# The crew of each study, and the timer that will dismiss its idle processes.
_crews: dict[bytes, tuple[WorkerProcesses, Timer | None]] = {}
_lock = Lock()


def stabrad_row(parcel: bytes, time_limit: float, job: bytes) -> Row:
    """Answer one row on a Dask worker."""
    dask = import_module("distributed")
    worker = dask.get_worker()
    key = worker.get_current_task()

    def is_wanted() -> bool:
        # Dask cannot stop a running task, and only marks it.
        task = worker.state.tasks.get(key)
        return task is not None and task.state != "cancelled"

    with _lock:
        processes, _ = _crews.setdefault(parcel, (WorkerProcesses(parcel, time_limit), None))
    try:
        return processes.answer(job, is_wanted)
    except Abandoned:
        # Should the scheduler ask for the row again meanwhile, it must not get this as its answer.
        raise dask.Reschedule from None
    finally:
        _dismiss_soon(parcel, processes)


def _dismiss_soon(parcel: bytes, processes: WorkerProcesses) -> None:
    """Keep a crew's processes for the next row, but not for long: a study may end unannounced."""

    def dismiss() -> None:
        with _lock:
            if _crews.get(parcel) == (processes, timer):
                del _crews[parcel]
        processes.dismiss()

    timer = Timer(_SECONDS_IDLE, dismiss)
    timer.daemon = True
    with _lock:
        known, earlier = _crews.get(parcel, (processes, None))
        if known is processes:
            _crews[parcel] = processes, timer
            if earlier is not None:
                earlier.cancel()
    timer.start()
