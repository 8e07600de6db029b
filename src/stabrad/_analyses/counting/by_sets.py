"""Counts the optimal balances of a straight line over sets of tasks, without listing them.

A balance is optimal exactly if it fits a capacity on certain numbers of stations. It is stable
exactly if the drifting tasks of each *full* station, whose load is that capacity, are a *safe* set.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from fractions import Fraction

from stabrad._analyses.counting.tally import Tally
from stabrad._engine.clock import Clock
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfTime
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._search.counting.packings import LinePackings
from stabrad._tuning import Counting, Packing


class OptimalPackings:
    """The optimal balances as packings, given the `first` of them.

    Attributes
    ----------
    capacity
        The optimum where the terms are loads, and otherwise the capacity of the limits, if any.
    sizes
        The numbers of stations that an optimal balance may have.
    """

    def __init__(self, problem: Problem, first: Balance) -> None:
        self.problem, self.first = problem, first
        declared, tasks = problem.declared, len(problem.instance.times)
        self.capacity: Fraction | None = None
        if declared.terms_are == "station loads":
            self.capacity = problem.value(first, problem.times)
        elif limits := problem.limits(first):
            self.capacity = -Fraction(limits[0].constant)
        self.sizes = [len(first)]
        if declared.terms_are != "station count":
            others = {size for size in declared.station_counts or () if size <= tasks}
            self.sizes += sorted(others - {len(first)})
        self.packings = LinePackings(problem.instance, self.capacity)


class BySets:
    """Finds the safe sets, and has the packings counted."""

    def __init__(
        self, oracle: DecisionOracle, optimal: OptimalPackings, clock: Clock, tally: Tally
    ) -> None:
        self._oracle, self._optimal, self._clock, self._tally = oracle, optimal, clock, tally
        self._times = oracle.problem.times
        self._drifting = frozenset(oracle.ball(relative=False).moving)
        self._is_safe: dict[frozenset[Task], bool] = {}

    def count_all(self) -> None:
        """Count the optimal balances, but not the stable ones."""
        self._count(None)

    def count_both(self) -> None:
        """Count the optimal and the stable balances."""
        if self._oracle.problem.declared.terms_are != "station loads":
            # No rival with fewer stations comes to fit at once, so only an overload can come at 0.
            self._count([frozenset()])
            return
        # With only some of the safe sets the stable count is a lower bound, and the other exact.
        is_whole = False
        with suppress(OutOfTime):
            self._test_sets(self._clock.share(Counting.share_for_safe_sets))
            is_whole = True
        self._count(self._safe_sets())
        if not is_whole:
            self._test_sets(self._clock)
            self._count(self._safe_sets())

    def _count(self, safe: Collection[frozenset[Task]] | None) -> None:
        optimal, tally = self._optimal, self._tally
        if safe is not None and all(each in safe for each in self._full_stations()):
            tally.at_least(1, 1)
        count = stable = 0
        for size in optimal.sizes:
            self._clock.check()
            if (counter := optimal.packings.counter(size, self._drifting, safe or ())) is None:
                continue
            is_done, more, more_stable = False, 0, 0
            while not is_done:
                self._clock.check()
                is_done = counter.run(Packing.steps_between_checks)
                more, more_stable = counter.counts()
                tally.at_least(count + more, 0 if safe is None else stable + more_stable)
            count, stable = count + more, stable + more_stable
        if not count:
            raise optimal.problem.fault("its optimal balance is not one of those that it declares")
        tally.has_all = True

    def _full_stations(self) -> Iterator[frozenset[Task]]:
        """Yield the drifting tasks of each full station of the first optimal balance."""
        for station in self._optimal.first:
            if self._times.load(station) == self._optimal.capacity:
                yield self._drifting.intersection(station)

    def _safe_sets(self) -> set[frozenset[Task]]:
        return {tasks for tasks, is_safe in self._is_safe.items() if is_safe}

    def _test_sets(self, clock: Clock) -> None:
        """Decide every set that can be safe.

        By Theorem 1, a safe set is the drifting part of a full station in every optimal balance,
        and so in the first. A time of 0 cannot fall, so any tasks of that time may be left out of
        it, and what is safe with one of them is safe without it.
        """
        optimum = self._oracle.problem.value(self._optimal.first, self._times)
        for tasks in self._full_stations():
            zeros = [task for task in self._times if task in tasks and not self._times[task]]
            waiting = [(tasks.difference(zeros), 0)]
            while waiting:
                clock.check()
                part, start = waiting.pop()
                if part not in self._is_safe:
                    rival = immediate_rival(self._oracle, self._drifting, part, optimum, clock)
                    self._is_safe[part] = rival is None
                if self._is_safe[part]:
                    waiting += [(part | {zeros[i]}, i + 1) for i in range(start, len(zeros))]


def immediate_rival(
    oracle: DecisionOracle,
    drifting: frozenset[Task],
    rising: frozenset[Task],
    optimum: Fraction,
    clock: Clock,
) -> Balance | None:
    """Return a rival that beats a full station at any positive drift, or None if there is none.

    The station's drifting tasks, `rising`, rise, and all others fall, by so little that the moves
    together are less than one unit of time. Only an optimal rival can then win.
    """
    times, stretch = oracle.problem.times, len(drifting) + 1
    units = {task: unit * stretch for task, unit in times.units.items()}
    for task in drifting:
        units[task] = units[task] + 1 if task in rising else max(0, units[task] - 1)
    scale = times.scale * stretch
    return oracle.find(Times(units, scale), optimum + Fraction(len(rising), scale), clock.budget())
