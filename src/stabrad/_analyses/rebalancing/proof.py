"""Proves the best balance for no move, then for one, and so on."""

from collections.abc import Callable, Iterator
from itertools import permutations

from stabrad._analyses.rebalancing.branching import Branching
from stabrad._analyses.rebalancing.counts import Counts
from stabrad._analyses.rebalancing.demands import Demand, Demands
from stabrad._analyses.rebalancing.frontier import Frontier, Point
from stabrad._analyses.rebalancing.moves import Frame
from stabrad._analyses.rebalancing.ties import Ties
from stabrad._model.tasks import Balance


class Proof:
    """The complete search. It offers what it finds to the frontier, and heeds what others do."""

    def __init__(
        self,
        frontier: Frontier,
        ties: Ties,
        demands: Demands,
        counts: Counts,
        is_best_of_all: Callable[[Point | None], bool],
    ) -> None:
        self._frontier, self._ties, self._demands, self._counts = frontier, ties, demands, counts
        self._is_best_of_all = is_best_of_all
        self._cached: tuple[Point | None, tuple[Demand | None, Demand | None]] | None = None

    def level(self, moves: int) -> Iterator[int]:
        """Yield the size of each bit of work. At the end, no balance within `moves` is better."""
        start = self._frontier.start
        old = len(start.balance)
        for count in range(1, self._counts.most(old, moves + len(start.new)) + 1):
            yield 1
            if count < old and next(start.frames(count, moves), None) is None:
                continue
            for way in (0, 1) if self._counts.allows(count) else ():
                for frame in start.frames(count, moves):
                    demand = self._demand(moves, way)
                    if demand is None or not demand.allows(count):
                        break
                    yield from self._exhaust(frame, moves, way)

    def _demand(self, moves: int, way: int) -> Demand | None:
        point = self._frontier.within(moves)
        if self._cached is None or self._cached[0] is not point:
            is_done = self._is_best_of_all(point)
            self._cached = point, (None, None) if is_done else self._demands.to_beat(point)
        return self._cached[1][way]

    def _exhaust(self, frame: Frame, moves: int, way: int) -> Iterator[int]:
        """Search one frame, anew whenever the demand has tightened."""
        frontier, ties = self._frontier, self._ties
        while (demand := self._demand(moves, way)) is not None and demand.allows(len(frame)):
            yield frontier.sweep
            points = frontier.points
            for leaf in Branching(ties, frontier.start, frame, demand).leaves(moves):
                yield 1
                for balance in () if leaf is None else self._orders(ties.balance(leaf)):
                    frontier.offer(balance)
                    yield frontier.sweep
                    if self._demand(moves, way) is None:
                        return
                if frontier.points is not points:
                    points = frontier.points
                    if self._demand(moves, way) != demand:
                        break
            else:
                return

    def _orders(self, balance: Balance) -> Iterator[Balance]:
        """Yield a balance in every order within its stations that counts. That takes no move."""
        if not self._frontier.problem.order_matters:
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
