"""Branches as `Branching` does, where a station has a load for each product, or a crew.

A station with a crew of q has q times the room, and *needs* the least crew with which it fits. If
the stations need more people than there are, one of them must end with fewer than it needs now.
The search branches on which is the first to do so. That station's crew is capped, which overloads
it, and the stations of the earlier branches are charged their crews for good.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from stabrad._analyses.rebalancing.branching import Branching, Node, WarmStart
from stabrad._analyses.rebalancing.improvements import IMPOSSIBLE, Improvement
from stabrad._analyses.rebalancing.moves import Matching, Start
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._tuning import Moves


def branching(
    constraints: SideConstraints,
    start: Start,
    matching: Matching,
    improvement: Improvement,
    warm_start: WarmStart,
) -> Branching:
    """Return the search that suits an improvement."""
    kind = PacedBranching if improvement.has_paces else Branching
    return kind(constraints, start, matching, improvement, warm_start)


def fewest_moves(shedding: Sequence[Sequence[int]], people: float) -> int:
    """Return the fewest tasks that must leave for so many people to suffice.

    Each station has, for each crew from its smallest on, the tasks that it must shed to fit. This
    is a multiple-choice knapsack problem, solved by a dynamic program over the people saved.
    """
    base, needed, savings = 0, 0, []
    for sheds in shedding:
        crew = sheds.index(least := sheds[-1])
        base, needed = base + least, needed + crew
        if crew and sheds[crew - 1] < IMPOSSIBLE:
            savings.append([shed - least for shed in sheds[crew - 1 :: -1]])
    if (excess := needed - people) <= 0:
        return base
    cheapest = [0] + [IMPOSSIBLE] * int(excess)
    for costs in savings:
        for saved in range(len(cheapest) - 1, 0, -1):
            for count, cost in enumerate(costs[:saved], 1):
                if (total := cheapest[saved - count] + cost) < cheapest[saved]:
                    cheapest[saved] = total
    return base + cheapest[-1]


class PacedBranching(Branching):
    """One depth-first search, which branches on all the knapsack constraints, and on the crews."""

    def __init__(
        self,
        constraints: SideConstraints,
        start: Start,
        matching: Matching,
        improvement: Improvement,
        warm_start: WarmStart,
    ) -> None:
        super().__init__(constraints, start, matching, improvement, warm_start)
        self._improvement, self._largest = improvement, improvement.largest_crew
        self._people = improvement.most_stations if self._largest > 1 else math.inf
        self._other_knapsacks = []
        if improvement not in warm_start.shedding:
            warm_start.shedding = {
                improvement: lru_cache(Moves.stations_kept)(improvement.shedding)
            }
        self._shedding = warm_start.shedding[improvement]
        self.node_cost *= Moves.cost_of_paces

    def _first_crews(self) -> tuple[range, ...]:
        return (range(0 if self._may_close else 1, self._largest + 1),) * len(self._stations)

    def _tighten(self, root: Node) -> Iterator[None]:
        # The relaxation knows one room for all stations.
        return super()._tighten(root) if self._largest == 1 else iter(())

    def _need(self, node: Node, station: int, free: int, arriving: int | None = None) -> int:
        tasks = node.stations[station] | (0 if arriving is None else 1 << arriving)
        return self._shedding(tasks, tasks & free)[node.crews[station].stop - 1]

    def _sheds(self, node: Node) -> list[tuple[int, ...]]:
        """Return what each station must shed, for each crew that is open to it."""
        shedding, free = self._shedding, node.free
        return [
            shedding(tasks, tasks & free)[crews.start : crews.stop]
            for tasks, crews in zip(node.stations, node.crews, strict=True)
        ]

    def _spare(self, node: Node) -> float:
        """Return the people who are left when each station has the smallest crew open to it."""
        return self._people - sum(crews.start for crews in node.crews)

    def _loads_need(self, node: Node) -> list[int] | None:
        sheds = self._sheds(node)
        if fewest_moves(sheds, self._spare(node)) > node.moves_left:
            return None
        if self._largest == 1 and not self._has_gaps(node):
            return None
        return [each[-1] for each in sheds]

    def _save_a_person(self, node: Node) -> Iterator[Node] | None:
        if self._people == math.inf:
            return None
        sheds = self._sheds(node)
        above = [each.index(0) for each in sheds]
        return self._cap_one(node, sheds, above) if sum(above) > self._spare(node) else None

    def _cap_one(
        self, node: Node, sheds: Sequence[Sequence[int]], above: Sequence[int]
    ) -> Iterator[Node]:
        """Branch on the first station to end with a smaller crew, those that failed most first."""
        failures, crews = self._warm_start.failures, list(node.crews)
        able = [k for k, more in enumerate(above) if more and sheds[k][more - 1] <= node.moves_left]
        # A station that has taken a task continues a chain of moves, which is finished first.
        able.sort(key=lambda k: (not node.stations[k] & ~self._stations[k], -failures[k]))
        for k in able:
            need, open_crews = crews[k].start + above[k], crews[k]
            crews[k] = range(open_crews.start, need)
            yield node._replace(crews=tuple(crews))
            crews[k] = range(need, open_crews.stop)
            if self._loads_need(node._replace(crews=tuple(crews))) is None:
                return
