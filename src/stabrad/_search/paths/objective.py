"""`LongestPath`, the makespan of flow shops, job shops and machines with precedence."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache

from stabrad._hooks.protocols import Objective, SupportsLazyTerms, SupportsStartTimes, TermShape
from stabrad._model.affine import Affine
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._search.paths.graph import Graph
from stabrad._tuning import LazyTerms


class LongestPath(Objective, SupportsLazyTerms, SupportsStartTimes):
    """The makespan, where each task waits for its predecessors and for its machine.

    The terms are the paths of the graph whose arcs are `precedence` and the `sequences`. Every
    method raises `InputError` if those form a cycle.

    Attributes
    ----------
    precedence
        Chains of tasks that wait for each other in every balance. They are the instance's arcs,
        unless a subclass sets others. With several times for a task, a node is a `time_key`.
    """

    term_shape: TermShape = "loads"
    objective_name: str | None = "makespan"
    has_constants: bool | None = False
    order_matters = True

    def __init__(self, instance: Instance) -> None:
        self.precedence: Sequence[Sequence[Task]] = instance.precedence
        self._graphs = lru_cache(LazyTerms.graphs_kept)(
            lambda balance: Graph([*self.precedence, *self.sequences(balance)])
        )

    @cached_property
    def symmetric(self) -> bool | None:
        """Whether the machines are alike. With other `sequences`, that is for a subclass to say."""
        return True if type(self).sequences is LongestPath.sequences else None

    def sequences(self, balance: Balance) -> Sequence[Sequence[Task]]:
        """Return what each machine runs, in order. By default that is the balance itself."""
        return balance

    def check_acyclic(self, balance: Balance) -> None:
        """Raise `InputError`, naming a cycle, if tasks wait for each other."""
        self._graph(balance)

    def longest_term(self, balance: Balance, times: Times) -> Affine:
        """Return a critical path."""
        return Affine.load(self._graph(balance).longest(times.units))

    def terms_above(self, balance: Balance, times: Times, value: Fraction) -> Iterator[Affine]:
        """Yield the paths that are longer than a value."""
        paths = self._graph(balance).longer_than(times.units, math.floor(value * times.scale))
        return map(Affine.load, paths)

    def terms(self, balance: Balance) -> list[Affine]:
        """Return every path."""
        return list(map(Affine.load, self._graph(balance).paths()))

    def start_times(self, balance: Balance, times: Times) -> list[dict[Task, Fraction]]:
        """Start every task as early as it can."""
        heads = self._graph(balance).heads(times.units)
        return [
            {task: Fraction(heads[task], times.scale) for task in tasks}
            for tasks in self.sequences(balance)
        ]

    def _graph(self, balance: Balance) -> Graph:
        return self._graphs(tuple(map(tuple, balance)))
