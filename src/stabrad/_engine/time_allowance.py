"""Divides one command's time limit among several calls of the library.

Reading the line, printing and drawing cannot be cut short, so some time is kept back for them.
"""

import math
import time

from stabrad._model.numbers import Number, non_negative
from stabrad._tuning import TimeShares


class Allowance:
    """A time limit that runs from when it is made, less some time kept back for the output."""

    def __init__(self, time_limit: Number | None) -> None:
        self._limit = math.inf
        if time_limit is not None and time_limit not in (math.inf, "inf"):
            self._limit = float(non_negative(time_limit, "the time limit"))
        self._start = time.monotonic()
        self._reserve = 0.0

    def reserve_for_output(self) -> None:
        """Keep back as long as it has taken, by now, to read the line and load what is needed.

        Printing and drawing take about that long, on a slow machine and on a long line too.
        """
        self._reserve = min(time.monotonic() - self._start, TimeShares.output_seconds)

    def left(self) -> float:
        """Return the seconds that are left, but for those reserved."""
        return max(0, self._start + self._limit - self._reserve - time.monotonic())

    def share(self, fraction: float) -> float:
        """Return the time limit for the next call: a fraction of what is `left`."""
        return max(fraction * self.left(), min(TimeShares.least_seconds, fraction * self._limit))
