"""How long a search may go on."""

import math
import time

import attrs


class OutOfTime(Exception):
    """The time limit has passed. The engine turns this into proved bounds."""


class OutOfSteps(Exception):
    """One question has had its share of work. The engine may ask it again with more."""


@attrs.define
class Budget:
    """The time and the work that one call of a search may use.

    Attributes
    ----------
    threads
        The most threads that it may run. Their number must not change its answer.
    """

    _deadline: float = math.inf
    _steps: float = math.inf
    threads: int = 1

    def spend(self, steps: int = 0) -> None:
        """Report work done, and raise if the search must stop. Let the exception pass.

        Call it at least every few hundredths of a second. A step is about ten nanoseconds of
        work, but counted, not timed, so that runs repeat. A search that reports no steps is
        stopped by the time limit only.
        """
        if time.monotonic() >= self._deadline:
            raise OutOfTime
        self._steps -= steps
        if self._steps < 0:
            raise OutOfSteps
