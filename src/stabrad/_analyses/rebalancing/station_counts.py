"""Tells which numbers of stations a problem allows, as declared or as its check shows."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from stabrad._hooks.problem import Problem
from stabrad._model.balances import halved, merged, with_idle
from stabrad._model.budget import OutOfSteps, polling
from stabrad._model.tasks import Balance, Station


def first_balance(problem: Problem, tick: Callable[[], None]) -> Balance | None:
    """Return the first balance that a plugin lists, whatever the rules, unless that takes long."""
    with suppress(OutOfSteps), problem.guard, polling(tick):
        for balance in problem.declared.balances():
            return problem.adopt(balance)
    return None


def in_full(problem: Problem, balance: Balance, count: int) -> Balance:
    """Return a balance with the idle stations that it leaves out, if it has `count` in truth."""
    balance = problem.in_full(balance)
    full = with_idle(balance, count)
    is_same = (
        full != balance
        and problem.accepts(full)
        and not problem.accepts((*full, ()))
        and not problem.is_barred(balance)
        and problem.value(full, problem.times) == problem.value(balance, problem.times)
    )
    return full if is_same else balance


class StationCounts:
    """A count is possible if it is declared; else if a sample or an accepted trial has it."""

    def __init__(self, problem: Problem, samples: Iterable[Balance]) -> None:
        self._problem, self._order = problem, problem.instance.order
        self._samples, self._declared = list(samples), problem.declared.station_counts
        self._is_line = problem.declared.straight_line
        self._known: dict[int, bool] = {}

    def allows(self, count: int) -> bool:
        """Tell whether balances of so many stations are to be searched."""
        if self._declared is not None:
            return count in self._declared
        if count not in self._known:
            trials, options = self._trials(count), self._problem.declared.station_options
            if options:
                trials = (tuple(Station(tasks, options[0]) for tasks in each) for each in trials)
            found = next(filter(self._problem.accepts, trials), None)
            # With no sample to go by, or other options to take, a refused trial shows nothing.
            is_refused = bool(self._samples) and not options
            self._known[count] = not (is_refused if found is None else self._is_abridged(found))
        return self._known[count]

    def most(self, old: int, arrivals: int) -> int:
        """Return the most stations when `old` ones are there, and so many tasks can fill more."""
        if self._is_line:
            return min(old + arrivals, len(self._order))
        if self._declared is not None:
            return max(self._declared, default=0)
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
                yield with_idle(sample, count)
                yield halved(sample, extra)
            elif extra < 0:
                yield merged(sample, count - 1, len(sample))
                yield merged(sample, 0, 1 - extra)
