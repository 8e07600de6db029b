"""Levels a balance: evens out its stations by single moves that keep it feasible and as good."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from stabrad._engine.neighbours import improvements
from stabrad._hooks.problem import Problem
from stabrad._model.balances import homes
from stabrad._model.tasks import Balance, Task

Test: TypeAlias = Callable[[Balance], bool]


def levelled(
    problem: Problem, balance: Balance, tick: Callable[[], None], keeps: Test = lambda _: True
) -> Iterator[Balance]:
    """Yield ever more even balances, until no move evens out two stations.

    Each is feasible, has no larger objective, and passes `keeps`, which may be slow.
    """
    most = problem.value(balance, problem.times)

    def is_valid(other: Balance) -> bool:
        tick()
        return (
            problem.accepts(other)
            and problem.admits(other)
            and problem.broken_limit(other, problem.times) is None
            and problem.value(other, problem.times) <= most
        )

    def is_good(other: Balance) -> bool:
        return is_valid(other) and keeps(problem.adopt(other))

    has_more = problem.timing.owners or problem.order_matters or problem.declared.station_options
    if problem.term_shape == "affine" or has_more:
        # Here a station's worth is no plain sum, and more even means smaller terms.
        if len(problem.leading_terms(balance, problem.times)) > 1:
            yield from map(
                problem.adopt, improvements(problem, balance, problem.times, tick, is_good)
            )
        return
    # A look at each move would be slow on a long line, and as a rule all are good.
    stations = _Stations(problem, balance)
    if not sum(1 for _ in stations.moves(tick, None)):
        return
    if is_good(even := stations.balance()):
        yield problem.adopt(even)
        return
    stations = _Stations(problem, balance)
    for _ in stations.moves(tick, is_good):
        yield problem.adopt(stations.balance())


class _Stations:
    def __init__(self, problem: Problem, balance: Balance) -> None:
        self._times = problem.times.units
        self._tasks = [dict.fromkeys(station) for station in balance]
        self._loads = [sum(map(self._times.__getitem__, station)) for station in balance]
        self._home = homes(balance)
        self._before: dict[Task, list[Task]] = {}
        self._after: dict[Task, list[Task]] = {}
        for before, after in problem.instance.precedence if problem.declared.straight_line else ():
            self._before.setdefault(after, []).append(before)
            self._after.setdefault(before, []).append(after)

    def balance(self) -> Balance:
        return tuple(map(tuple, self._tasks))

    def moves(self, tick: Callable[[], None], is_good: Test | None) -> Iterator[None]:
        """Make moves that even out two stations, and yield after each, until there is none."""
        loads, has_moved = self._loads, True
        while has_moved:
            has_moved, least = False, min(loads)
            for source in sorted(range(len(loads)), key=loads.__getitem__, reverse=True):
                tick()
                for task in sorted(self._tasks[source], key=self._times.__getitem__, reverse=True):
                    # No move lowers the least load, so this stays a quick way to rule most out.
                    is_short = 0 < self._times[task] < loads[source] - least
                    if is_short and self._move_somewhere(task, source, is_good):
                        has_moved = True
                        yield
                    elif is_short and not self._before:
                        least = min(loads)

    def _move_somewhere(self, task: Task, source: int, is_good: Test | None) -> bool:
        loads, home = self._loads, self._home.__getitem__
        first = max(map(home, self._before.get(task, ())), default=0)
        last = min(map(home, self._after.get(task, ())), default=len(loads) - 1)
        level = loads[source] - self._times[task]
        lighter = [k for k in range(first, last + 1) if loads[k] < level]
        for target in sorted(lighter, key=loads.__getitem__):
            self._move(task, target)
            if is_good is None or is_good(self.balance()):
                return True
            self._move(task, source)
        return False

    def _move(self, task: Task, target: int) -> None:
        source, self._home[task] = self._home[task], target
        del self._tasks[source][task]
        self._tasks[target][task] = None
        self._loads[source] -= self._times[task]
        self._loads[target] += self._times[task]
