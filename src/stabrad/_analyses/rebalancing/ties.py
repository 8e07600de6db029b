"""The arcs and rules of a line as sets of bits. Task i is the i-th in topological order."""

from collections.abc import Callable, Iterable, Iterator

from stabrad._analyses.rebalancing.demands import is_straight_line
from stabrad._hooks.problem import Problem
from stabrad._model.tasks import Balance, Task


def members(tasks: int) -> Iterator[int]:
    """Yield the tasks of a set."""
    while tasks:
        lowest = tasks & -tasks
        yield lowest.bit_length() - 1
        tasks ^= lowest


class Ties:
    """What binds tasks to each other and to stations. Arcs count only on a declared line.

    Attributes
    ----------
    earlier, later
        For each task, all that come before it, and after it, directly or not.
    mates, foes
        For each task, those that must share its station, and those that must not.
    pins
        For some tasks, the indices of the stations that they may use.
    kinds
        The tasks of each kind, if the kinds in a station are limited.
    """

    def __init__(self, problem: Problem, tick: Callable[[], None]) -> None:
        instance = problem.instance
        self.order, rules = instance.order, instance.rules
        self.index = index = {task: i for i, task in enumerate(self.order)}
        self.is_line = is_straight_line(problem)
        arcs = instance.precedence if self.is_line else ()
        self.arcs = sorted((index[before], index[after]) for before, after in arcs)
        self.earlier, self.later = [0] * len(index), [0] * len(index)
        for before, after in self.arcs:
            tick()
            self.earlier[after] |= self.earlier[before] | 1 << before
        for before, after in reversed(self.arcs):
            tick()
            self.later[before] |= self.later[after] | 1 << after
        self.mates, self.foes = self._fellows(rules.together), self._fellows(rules.apart)
        self.pins = {index[t]: {k - 1 for k in allowed} for t, allowed in rules.stations.items()}
        self.max_kinds = rules.max_kinds or 0
        kinds: dict[str, int] = {}
        for task, kind in rules.kinds.items() if self.max_kinds else ():
            kinds[kind] = kinds.get(kind, 0) | 1 << index[task]
        self.kinds = list(kinds.values())

    def bits(self, tasks: Iterable[Task]) -> int:
        """Return the set of some tasks."""
        return sum(1 << self.index[task] for task in tasks)

    def balance(self, stations: Iterable[int]) -> Balance:
        """Return stations by the tasks' ids."""
        return tuple(tuple(map(self.order.__getitem__, members(tasks))) for tasks in stations)

    def is_mixed(self, tasks: int) -> bool:
        """Tell whether tasks are of more kinds than a station may hold."""
        return sum(1 for kind in self.kinds if kind & tasks) > self.max_kinds

    def _fellows(self, groups: Iterable[tuple[Task, ...]]) -> list[int]:
        fellows = [0] * len(self.order)
        for group in map(self.bits, groups):
            for task in members(group):
                fellows[task] |= group ^ 1 << task
        return fellows
