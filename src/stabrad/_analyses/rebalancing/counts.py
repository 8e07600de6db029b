"""Learns from a plugin's check which numbers of stations its balances can have."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from stabrad._analyses.rebalancing.demands import is_straight_line
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfSteps, pulsing
from stabrad._model.tasks import Balance, Task


def first_balance(problem: Problem, tick: Callable[[], None]) -> Balance | None:
    """Return the first balance that a plugin lists, whatever the rules, unless that takes long."""
    with suppress(OutOfSteps), problem.blame, pulsing(tick):
        for balance in problem.pairing.assignment.balances():
            return problem.adopt(balance)
    return None


def in_full(problem: Problem, balance: Balance, count: int) -> Balance:
    """Return a balance with the idle stations that it leaves out, if it has `count` in truth."""
    balance = problem.in_full(balance)
    full = balance + ((),) * (count - len(balance))
    is_same = (
        full != balance
        and problem.accepts(full)
        and not problem.accepts((*full, ()))
        and not problem.is_barred(balance)
        and problem.value(full, problem.times) == problem.value(balance, problem.times)
    )
    return full if is_same else balance


class Counts:
    """A count is possible if a sample has it, or the plugin accepts one of a few trials."""

    def __init__(self, problem: Problem, samples: Iterable[Balance]) -> None:
        self._problem, self._order = problem, problem.instance.order
        self._samples = list(samples)
        self._is_line = is_straight_line(problem)
        self._known: dict[int, bool] = {}

    @property
    def is_blind(self) -> bool:
        """Whether there is no sample, so that a refused trial shows nothing."""
        return not self._samples

    def allows(self, count: int) -> bool:
        """Tell whether balances of so many stations are to be searched."""
        if count not in self._known:
            trials = filter(self._problem.accepts, self._trials(count))
            found = next(trials, None)
            self._known[count] = self.is_blind if found is None else not self._is_abridged(found)
        return self._known[count]

    def most(self, old: int, arrivals: int) -> int:
        """Return the most stations when `old` ones are there, and so many tasks can fill more."""
        if self._is_line:
            return min(old + arrivals, len(self._order))
        return max(old + arrivals, self._problem.instance.stations or 0, *map(len, self._samples))

    def _is_abridged(self, balance: Balance) -> bool:
        """Tell whether this is only a short way to write a balance with idle stations."""
        full = min(map(len, self._samples), default=0)
        return in_full(self._problem, balance, full) != balance

    def _trials(self, count: int) -> Iterator[Balance]:
        order, tasks = self._order, len(self._order)
        yield from (sample for sample in self._samples if len(sample) == count)
        yield tuple(order[k * tasks // count : (k + 1) * tasks // count] for k in range(count))
        for sample in self._samples:
            if (extra := count - len(sample)) > 0:
                yield sample + ((),) * extra
                yield _split(sample, extra)
            elif extra < 0:
                yield (*sample[: count - 1], _joined(sample[count - 1 :]))
                yield (_joined(sample[: 1 - extra]), *sample[1 - extra :])


def _joined(stations: Balance) -> tuple[Task, ...]:
    return tuple(task for station in stations for task in station)


def _split(balance: Balance, extra: int) -> Balance:
    stations = list(balance)
    for _ in range(extra):
        k = max(range(len(stations)), key=lambda index: len(stations[index]))
        half = len(stations[k]) // 2
        stations[k : k + 1] = stations[k][:half], stations[k][half:]
    return tuple(stations)
