"""Looks for good steps by chance, with a fixed seed. It proves nothing."""

from collections.abc import Callable, Iterator
from random import Random

from stabrad._analyses.rebalancing.annealing import Annealing
from stabrad._analyses.rebalancing.counts import Counts
from stabrad._analyses.rebalancing.demands import Demands
from stabrad._analyses.rebalancing.frontier import Frontier, Point
from stabrad._analyses.rebalancing.moves import Frame
from stabrad._analyses.rebalancing.ties import Ties
from stabrad._model.affine import scaled_value
from stabrad._model.tasks import Balance

_TRIES_PER_TASK = 20
_FRAMES_DRAWN = 3


class Guesses:
    """Anneals where the loads are known to count, and otherwise asks the plugin at every turn."""

    def __init__(self, frontier: Frontier, ties: Ties, demands: Demands, counts: Counts) -> None:
        self._frontier, self._ties, self._demands, self._counts = frontier, ties, demands, counts
        self._rng = Random(0)

    def forever(self, open_moves: Callable[[], range]) -> Iterator[int]:
        """Yield the size of each bit of work on the numbers of moves that are still open."""
        frontier, rng = self._frontier, self._rng
        annealing = Annealing(frontier, self._ties, rng)
        while True:
            yield frontier.sweep
            levels = open_moves()
            moves = max(rng.choice(levels), rng.choice(levels))
            point = frontier.within(moves)
            further = [each for each in frontier.points if each.moves > moves]
            base = rng.choice([point, *further[:1]]) or next(iter(further), None)
            # Aiming past the next step makes for better ones on the way there.
            demands = self._demands.to_beat(rng.choice([point, *further[:1]]) if point else None)
            usable = [demand for demand in demands if demand is not None and demand.gauges]
            if base is not None and (not usable or rng.random() < 0.1):
                yield from self._wander(base, moves)
            if not usable:
                continue
            demand, count = (
                rng.choice(usable),
                len(base.balance if base else frontier.start.balance),
            )
            near = (count, count - 1, count + 1, frontier.problem.instance.stations or count)
            counts = [c for c in near if c > 0 and demand.allows(c) and self._counts.allows(c)]
            if base is not None and count in counts and rng.random() < 0.4:
                seed = list(map(self._ties.bits, base.balance))
                yield from annealing.run(base.frame, demand.gauges[0], seed)
            elif counts:
                yield from annealing.run(self._frame(rng.choice(counts)), demand.gauges[0], None)

    def _frame(self, count: int) -> Frame:
        """Draw a frame, with a liking for those that close stations of few tasks."""
        start, rng = self._frontier.start.balance, self._rng
        if count >= len(start):
            origins = iter(range(len(start)))
            opened = set(rng.sample(range(count), count - len(start)))
            return tuple(None if k in opened else next(origins) for k in range(count))
        drawn = (rng.sample(range(len(start)), count) for _ in range(rng.randint(1, _FRAMES_DRAWN)))
        return tuple(sorted(max(drawn, key=lambda kept: sum(len(start[k]) for k in kept))))

    def _wander(self, base: Point, moves: int) -> Iterator[int]:
        """Take every small change that leaves a balance no worse."""
        frontier, problem = self._frontier, self._frontier.problem

        def badness(balance: Balance) -> tuple[object, ...]:
            # The lesser terms and limits count too, or two equal peaks could never both fall.
            limits, terms = (
                sorted((scaled_value(each, problem.times) for each in functions), reverse=True)
                for functions in (problem.limits(balance), problem.terms(balance))
            )
            too_many = max(0, frontier.start.match(balance)[0] - moves)
            return max([0, *limits]), too_many, terms, limits

        current, least = base.balance, badness(base.balance)
        for _ in range(_TRIES_PER_TASK * len(self._ties.order)):
            yield 2 * frontier.sweep
            changed = self._neighbour(current, base.frame)
            is_balance = problem.accepts(changed) and problem.admits(changed)
            if is_balance and (found := badness(changed)) <= least:
                current, least = changed, found
                frontier.keep(changed)

    def _neighbour(self, balance: Balance, frame: Frame) -> Balance:
        """Move one or two tasks, often back to where they were."""
        rng, home = self._rng, self._frontier.start.home
        stations = list(map(list, balance))
        for _ in range(rng.randint(1, 2)):
            every = [(k, task) for k, tasks in enumerate(stations) for task in tasks]
            away = [(k, t) for k, t in every if t in home and frame[k] != home[t] in frame]
            goes_back = bool(away) and rng.random() < 0.4
            k, task = rng.choice(away if goes_back else every)
            stations[k].remove(task)
            target = stations[frame.index(home[task])] if goes_back else rng.choice(stations)
            target.insert(rng.randint(0, len(target)), task)
            if not self._frontier.problem.order_matters:
                target.sort(key=self._ties.index.__getitem__)
        return tuple(map(tuple, stations))
