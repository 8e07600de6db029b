"""Tests whether a rival beats one station at a drift, on the ray of that station's tasks.

Known rivals are tried first, and then the decision oracle is asked.
"""

import math
from contextlib import suppress
from fractions import Fraction
from typing import TypeAlias

from stabrad._analyses.stablest.pool import CandidatePool
from stabrad._engine.methods import Methods
from stabrad._model.balances import homes
from stabrad._model.budget import Budget, OutOfSteps, steps_left
from stabrad._model.numbers import Drift, simplest_between
from stabrad._model.tasks import Balance, Task
from stabrad._search.station_filter import StationFilter
from stabrad._tuning import MostStable

Verdicts: TypeAlias = dict[frozenset[Task], tuple[Drift, Drift]]
"""For each station, a drift at which it is safe and one beyond which it is not."""


class RivalTest(StationFilter):
    """Tells safe stations at one drift. In doubt it says safe, so "no balance" stays a proof."""

    def __init__(
        self, pool: CandidatePool, drift: Fraction, gap: Fraction, verdicts: Verdicts
    ) -> None:
        ball = pool.ball
        self._pool, self._drift, self._verdicts = pool, drift, verdicts
        self._just_below = drift - gap
        self._budget = Budget()
        self._steps: float = MostStable.steps_per_station
        self._doubted: set[frozenset[Task]] = set()
        self._laid_out: list[tuple[dict[Task, int], list[int]]] = []
        self._rivals_seen = 0
        self.times, self.tolerance, self.rivals = ball.centre, pool.tolerance, pool.all_rivals
        self.fallen = ball.lowest(drift)
        self.risen = ball.highest(drift)
        self.paused = {}
        # Counting over sets rests on the same promise, that every partition is a balance.
        if Methods(pool.oracle).for_counting == "sets" and not pool.problem.instance.rules:
            self.rival_arcs = pool.problem.instance.precedence
        self.light, self.heaviest, self.heavy = Fraction(-1), {}, Fraction(0)
        if pool.problem.shapes.are_bare_sums:
            self.heavy = Fraction(pool.floor)
            level = self.least_fallen(self.heavy) + pool.tolerance
            self.light = level - drift * ball.most_weight_in(level)

    def least_fallen(self, load: Fraction) -> Fraction:
        """See `StationFilter.least_fallen`."""
        return load - self._drift * self._pool.ball.most_weight_in(load)

    def is_in_doubt(self, station: tuple[Task, ...]) -> bool:
        """See `StationFilter.is_in_doubt`."""
        return frozenset(station) in self._doubted

    def begin(self, budget: Budget) -> None:
        """Spend from another budget, and give the stations in doubt a new try."""
        self._budget = budget
        self._steps = max(
            MostStable.steps_per_station, steps_left(budget) / MostStable.station_share
        )
        self._doubted.clear()

    def __call__(self, tasks: tuple[Task, ...], /) -> bool:
        station = frozenset(tasks)
        safe_at, lost_beyond = self._verdicts.get(station, (-1, math.inf))
        if self._drift > lost_beyond:
            return False
        if self._drift <= safe_at or station in self._doubted:
            return True
        if self.times.load(station) <= self.light:
            return True
        if len(self._verdicts) * len(station) > MostStable.most_stored_tasks:
            self._verdicts.clear()
        is_beaten = self._known_rival_wins(station) or self._search(station)
        if is_beaten is None:
            self._doubted.add(station)
        else:
            self._verdicts[station] = (
                (safe_at, self._just_below) if is_beaten else (self._drift, lost_beyond)
            )
        return not is_beaten

    def _known_rival_wins(self, station: frozenset[Task]) -> bool:
        first = max(self._rivals_seen, len(self.rivals) - MostStable.recent_rivals)
        fresh = map(self._lay_out, reversed(self.rivals[first:]))
        self._laid_out = [*fresh, *self._laid_out][: MostStable.recent_rivals]
        self._rivals_seen = len(self.rivals)
        fallen, risen = self.fallen.units, self.risen.units
        rises = [(task, rise) for task in station if (rise := risen[task] - fallen[task])]
        allowance = math.floor(self.tolerance * self.fallen.scale)
        to_beat = sum([risen[task] for task in station]) - allowance
        for number, (home, loads) in enumerate(self._laid_out):
            loads = loads.copy()
            for task, rise in rises:
                loads[home[task]] += rise
            if max(loads) < to_beat:
                self._laid_out.insert(0, self._laid_out.pop(number))
                self._budget.spend((number + 1) * MostStable.steps_per_rival)
                return True
        self._budget.spend(len(self._laid_out) * MostStable.steps_per_rival)
        return False

    def _search(self, station: frozenset[Task]) -> bool | None:
        """Try a smaller drift first. A rival that wins there beats many more stations."""
        least = Fraction(self._pool.lower)
        if 0 < least * 9 < self._drift * 8:
            early = simplest_between(least * Fraction(17, 16), least * Fraction(9, 8))
            if self._search_at(station, early):
                return True
        return self._search_at(station, self._drift)

    def _search_at(self, station: frozenset[Task], drift: Fraction) -> bool | None:
        pool = self._pool
        self._budget.spend(MostStable.steps_per_task * len(self.times))
        times = pool.ball.ray(drift, station)
        below = times.load(station) - pool.tolerance
        with suppress(OutOfSteps):
            rival = pool.oracle.find(times, below, pool.clock.budget(self._steps))
            if rival is not None:
                pool.remember(rival)
            return rival is not None
        self._budget.spend(int(self._steps))
        return None

    def _lay_out(self, rival: Balance) -> tuple[dict[Task, int], list[int]]:
        units = self.fallen.units
        return homes(rival), [sum([units[task] for task in station]) for station in rival]
