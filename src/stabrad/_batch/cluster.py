"""Rows on a Dask cluster. Instances travel with their tasks, so workers need no shared disk.

A task hands its row to a process of its own. A crash then takes down no Dask worker, whose other
tasks would share the blame, and a row that nobody waits for can be stopped.
"""

import logging
import re
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from threading import Lock, Timer

from stabrad._batch.pool import Pending
from stabrad._batch.questions import reason_for
from stabrad._batch.results import ERROR, Row
from stabrad._batch.settings import Settings
from stabrad._batch.workers import Abandoned, Crew
from stabrad._model.errors import InputError, StabradError, excerpt

_CLIENT_LOG = "distributed.client"
_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 1
_SECONDS_IDLE = 2


def _is_news(record: logging.LogRecord) -> bool:
    # Dask logs a traceback for each lost connection, which `Cluster` reports in one line.
    return record.levelno < logging.ERROR


def _first_sentence(error: Exception) -> str:
    return re.split(r"\. |\n", reason_for(error))[0]


class Cluster:
    """The `Backend` of a Dask scheduler. Dask's own settings govern TLS and retries."""

    def __init__(
        self, settings: Settings, jobs: int | None, address: str, note: Callable[[str], None]
    ) -> None:
        try:
            self._dask = import_module("distributed")
        except ImportError:
            raise StabradError(
                'a scheduler needs the extra dask: pip install ".[dask]" in the clone of stabrad'
            ) from None
        # Given no address, Dask would start a cluster of its own.
        if not isinstance(address, str) or not address.strip():
            raise InputError(f"the scheduler is {excerpt(address)}, but must be tcp://HOST:PORT")
        self._settings, self._jobs, self._address, self._note = settings, jobs, address, note
        self._threads: int | None = None
        self._next_count = 0.0
        logging.getLogger(_CLIENT_LOG).addFilter(_is_news)
        # A client whose start failed must be closed too, or it holds up the interpreter's exit.
        self._client = self._dask.Client.__new__(self._dask.Client)
        try:
            self._client.__init__(
                address.strip(), timeout=_SECONDS_TO_CONNECT, set_as_default=False
            )
        except BaseException as error:
            with suppress(Exception):
                self.close()
            if not isinstance(error, Exception):
                raise
            raise InputError(
                f"no Dask scheduler answers at {excerpt(address)}: {_first_sentence(error)}"
            ) from None

    def room(self) -> int:
        """See `Backend.room`. It follows the cluster as that grows and shrinks."""
        if time.monotonic() >= self._next_count:
            try:
                if self._client.status != "running":
                    raise OSError
                threads = sum(self._client.nthreads().values())
            except Exception:
                raise self._lost() from None
            if threads == 0 != self._threads:
                self._note("The cluster has no worker. Waiting for one.")
            self._threads, self._next_count = threads, time.monotonic() + _SECONDS_BETWEEN_COUNTS
        # An adaptive cluster grows only while tasks wait.
        return self._jobs or 2 * (self._threads or 0) + 2

    def submit(self, job: bytes) -> Pending:
        """See `Backend.submit`."""
        settings = self._settings
        try:
            pending: Pending = self._client.submit(
                stabrad_row, settings.parcel, settings.time_limit, job, pure=False
            )
        except Exception:
            raise self._lost() from None
        return pending

    def collect(self, pending: Pending) -> Row:
        """See `Backend.collect`. Dask has already moved the row from any worker that died."""
        try:
            return pending.result()
        except self._dask.KilledWorker:
            return {"status": ERROR, "reason": "every Dask worker that took this row died"}
        except StabradError:
            raise
        except Exception as error:
            if isinstance(error, OSError | self._dask.CancelledError):
                raise self._lost() from None
            raise StabradError(
                f"the cluster cannot run the study ({_first_sentence(error)}); "
                "its scheduler and workers need this release of stabrad"
            ) from None

    def close(self) -> None:
        """See `Backend.close`. The scheduler cancels the tasks of a client that leaves."""
        try:
            self._client.close()
        finally:
            logging.getLogger(_CLIENT_LOG).removeFilter(_is_news)

    def _lost(self) -> StabradError:
        return StabradError(
            f"the Dask scheduler at {self._address} is lost, or dropped the study; "
            "the finished rows are kept, so run the batch again"
        )


# On a Dask worker: the crew of each study, and the timer that will dismiss its idle processes.
_crews: dict[bytes, tuple[Crew, Timer | None]] = {}
_lock = Lock()


def stabrad_row(parcel: bytes, time_limit: float, job: bytes) -> Row:
    """Answer one row on a Dask worker. The dashboard shows this name."""
    dask = import_module("distributed")
    worker = dask.get_worker()
    key = worker.get_current_task()

    def is_wanted() -> bool:
        # Dask cannot stop a running task, and only marks it.
        task = worker.state.tasks.get(key)
        return task is not None and task.state != "cancelled"

    with _lock:
        crew, _ = _crews.setdefault(parcel, (Crew(parcel, time_limit), None))
    try:
        return crew.answer(job, is_wanted)
    except Abandoned:
        # Should the scheduler ask for the row again meanwhile, it must not get this as its answer.
        raise dask.Reschedule from None
    finally:
        _dismiss_soon(parcel, crew)


def _dismiss_soon(parcel: bytes, crew: Crew) -> None:
    """Keep a crew's processes for the next row, but not for long: a study may end unannounced."""

    def dismiss() -> None:
        with _lock:
            if _crews.get(parcel) == (crew, timer):
                del _crews[parcel]
        crew.dismiss()

    timer = Timer(_SECONDS_IDLE, dismiss)
    timer.daemon = True
    with _lock:
        known, earlier = _crews.get(parcel, (crew, None))
        if known is crew:
            _crews[parcel] = crew, timer
            if earlier is not None:
                earlier.cancel()
    timer.start()
