"""Keeps the time limit of one call, reports its progress, and handles Ctrl-C.

A `Clock` also carries the two other options of a search: the gap at which it may stop, and its
number of threads.
"""

import copy
import math
import time
from collections.abc import Callable
from typing import TypeAlias, TypeVar

from stabrad._engine.gap import Gap
from stabrad._model.budget import Budget, OutOfTime
from stabrad._model.errors import Interrupted
from stabrad._model.numbers import Drift, Number, count, non_negative
from stabrad._results.results import Progress
from stabrad._tuning import TimeShares

Listener: TypeAlias = Callable[[Progress], object]
_Answer = TypeVar("_Answer")

_MOST_THREADS = 1024


def thread_count(threads: Number) -> int:
    """Return the number of threads as a user gave it, checked."""
    return count(threads, "the number of threads", _MOST_THREADS)


class Clock:
    """The time limit of one call. It runs from when it is made, and then raises `OutOfTime`."""

    def __init__(
        self,
        time_limit: Number | None,
        progress: Listener | None = None,
        gap: Number = 0,
        threads: Number = 1,
    ) -> None:
        self._start = time.monotonic()
        self._deadline = math.inf
        if time_limit is not None and time_limit not in (math.inf, "inf"):
            self._deadline = self._start + float(non_negative(time_limit, "the time limit"))
        self.gap = Gap.read(gap)
        self._threads = thread_count(threads)
        self._progress = progress
        self._label = ""
        self._reported: object = None

    @property
    def reports_progress(self) -> bool:
        """Whether the caller has asked for reports of progress."""
        return self._progress is not None

    @property
    def seconds_left(self) -> float:
        """The time until the limit, or ``math.inf``."""
        return self.budget().seconds_left

    def check(self) -> None:
        """Raise `OutOfTime` if the time is up."""
        if time.monotonic() >= self._deadline:
            raise OutOfTime

    def budget(self, steps: float = math.inf) -> Budget:
        """Return the budget for one call of a search."""
        return Budget(self._deadline, steps, self._threads)

    def share(self, fraction: float, label: str = "") -> "Clock":
        """Return a clock that runs out after a fraction of the time left, and labels its stages."""
        shorter = copy.copy(self)
        now = time.monotonic()
        shorter._deadline = min(self._deadline, now + (self._deadline - now) * fraction)
        shorter._label += label and f"{label} "
        return shorter

    def at_most(self, seconds: float) -> "Clock":
        """Return a clock that runs out in so many seconds, unless this one does sooner."""
        shorter = copy.copy(self)
        shorter._deadline = min(self._deadline, time.monotonic() + seconds)
        return shorter

    def with_grace(self) -> "Clock":
        """Return a clock that runs out a little later, for what even a limit of 0 must do."""
        longer = copy.copy(self)
        longer._deadline += TimeShares.grace_seconds
        return longer

    def muted(self) -> "Clock":
        """Return a clock with the same limit that reports nothing, for part of a larger work."""
        silent = copy.copy(self)
        silent._progress = None
        return silent

    def report(self, stage: str, lower: Drift | None, upper: Drift | None) -> None:
        """Tell the caller's listener of the bounds, if they are news."""
        if self._progress is not None and self._reported != (stage, lower, upper):
            self._reported = stage, lower, upper
            seconds = time.monotonic() - self._start
            self._progress(
                Progress(stage=self._label + stage, lower=lower, upper=upper, seconds=seconds)
            )


def conclude(work: Callable[[], object], answer: Callable[[], _Answer]) -> _Answer:
    """Do the work until it ends, runs out of time or is interrupted, and give the answer so far.

    The work must keep what `answer` reads true at every moment, since Ctrl-C can come at any.
    """
    try:
        work()
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        raise Interrupted(answer()) from None
    return answer()
