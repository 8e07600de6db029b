"""One run of a study: reuses the stored rows, hands out the others, and stores what comes back."""

import pickle
from collections.abc import Callable, Iterable
from queue import Empty, SimpleQueue

from stabrad._batch.journal import Journal
from stabrad._batch.pools.pool import Backend, Pending
from stabrad._batch.requests import RowRequest
from stabrad._batch.results import ERROR, ROW_FORMAT, VERSION, BatchProgress, BatchResult, Row

_SECONDS_BETWEEN_LOOKS = 0.25


class Tally:
    """The rows of a run so far, and the caller's listener. `result` is true at every moment."""

    def __init__(self, progress: Callable[[BatchProgress], object] | None) -> None:
        self.total = 0
        self.order: dict[str, None] = {}
        self.rows: dict[str, Row] = {}
        self.reused = 0
        self._progress = progress

    def tell(self, note: str | None = None, row: Row | None = None) -> None:
        """Pass news to the listener."""
        if self._progress is not None:
            self._progress(BatchProgress(done=len(self.rows), total=self.total, row=row, note=note))

    def result(self) -> BatchResult:
        """Return the finished rows, in the order in which they were asked for."""
        rows = tuple(self.rows[key] for key in self.order if key in self.rows)
        return BatchResult(rows=rows, reused=self.reused, unfinished=self.total - len(rows))


class Run:
    """Files are read only as workers come free, so a study of any length takes little memory."""

    def __init__(self, journal: Journal, backend: Backend, tally: Tally) -> None:
        self._journal, self._backend, self._tally = journal, backend, tally
        self._under_way: dict[Pending, RowRequest] = {}
        self._done: SimpleQueue[Pending] = SimpleQueue()

    def work(self, questions: Iterable[RowRequest]) -> None:
        """Give every question its row."""
        explained = set()
        for request in questions:
            if request.account and request.head["path"] not in explained:
                explained.add(request.head["path"])
                self._tally.tell(" ".join(request.account))
            self._take(request)
            while self._under_way and (
                not self._done.empty() or len(self._under_way) >= self._backend.room()
            ):
                self._wait()
        while self._under_way:
            self._wait()

    def _take(self, request: RowRequest) -> None:
        tally, head = self._tally, request.head
        if head["key"] in tally.order:
            tally.total -= 1
            tally.tell(f"{head['file']} is asked the same question twice, and gets one row.")
            return
        tally.order[head["key"]] = None
        stored = self._journal.get(head["key"])
        # A failure is tried again, since its cause may lie outside the question.
        if stored is not None and stored["status"] != ERROR:
            tally.rows[head["key"]] = stored
            tally.reused += 1
        elif request.instance is None:
            self._finish(request, {"status": ERROR, "reason": request.reason})
        else:
            job = request.instance, head["problem"], request.question
            pending = self._backend.submit(pickle.dumps(job))
            self._under_way[pending] = request
            pending.add_done_callback(self._done.put)

    def _wait(self) -> None:
        try:
            pending = self._done.get(timeout=_SECONDS_BETWEEN_LOOKS)
        except Empty:
            self._backend.room()
        else:
            self._finish(self._under_way.pop(pending), self._backend.collect(pending))

    def _finish(self, request: RowRequest, fields: Row) -> None:
        head = request.head
        row = self._journal.get(head["key"])
        if row is None or row["reason"] != fields.get("reason"):
            stamp = {"options": dict(request.question.options), "version": VERSION}
            row = {"format": ROW_FORMAT} | head | fields | stamp
            self._journal.add(row)
        self._tally.rows[head["key"]] = row
        self._tally.tell(row=row)
