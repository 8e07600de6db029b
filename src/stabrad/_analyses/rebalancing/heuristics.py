"""Looks for good steps by local searches, with a fixed seed. It proves nothing."""

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random

from stabrad._analyses.rebalancing.improvements import Improvement, Improvements
from stabrad._analyses.rebalancing.local_search.annealing import Annealing
from stabrad._analyses.rebalancing.local_search.large_neighbourhoods import LargeNeighbourhoods
from stabrad._analyses.rebalancing.moves import Matching
from stabrad._analyses.rebalancing.pareto_front import ParetoFront, Point
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._analyses.rebalancing.station_counts import StationCounts
from stabrad._engine.neighbours import descent
from stabrad._model.affine import scaled_value
from stabrad._model.balances import moved
from stabrad._model.tasks import Balance, Station
from stabrad._tuning import Moves


class Heuristics:
    """Anneals where the loads are known to count, and otherwise asks the plugin at every turn."""

    def __init__(
        self,
        front: ParetoFront,
        constraints: SideConstraints,
        improvements: Improvements,
        counts: StationCounts,
    ) -> None:
        self._front, self._constraints, self._improvements, self._counts = (
            front,
            constraints,
            improvements,
            counts,
        )
        self._rng = Random(0)
        self._neighbourhoods = LargeNeighbourhoods(front, constraints, self._rng)

    def forever(self, open_moves: Callable[[], range]) -> Iterator[int]:
        """Yield the size of each bit of work on the numbers of moves that are still open."""
        front, rng = self._front, self._rng
        while True:
            yield front.pass_cost
            levels = open_moves()
            moves = max(rng.choice(levels), rng.choice(levels))
            point = front.within(moves)
            further = [each for each in front.points if each.moves > moves]
            base = rng.choice([point, *further[:1]]) or next(iter(further), None)
            # Aiming past the next step makes for better ones on the way there.
            improvements = self._improvements.to_beat(
                rng.choice([point, *further[:1]]) if point else None
            )
            usable = [
                improvement
                for improvement in improvements
                if improvement is not None and improvement.knapsacks
            ]
            if base is not None and (not usable or rng.random() < 0.1):
                yield from self._descend(base, moves)
            if not usable:
                continue
            improvement, count = (
                rng.choice(usable),
                len(base.balance if base else front.start.balance),
            )
            line, old = front.problem.instance, len(front.start.balance)
            near = [count, count - 1, count + 1, line.stations or count]
            if line.max_crew > 1:
                # Crews make many numbers of stations as good, and the nearest take fewest moves.
                near = [old, *range(min(count, old) - 1, max(count, old) + 2)]
            counts = [c for c in near if c > 0 and improvement.allows(c) and self._counts.allows(c)]
            if base is not None and count in counts and rng.random() < 0.4:
                seed = list(map(self._constraints.bits, base.balance))
                yield from self._anneal(base.matching, improvement, seed)
            elif counts:
                yield from self._anneal(self._matching(rng.choice(counts)), improvement, None)

    def repairs(self, open_moves: Callable[[], range]) -> Iterator[int]:
        """Do as `forever` does for the first step alone, until its moves are proved fewest."""
        front, feasible = self._front, self._improvements.to_beat(None)[0]
        if feasible is None or not feasible.knapsacks:
            return
        old, spent = len(front.start.balance), 0
        may_stay = feasible.allows(old) and self._counts.allows(old)
        while front.points[0].moves > open_moves().start if front.points else may_stay:
            nodes = Moves.nodes_per_neighbourhood + spent // Moves.neighbourhood_share
            for work in self._round(feasible, open_moves()[-1] if may_stay else None, nodes):
                spent += work
                yield work

    def _round(self, feasible: Improvement, most_moves: int | None, nodes: int) -> Iterator[int]:
        """Search from the start, if given the most moves. Unless that gains, try neighbourhoods."""
        front, points, spent = self._front, self._front.points, 0
        if most_moves is not None:
            moves = min([most_moves, *(point.moves - 1 for point in points)])
            yield from self._neighbourhoods.from_start(feasible, moves, nodes)
        if not points or front.points is not points:
            return
        while spent < nodes * Moves.neighbourhood_share:
            first = front.points[0]
            for work in self._neighbourhoods.around(first, feasible, first.moves - 1):
                spent += work
                yield work

    def _anneal(
        self, matching: Matching, improvement: Improvement, seed: list[int] | None
    ) -> Iterator[int]:
        annealing = Annealing(self._front, self._constraints.matched(matching), self._rng)
        return annealing.run(matching, improvement, seed)

    def _matching(self, count: int) -> Matching:
        """Draw a matching, with a liking for those that close stations of few tasks."""
        start, rng = self._front.start.balance, self._rng
        if count >= len(start):
            origins = iter(range(len(start)))
            opened = set(rng.sample(range(count), count - len(start)))
            return tuple(None if k in opened else next(origins) for k in range(count))
        drawn = (
            rng.sample(range(len(start)), count)
            for _ in range(rng.randint(1, Moves.matchings_drawn))
        )
        return tuple(sorted(max(drawn, key=lambda kept: sum(len(start[k]) for k in kept))))

    def _descend(self, base: Point, moves: int) -> Iterator[int]:
        """Take every small change that leaves a balance no worse."""
        front, problem = self._front, self._front.problem

        def badness(balance: Balance) -> tuple[object, ...]:
            # The lesser terms and limits count too, or two equal peaks could never both fall.
            limits, terms = (
                sorted((scaled_value(each, problem.times) for each in functions), reverse=True)
                for functions in (
                    problem.limits(balance),
                    problem.leading_terms(balance, problem.times),
                )
            )
            too_many = max(0, front.start.match(balance)[0] - moves)
            return max([0, *limits]), too_many, terms, limits

        def changes(balance: Balance) -> Iterator[Balance | None]:
            while True:
                changed = self._neighbour(balance, base.matching)
                if front.staffing.options:
                    changed = self._with_other_options(changed)
                yield changed if problem.accepts(changed) and problem.admits(changed) else None

        tries = descent(base.balance, changes, badness, lambda found, least, _: found <= least)
        for balance in islice(tries, Moves.descent_tries_per_task * len(self._constraints.order)):
            if balance is not None:
                front.keep(balance)
            yield 2 * front.pass_cost

    def _with_other_options(self, balance: Balance) -> Balance:
        """Leave the options as they are, deal them out anew, or change one."""
        rng, staffing = self._rng, self._front.staffing
        k = rng.randrange(len(balance))
        changed = (
            *balance[:k],
            Station(balance[k], rng.choice(staffing.options)),
            *balance[k + 1 :],
        )
        return rng.choice([balance, changed, *staffing.proposals(balance)])

    def _neighbour(self, balance: Balance, matching: Matching) -> Balance:
        """Move one or two tasks, often back to where they were."""
        rng, home = self._rng, self._front.start.home
        for _ in range(rng.randint(1, 2)):
            every = [(k, task) for k, tasks in enumerate(balance) for task in tasks]
            away = [(k, t) for k, t in every if t in home and matching[k] != home[t] in matching]
            goes_back = bool(away) and rng.random() < 0.4
            k, task = rng.choice(away if goes_back else every)
            target = matching.index(home[task]) if goes_back else rng.randrange(len(balance))
            place = rng.randint(0, len(balance[target]) - (target == k))
            if not self._front.problem.order_matters:
                index = self._constraints.index
                place = sum(index[other] < index[task] for other in balance[target])
            balance = moved(balance, task, target, place)
        return balance
