"""Rows on a Dask cluster. Instances travel with their tasks, so workers need no shared disk."""

import logging
import pickle
import re
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from queue import Empty, SimpleQueue
from threading import Thread
from uuid import uuid4

from stabrad._batch.pools.dask_task import stabrad_row
from stabrad._batch.pools.pool import Pending
from stabrad._batch.requests import reason_for
from stabrad._batch.results import ERROR, VERSION, Row
from stabrad._batch.settings import Settings
from stabrad._model.errors import InputError, StabradError, excerpt

_CLIENT_LOGS = "distributed.client", "distributed.batched"
_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 1


def _is_news(record: logging.LogRecord) -> bool:
    # Dask logs a traceback for each lost connection, which `Cluster` reports in one line.
    return record.levelno < logging.ERROR and not record.exc_info


def _first_sentence(error: Exception) -> str:
    return re.split(r"\. |\n", reason_for(error))[0]


class _Sealed:
    """A call that is made by unpickling it, inside the task.

    A Dask worker dies of a task that names a module which it lacks, and so tells nobody why.
    """

    def __init__(self, *arguments: object) -> None:
        self._arguments = arguments

    def __reduce__(self) -> tuple[Callable[..., Row], tuple[object, ...]]:
        return stabrad_row, self._arguments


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
        for name in _CLIENT_LOGS:
            logging.getLogger(name).addFilter(_is_news)
        # A client whose start failed must be closed too, or it holds up the interpreter's exit.
        self._client = self._dask.Client.__new__(self._dask.Client)
        try:
            self._connect(address.strip())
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
        call = pickle.dumps(_Sealed(self._settings.parcel, self._settings.time_limit, job))
        try:
            pending: Pending = self._client.submit(pickle.loads, call, key=f"stabrad_row-{uuid4()}")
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
                f"a Dask worker cannot run the study ({_first_sentence(error)}); "
                f"every worker needs stabrad {VERSION}"
            ) from None

    def close(self) -> None:
        """See `Backend.close`. The scheduler cancels the tasks of a client that leaves."""
        try:
            self._client.close()
        finally:
            for name in _CLIENT_LOGS:
                logging.getLogger(name).removeFilter(_is_news)

    def _connect(self, address: str) -> None:
        # Dask waits for ever on a port that accepts and is silent, so a thread does the waiting.
        outcome: SimpleQueue[Exception | None] = SimpleQueue()

        def connect() -> None:
            try:
                self._client.__init__(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
            except Exception as error:
                outcome.put(error)
            else:
                outcome.put(None)

        Thread(target=connect, daemon=True).start()
        try:
            if error := outcome.get(timeout=_SECONDS_TO_CONNECT + 2):
                raise error
        except Empty:
            raise StabradError("the port is open, but silent") from None

    def _lost(self) -> StabradError:
        return StabradError(
            f"the Dask scheduler at {self._address} is lost, or dropped the study; "
            "the finished rows are kept, so run the batch again"
        )
