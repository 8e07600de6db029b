"""Deals out the people, or other options, to stations whose tasks are settled. That takes no move.

The slowest station, or the one of least takt margin, decides how good a balance is. So the best
crews for a head count come from giving each person in turn to the station that is then the worst.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product

from stabrad._analyses.rebalancing.moves import Matching, Start
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.lines.crews import head_count
from stabrad._model.lines.paces import pace, paced_products
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Option, Station, Task, crew_of, option_of
from stabrad._tuning import Moves


class Staffing:
    """The ways to give stations their options. Only `every` is complete; the plugin judges all.

    Attributes
    ----------
    options
        What a station can take. It is empty where stations have no options.
    head_counts
        The numbers of people that a balance can have, as far as that is declared.
    """

    def __init__(self, problem: Problem, ball: DriftBall, start: Start) -> None:
        self._line, self._ball, self._start = problem.instance, ball, start
        declared, self._largest = problem.declared, problem.instance.max_crew
        self.options = declared.station_options
        self.head_counts: Sequence[int] | None = None
        if self._largest > 1 and declared.straight_line and declared.head_counts is not None:
            self.head_counts = sorted(declared.head_counts)
        self._takt = self._line.cycle_time if problem.limit_shape != "none" else None
        self._merits = lru_cache(Moves.stations_kept)(self._merits_of)

    def proposals(self, stations: Balance) -> Iterator[Balance]:
        """Yield a few promising balances with these tasks."""
        if not self.options:
            yield stations
        elif self._largest == 1:
            kept = self._start.options(self._start.match(stations)[1])
            taken = (each if each in self.options else self.options[0] for each in kept)
            yield tuple(map(Station, stations, taken))
        else:
            yield from self._dealt(stations)

    def every(self, stations: Balance, least: Sequence[int], most: float) -> Iterator[Balance]:
        """Yield all balances with these tasks, at least such crews, and at most so many people."""
        if not self.options:
            return
        if self._largest == 1:
            # An idle station need not take any option.
            choices = (self.options if tasks else (1, *self.options) for tasks in stations)
            yield from (tuple(map(Station, stations, taken)) for taken in product(*choices))
            return
        for people in self._head_counts(least):
            for crews in _crews(least, self._largest, people) if people <= most else ():
                yield tuple(map(Station, stations, crews))

    def nearer(self, balance: Balance, matching: Matching) -> Iterator[Balance]:
        """Yield balances with the same tasks that may be as good, and change less of the start."""
        before = self._start.options(matching)
        if self._largest == 1:
            for k, option in enumerate(before):
                if option in self.options and option != option_of(balance[k]):
                    yield (*balance[:k], Station(balance[k], option), *balance[k + 1 :])
            return
        merits = self._all_merits(balance)
        worst = min(own[crew_of(station)] for own, station in zip(merits, balance, strict=True))
        least = [next(q for q in range(1, len(own)) if own[q] >= worst) for own in merits]
        # To keep whoever is there, and add only who is needed, changes least.
        wanted = [max(need, int(old or 0)) for need, old in zip(least, before, strict=True)]
        allowed = [head_count(balance), *self._head_counts(least)]
        nearest = min(allowed, key=lambda people: abs(people - head_count(self._start.balance)))
        closest = min(allowed, key=lambda people: abs(people - sum(wanted)))
        for people in dict.fromkeys([closest, nearest, allowed[0]]):
            floor, ceiling = least, wanted
            if people > sum(wanted):
                floor, ceiling = wanted, [self._largest] * len(balance)
            yield tuple(map(Station, balance, _to_the_worst(merits, floor, ceiling, people)))

    def _dealt(self, stations: Balance) -> Iterator[Balance]:
        """Yield the best crews for the fewest people who can do the work, and for the most."""
        merits, least = self._all_merits(stations), [1] * len(stations)
        if self._takt is not None:
            least = [next((q for q in range(1, len(m)) if m[q] >= 0), 0) for m in merits]
        allowed = self._head_counts(least) if all(least) else []
        if self.head_counts is None and (given := self._line.people) and given in allowed:
            allowed = [allowed[0], given]
        for people in dict.fromkeys(allowed[:1] + allowed[-1:]):
            crews = _to_the_worst(merits, least, [self._largest] * len(stations), people)
            yield tuple(map(Station, stations, crews))

    def _head_counts(self, least: Sequence[int]) -> list[int]:
        possible = range(sum(least), len(least) * self._largest + 1)
        declared = possible if self.head_counts is None else self.head_counts
        return [people for people in declared if people in possible]

    def _all_merits(self, stations: Balance) -> list[tuple[Drift, ...]]:
        uncertain = self._ball.uncertain_stations
        return [self._merits(tuple(tasks), k in uncertain) for k, tasks in enumerate(stations, 1)]

    def _merits_of(self, tasks: tuple[Task, ...], is_uncertain: bool) -> tuple[Drift, ...]:
        """Return a station's takt margin by its crew or, with no takt, its negated pace."""
        ball, crews = self._ball.widest if is_uncertain else self._ball, range(self._largest + 1)
        loads = [pace(self._line, tasks, each, 1) for each in paced_products(self._line)]
        if not all(key in ball.centre for load in loads for key in load.coefficients):
            # The plugin has times of its own, and only it knows what they add up to.
            return tuple(map(Fraction, crews))
        sizes = [(load.at(ball.centre), ball.speed(load.coefficients)) for load in loads]
        if (takt := self._takt) is None:
            return tuple(-max(sizes)[0] / q if q else -math.inf for q in crews)
        return tuple(
            min(
                (takt * q - load) / speed if speed else math.inf if load <= takt * q else -math.inf
                for load, speed in sizes
            )
            for q in crews
        )


def _to_the_worst(
    merits: Sequence[Sequence[Drift]], least: Sequence[int], most: Sequence[int], people: int
) -> list[int]:
    """Return crews within their limits, each further person going to the station of least merit."""
    crews = list(least)
    for _ in range(people - sum(least)):
        open_stations = (k for k, crew in enumerate(crews) if crew < most[k])
        crews[min(open_stations, key=lambda k: merits[k][crews[k]])] += 1
    return crews


def _crews(least: Sequence[int], largest: int, people: int) -> Iterator[Sequence[Option]]:
    """Yield each list of crews, none below its least, that adds up to so many people."""
    stack: list[tuple[int, ...]] = [()]
    while stack:
        crews = stack.pop()
        if (k := len(crews)) == len(least):
            yield crews
            continue
        left, later = people - sum(crews), least[k + 1 :]
        fewest, most = max(least[k], left - len(later) * largest), min(largest, left - sum(later))
        stack += [(*crews, crew) for crew in range(fewest, most + 1)]
