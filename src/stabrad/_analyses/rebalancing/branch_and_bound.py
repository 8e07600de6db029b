"""Proves the best balance within no move, then within one, and so on, by branch and bound.

For each number of moves it goes through the numbers of stations and their matchings, and has
`Branching` list the balances that could beat the incumbent.
"""

from collections.abc import Callable, Iterator
from itertools import permutations

from stabrad._analyses.rebalancing.branching import Branching
from stabrad._analyses.rebalancing.improvements import Improvement, Improvements
from stabrad._analyses.rebalancing.moves import Matching
from stabrad._analyses.rebalancing.pareto_front import ParetoFront, Point
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._analyses.rebalancing.station_counts import StationCounts
from stabrad._model.tasks import Balance


class BranchAndBound:
    """The complete search. It offers what it finds to the front, and prunes by its incumbents."""

    def __init__(
        self,
        front: ParetoFront,
        constraints: SideConstraints,
        improvements: Improvements,
        counts: StationCounts,
        is_best_of_all: Callable[[Point | None], bool],
    ) -> None:
        self._front, self._constraints, self._improvements, self._counts = (
            front,
            constraints,
            improvements,
            counts,
        )
        self._is_best_of_all = is_best_of_all
        self._cached: tuple[Point | None, tuple[Improvement | None, Improvement | None]] | None = (
            None
        )

    def level(self, moves: int) -> Iterator[int]:
        """Yield the size of each bit of work. At the end, no balance within `moves` is better."""
        start = self._front.start
        old = len(start.balance)
        for count in range(1, self._counts.most(old, moves + len(start.new)) + 1):
            yield 1
            if count < old and next(start.matchings(count, moves), None) is None:
                continue
            for way in (0, 1) if self._counts.allows(count) else ():
                for matching in start.matchings(count, moves):
                    improvement = self._improvement(moves, way)
                    if improvement is None or not improvement.allows(count):
                        break
                    yield from self._exhaust(matching, moves, way)

    def _improvement(self, moves: int, way: int) -> Improvement | None:
        point = self._front.within(moves)
        if self._cached is None or self._cached[0] is not point:
            is_done = self._is_best_of_all(point)
            self._cached = point, (None, None) if is_done else self._improvements.to_beat(point)
        return self._cached[1][way]

    def _exhaust(self, matching: Matching, moves: int, way: int) -> Iterator[int]:
        """Search one matching, anew whenever the incumbent has improved."""
        front, constraints = self._front, self._constraints
        while (improvement := self._improvement(moves, way)) is not None and improvement.allows(
            len(matching)
        ):
            yield front.pass_cost
            points = front.points
            for leaf in Branching(constraints, front.start, matching, improvement).leaves(moves):
                yield 1
                for balance in () if leaf is None else self._orders(constraints.balance(leaf)):
                    front.offer(balance)
                    yield front.pass_cost
                    if self._improvement(moves, way) is None:
                        return
                if front.points is not points:
                    points = front.points
                    if self._improvement(moves, way) != improvement:
                        break
            else:
                return

    def _orders(self, balance: Balance) -> Iterator[Balance]:
        """Yield a balance in every order within its stations that counts. That takes no move."""
        if not self._front.problem.order_matters:
            yield balance
            return
        # itertools.product would first list all the orders of each station.
        wheels = [permutations(station) for station in balance]
        current = list(map(next, wheels))
        while True:
            yield tuple(current)
            for k, wheel in enumerate(wheels):
                if (turned := next(wheel, None)) is not None:
                    current[k] = turned
                    break
                wheels[k] = permutations(balance[k])
                current[k] = next(wheels[k])
            else:
                return
