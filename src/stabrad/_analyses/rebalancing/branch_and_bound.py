"""Proves the best balance within no move, then within one, and so on, by branch and bound.

For each number of moves it goes through the numbers of stations and their matchings, and has
`Branching` list the balances that could beat the incumbent.
"""

from collections.abc import Callable, Iterator
from itertools import permutations

from stabrad._analyses.rebalancing.branching import WarmStart
from stabrad._analyses.rebalancing.improvements import Improvement, Improvements
from stabrad._analyses.rebalancing.moves import Matching
from stabrad._analyses.rebalancing.paced_branching import branching, fewest_moves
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
        self._is_best_of_all, self._warm_start = is_best_of_all, WarmStart()
        self._closings_done: list[Improvement] = []
        self._cached: tuple[Point | None, tuple[Improvement | None, Improvement | None]] | None = (
            None
        )

    def level(self, moves: int) -> Iterator[int]:
        """Yield the size of each bit of work. At the end, no balance within `moves` is better."""
        start = self._front.start
        old, self._closings_done = len(start.balance), []
        counts = range(1, self._counts.most(old, moves + len(start.new)) + 1)
        for count in sorted(counts, key=lambda count: abs(count - old)):
            yield 1
            if count < old and next(start.matchings(count, moves, [0] * old), None) is None:
                continue
            for way in (0, 1) if self._counts.allows(count) else ():
                if (improvement := self._open(count, moves, way)) is None:
                    continue
                yield self._front.pass_cost
                if count > old and self._is_short_of_people(improvement, count - old, moves):
                    continue
                for matching in start.matchings(count, moves, self._needs(improvement)):
                    if self._open(count, moves, way) is None:
                        break
                    yield from self._exhaust(matching, moves, way)

    def _needs(self, improvement: Improvement) -> list[int]:
        """Return the fewest tasks that must leave each station of the start."""
        if improvement.has_paces:
            return [sheds[-1] for sheds in self._shedding(improvement)]
        index, knapsacks = self._constraints.index, improvement.knapsacks
        return [
            max((each.need(map(index.__getitem__, tasks)) for each in knapsacks), default=0)
            for tasks in self._front.start.balance
        ]

    def _shedding(self, improvement: Improvement) -> list[tuple[int, ...]]:
        stations = map(self._constraints.bits, self._front.start.balance)
        return [improvement.shedding(tasks, tasks) for tasks in stations]

    def _is_short_of_people(self, improvement: Improvement, opened: int, moves: int) -> bool:
        """Tell whether the moves cannot free a person for each new station, wherever those are."""
        if improvement.largest_crew == 1:
            return False
        staffed = [sheds[1:] for sheds in self._shedding(improvement)]
        return fewest_moves(staffed, improvement.most_stations - opened - len(staffed)) > moves

    def _open(self, count: int, moves: int, way: int) -> Improvement | None:
        """Return what a better balance of so many stations must meet, unless none can be left."""
        improvement = self._improvement(moves, way)
        if improvement is None or not improvement.allows(count):
            return None
        is_done = count < len(self._front.start.balance) and improvement in self._closings_done
        return None if is_done else improvement

    def _improvement(self, moves: int, way: int) -> Improvement | None:
        point = self._front.within(moves)
        if self._cached is None or self._cached[0] is not point:
            is_done = self._is_best_of_all(point)
            self._cached = point, (None, None) if is_done else self._improvements.to_beat(point)
        return self._cached[1][way]

    def _exhaust(self, matching: Matching, moves: int, way: int) -> Iterator[int]:
        """Search one matching, anew whenever the incumbent has improved."""
        front, constraints = self._front, self._constraints.matched(matching)
        if not all(constraints.pins.values()):
            return
        count = len(matching)
        # Where no rule names a position, a station that is left empty is the same as one that
        # closes. This one search then stands for every matching of fewer stations.
        may_close = (
            constraints.is_line
            and not constraints.pins
            and count == len(front.start.balance) > 1
            and self._counts.allows(count - 1)
        )
        while (improvement := self._open(count, moves, way)) is not None:
            yield front.pass_cost
            points = front.points
            search = branching(constraints, front.start, matching, improvement, self._warm_start)
            for leaf in search.leaves(moves, may_close=may_close):
                yield search.node_cost
                for balance in () if leaf is None else self._balances(leaf, improvement):
                    front.offer(balance)
                    yield front.pass_cost
                    if (now := self._improvement(moves, way)) is None:
                        return
                    if front.staffing.options and now != improvement:
                        break
                if front.points is not points:
                    points = front.points
                    if self._improvement(moves, way) != improvement:
                        break
            else:
                if may_close:
                    self._closings_done.append(improvement)
                return

    def _balances(self, leaf: list[int], improvement: Improvement) -> Iterator[Balance]:
        """Yield every balance with the tasks of a leaf that may be better, the likeliest first."""
        staffing = self._front.staffing
        for stations in self._orders(self._constraints.balance(leaf)):
            yield from staffing.proposals(stations)
            if staffing.options:
                least = [improvement.shedding(tasks, 0).index(0, 1) for tasks in leaf]
                yield from staffing.every(stations, least, improvement.most_stations)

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
