"""The longest paths of an acyclic digraph whose nodes have times: the critical path method."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from stabrad._model.digraph import topological_order
from stabrad._model.errors import InputError
from stabrad._model.tasks import Task

Lengths = Mapping[Task, int]


class Graph:
    """The union of some chains, in each of which every node waits for the one before it.

    A path runs from a node that waits for none to a node that none waits for. Its length is the
    sum over its nodes.

    Raises
    ------
    InputError
        If the chains form a cycle.
    """

    def __init__(self, chains: Iterable[Sequence[Task]]) -> None:
        waits: dict[Task, int] = {}
        arcs: dict[tuple[Task, Task], None] = {}
        for chain in chains:
            waits.update(dict.fromkeys(chain, 0))
            arcs.update(dict.fromkeys(pairwise(chain)))
        self._after: dict[Task, list[Task]] = {node: [] for node in waits}
        for before, after in arcs:
            self._after[before].append(after)
            waits[after] += 1
        self._sources = [node for node, count in waits.items() if not count]
        # Kahn's method. It is run for every rival, and networkx would take ten times as long.
        self._order = self._sources[:]
        for node in self._order:
            for after in self._after[node]:
                waits[after] -= 1
                if not waits[after]:
                    self._order.append(after)
        if len(self._order) < len(waits):
            try:
                topological_order(list(waits), arcs)  # It names the cycle.
            except InputError as error:
                raise InputError(f"in this order, {error}") from None

    def heads(self, lengths: Lengths) -> dict[Task, int]:
        """Return the earliest start of each node."""
        heads = dict.fromkeys(self._order, 0)
        for node in self._order:
            end = heads[node] + lengths[node]
            for after in self._after[node]:
                heads[after] = max(heads[after], end)
        return heads

    def longest(self, lengths: Lengths) -> list[Task]:
        """Return a longest path."""
        tails, path, choices = self._tails(lengths), [], self._sources
        while choices:
            path.append(max(choices, key=tails.__getitem__))
            choices = self._after[path[-1]]
        return path

    def longer_than(self, lengths: Lengths, bound: int) -> Iterator[list[Task]]:
        """Yield each path that is longer than a bound, a longest one first.

        The search is depth first, and enters a node only if the longest way on from it passes the
        bound. So it meets no dead end, and keeps only the branches off one path.
        """
        tails = self._tails(lengths)
        path: list[Task] = []
        branches: list[tuple[Task, int, int]] = []

        def branch(nodes: list[Task], head: int) -> None:
            ranked = sorted(nodes, key=tails.__getitem__)
            branches.extend(
                (node, len(path), head) for node in ranked if head + tails[node] > bound
            )

        branch(self._sources, 0)
        while branches:
            node, depth, head = branches.pop()
            path[depth:] = [node]
            if self._after[node]:
                branch(self._after[node], head + lengths[node])
            else:
                yield path[:]

    def paths(self) -> Iterator[list[Task]]:
        """Yield every path."""
        return self.longer_than(dict.fromkeys(self._order, 0), -1)

    def _tails(self, lengths: Lengths) -> dict[Task, int]:
        """Return the length of the longest way from the start of each node to an end."""
        tails: dict[Task, int] = {}
        for node in reversed(self._order):
            most = 0
            for after in self._after[node]:
                if (tail := tails[after]) > most:
                    most = tail
            tails[node] = most + lengths[node]
        return tails
