"""Limits the time and the steps of a search, and lets generators poll for an interrupt."""

import math
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import TypeVar

import attrs

_Item = TypeVar("_Item")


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

    @property
    def seconds_left(self) -> float:
        """The time until the limit, or ``math.inf``. Pass it to a solver that cannot `spend`."""
        return max(0.0, self._deadline - time.monotonic())


def with_steps(budget: Budget, steps: float | None = None) -> Budget:
    """Return a budget with the same time limit, and steps of its own: by default, as many."""
    return Budget(budget._deadline, budget._steps if steps is None else steps, budget.threads)


def steps_left(budget: Budget) -> float:
    """Return the steps that may still be spent."""
    return budget._steps


_poll: ContextVar[Callable[[], None] | None] = ContextVar("poll", default=None)


def poll() -> None:
    """Raise if the work must stop. Our generators call it, as a plugin's loop may never yield."""
    if (tick := _poll.get()) is not None:
        tick()


class polling:  # noqa: N801
    """A context in which `poll` calls a function."""

    def __init__(self, tick: Callable[[], None]) -> None:
        self._tick = tick

    def __enter__(self) -> None:
        self._token = _poll.set(self._tick)

    def __exit__(self, *_: object) -> None:
        _poll.reset(self._token)


def polled(items: Iterator[_Item], tick: Callable[[], None]) -> Iterator[_Item]:
    """Yield the items, `polling` while each is made but not while it is used."""
    context = polling(tick)
    while True:
        with context:
            try:
                item = next(items)
            except StopIteration:
                return
        yield item
