"""One time limit for several calls, with work between them that cannot be cut short."""

import math
import time

from stabrad._model.numbers import Number, non_negative

# Even where loading took the whole limit, this much lets a short line get its exact answer.
_LEAST = 0.25


class Allowance:
    """Starts when made."""

    def __init__(self, time_limit: Number | None) -> None:
        self._limit = math.inf
        if time_limit is not None and time_limit not in (math.inf, "inf"):
            self._limit = float(non_negative(time_limit, "the time limit"))
        self._deadline = time.monotonic() + self._limit

    def left(self, reserve: float = 0) -> float:
        """Return the seconds that are left, but for those reserved."""
        return max(0, self._deadline - time.monotonic() - reserve)

    def share(self, fraction: float, reserve: float = 0) -> float:
        """Return the time limit for the next call: a fraction of what is `left`."""
        return max(fraction * self.left(reserve), min(_LEAST, fraction * self._limit))
