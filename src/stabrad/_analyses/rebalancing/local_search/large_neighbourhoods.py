"""Finds good steps by Shaw's large neighbourhood search. It proves nothing.

It takes back some related moves of a known balance, and has `Branching` repair the line anew from
there. The repairs of a long line are nearly independent, so each can be bettered on its own.
"""

from collections.abc import Iterator
from itertools import islice
from random import Random

from stabrad._analyses.rebalancing.branching import WarmStart
from stabrad._analyses.rebalancing.improvements import Improvement
from stabrad._analyses.rebalancing.moves import Matching, Start
from stabrad._analyses.rebalancing.paced_branching import branching
from stabrad._analyses.rebalancing.pareto_front import ParetoFront, Point
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._model.tasks import Roster, Task
from stabrad._tuning import Moves


class LargeNeighbourhoods:
    """Offers the Pareto front what short depth-first searches find."""

    def __init__(self, front: ParetoFront, constraints: SideConstraints, rng: Random) -> None:
        self._front, self._constraints, self._rng = front, constraints, rng
        self._roster, self._warm_start = Roster(front.problem.instance.times), WarmStart()

    def from_start(self, improvement: Improvement, moves: int, nodes: int) -> Iterator[int]:
        """Seek a balance within `moves` of the start. Yield the size of each bit of work."""
        start = self._front.start
        return self._repair(start, tuple(range(len(start.balance))), improvement, moves, nodes)

    def around(self, base: Point, improvement: Improvement, moves: int) -> Iterator[int]:
        """Do as `from_start` does, but keep most of the moves of a known balance."""
        undone = self._related_moves(base)
        stations = [[task for task in tasks if task not in undone] for tasks in base.balance]
        for task, station in undone.items():
            stations[station].append(task)
        left = moves - base.moves + len(undone)
        start = Start(stations, self._roster)
        return self._repair(start, base.matching, improvement, left, Moves.nodes_per_neighbourhood)

    def _related_moves(self, base: Point) -> dict[Task, int]:
        """Draw moved tasks, with their old stations. Moves that share a station go together."""
        home, now = self._front.start.home, {origin: k for k, origin in enumerate(base.matching)}
        moves = [
            (task, now[home[task]], k)
            for k, tasks in enumerate(base.balance)
            for task in tasks
            if task in home and now.get(home[task], k) != k
        ]
        self._rng.shuffle(moves)
        touched: set[int] = set()
        undone = {}
        for _ in range(min(len(moves), self._rng.randint(*Moves.moves_taken_back))):
            related = (i for i, (_, *ends) in enumerate(moves) if not touched.isdisjoint(ends))
            task, old, new = moves.pop(next(related, 0))
            undone[task] = old
            touched |= {old, new}
        return undone

    def _repair(
        self, start: Start, origins: Matching, improvement: Improvement, moves: int, nodes: int
    ) -> Iterator[int]:
        front, matching = self._front, tuple(range(len(start.balance)))
        yield front.pass_cost
        points = front.points
        constraints = self._constraints.matched(origins)
        search = branching(constraints, start, matching, improvement, self._warm_start)
        for leaf in islice(search.leaves(moves), nodes):
            yield search.node_cost
            if leaf is not None:
                front.offer_tasks(self._constraints.balance(leaf))
                yield front.pass_cost
                if front.points is not points:
                    return
