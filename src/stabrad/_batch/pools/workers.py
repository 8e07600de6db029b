"""Worker processes that answer one row at a time, so that a crash is charged to that row alone.

The pools of the standard library will not serve. One crash fails all their pending work, their
workers outlive a killed parent, and they run the caller's script again.
"""

import json
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Lock, Thread
from typing import IO, cast

from stabrad._batch.pools.child import MARK
from stabrad._batch.results import ERROR, Row
from stabrad._model.errors import StabradError

_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; from stabrad._batch.pools.child import main; main()"
)
_SECONDS_BETWEEN_LOOKS = 0.1
# A plugin that never looks at the clock gets twice its time limit, and this much more.
_SECONDS_OF_GRACE = 60


class Abandoned(Exception):
    """Nobody waits for the row any more."""


class _Crashed(Exception):
    pass


class _Overdue(Exception):
    pass


class _Process:
    def __init__(self) -> None:
        try:
            # In a session of its own it gets no Ctrl-C, so it never reports half an answer.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            raise StabradError(f"a worker process cannot be started: {error}") from None
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies: SimpleQueue[bytes | None] = SimpleQueue()
        Thread(target=self._listen, daemon=True).start()

    def ask(self, request: bytes, patience: float, is_wanted: Callable[[], bool]) -> Row:
        with suppress(OSError):
            pickle.dump(request, self._requests)
            self._requests.flush()
        # Counting the waits leaves out the time for which this process was suspended.
        while (patience := patience - _SECONDS_BETWEEN_LOOKS) > 0:
            if not is_wanted():
                raise Abandoned
            has_ended = self._process.poll() is not None
            try:
                reply = self._replies.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except Empty:
                # A process that the plugin started may hold the pipe open.
                if not has_ended:
                    continue
                reply = None
            if reply is None:
                raise _Crashed(self._ending())
            return dict(json.loads(reply))
        raise _Overdue

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._requests.close()

    def _ending(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=5)
        status = self._process.poll()
        if status is None or status >= 0:
            return f"ended with exit status {status}"
        name = next((each.name for each in signal.Signals if each == -status), f"signal {-status}")
        return f"was killed by {name}" + ", perhaps for want of memory" * (name == "SIGKILL")

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as lines:
            for line in lines:
                if MARK in line and line.endswith(b"\n"):
                    self._replies.put(line.partition(MARK)[2])
        self._replies.put(None)


class WorkerProcesses:
    """The processes that hold one study's settings. Each thread that asks gets one to itself."""

    def __init__(self, parcel: bytes, time_limit: float) -> None:
        self._parcel = parcel
        self._patience = 2 * time_limit + _SECONDS_OF_GRACE
        self._idle: list[_Process] = []
        self._unused: list[_Process] = []
        self._lock = Lock()

    def warm_up(self) -> None:
        """Let a first process load while the caller reads its first file."""
        self._unused.append(_Process())

    def answer(self, job: bytes, is_wanted: Callable[[], bool]) -> Row:
        """Return the fields of a row, or raise `Abandoned` as soon as it is not wanted."""
        with self._lock:
            process = self._idle.pop() if self._idle else None
        try:
            # A first crash may be the doing of an earlier row, or of another program.
            with suppress(_Crashed):
                return self._ask(process or self._start(is_wanted), job, is_wanted)
            try:
                process = self._start(is_wanted)
            except _Crashed as crash:
                raise StabradError(f"a worker process {crash} as it started") from None
            return self._ask(process, job, is_wanted)
        except _Crashed as crash:
            return {"status": ERROR, "reason": f"the worker crashed twice: it {crash}"}
        except _Overdue:
            return {"status": ERROR, "reason": "the worker was stopped, far past the time limit"}

    def dismiss(self) -> None:
        """End the processes that have no row."""
        with self._lock:
            idle, self._idle, self._unused = self._idle + self._unused, [], []
        for process in idle:
            process.stop()

    def _start(self, is_wanted: Callable[[], bool]) -> _Process:
        if not is_wanted():
            raise Abandoned
        with self._lock:
            process = self._unused.pop() if self._unused else _Process()
        try:
            if refusal := process.ask(self._parcel, float("inf"), is_wanted).get("refusal"):
                raise StabradError(f"a worker cannot take the study: {refusal}")
        except BaseException:
            process.stop()
            raise
        return process

    def _ask(self, process: _Process, job: bytes, is_wanted: Callable[[], bool]) -> Row:
        try:
            fields = process.ask(job, self._patience, is_wanted)
        except BaseException:
            process.stop()
            raise
        with self._lock:
            self._idle.append(process)
        return fields
