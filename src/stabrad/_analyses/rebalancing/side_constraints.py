"""The arcs and rules of a line as sets of bits, for the branch and bound and the annealing."""

import copy
from collections.abc import Callable, Iterable

import attrs

from stabrad._analyses.rebalancing.moves import Matching, Start
from stabrad._hooks.problem import Problem
from stabrad._model.tasks import Balance, Task
from stabrad._search.bundles import Bundles
from stabrad._search.task_sets import RuleSets, as_set, followers, members, partners


class SideConstraints(RuleSets):
    """All that binds tasks besides their times. Arcs count only on a declared straight line.

    Attributes
    ----------
    order, index
        The tasks in a topological order, and each one's place in it, which is its bit.
    earlier, later
        For each task, all that come before it, and after it, directly or not.
    together
        For each task, those that must share its station.
    """

    def __init__(self, problem: Problem, start: Start, tick: Callable[[], None]) -> None:
        self.order, rules = problem.instance.order, problem.instance.rules
        self.index = index = {task: i for i, task in enumerate(self.order)}
        self.is_line = problem.declared.straight_line
        self.precedence = problem.instance.precedence if self.is_line else ()
        single = Bundles(self.order, self.precedence, attrs.evolve(rules, together=()))
        super().__init__(len(index), single.rules)
        self.arcs = sorted(single.arcs())
        self.later = followers(len(index), self.arcs, tick)
        self.earlier = followers(len(index), [arc[::-1] for arc in self.arcs], tick)
        self.together = partners(len(index), (map(index.__getitem__, g) for g in rules.together))
        self._following = {index[task]: origins for task, origins in start.pins.items()}

    def matched(self, matching: Matching) -> "SideConstraints":
        """Return the constraints on the stations of one matching, with the pins of the start."""
        if not self._following:
            return self
        constraints = copy.copy(self)
        constraints.pins = {
            task: {k for k, origin in enumerate(matching) if origin in origins}
            for task, origins in self._following.items()
        }
        return constraints

    def bits(self, tasks: Iterable[Task]) -> int:
        """Return the set of some tasks."""
        return as_set(map(self.index.__getitem__, tasks))

    def balance(self, stations: Iterable[int]) -> Balance:
        """Return stations by the tasks' ids."""
        return tuple(tuple(map(self.order.__getitem__, members(tasks))) for tasks in stations)
