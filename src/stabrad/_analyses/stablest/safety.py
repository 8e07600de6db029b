"""Whether one station can belong to a balance that lasts up to a drift."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import TypeAlias

from stabrad._analyses.stablest.field import Field
from stabrad._model.budget import Budget, OutOfSteps
from stabrad._model.numbers import Drift, simplest_between
from stabrad._model.tasks import Balance, Task
from stabrad._search.screen import Screen

Verdicts: TypeAlias = dict[frozenset[Task], tuple[Drift, Drift]]
"""For each station, a drift at which it is safe and one beyond which it is not."""

# Work is counted in the kernel's steps.
STEPS_PER_STATION = 200_000
_STEPS_PER_RIVAL = 300
_STEPS_PER_TASK = 1_000
_MOST_REMEMBERED_TASKS = 2_000_000
_RECENT_RIVALS = 48


class SafetyTest(Screen):
    """Tells safe stations at one drift. In doubt it says safe, so "no balance" stays a proof."""

    def __init__(self, field: Field, drift: Fraction, gap: Fraction, verdicts: Verdicts) -> None:
        ball = field.ball
        self._field, self._drift, self._verdicts = field, drift, verdicts
        self._just_below = drift - gap
        self._budget = Budget()
        self._doubted: set[frozenset[Task]] = set()
        self._laid_out: list[tuple[dict[Task, int], list[int]]] = []
        self._rivals_seen = 0
        self.times, self.tolerance, self.rivals = ball.centre, field.tolerance, field.pool
        self.fallen = ball.corner(drift, raised=())
        self.risen = ball.corner(drift, raised=ball.weight_units)
        self.paused = {}
        self.light, self.heaviest, self.heavy = Fraction(-1), field.cap, Fraction(0)
        if field.problem.shapes.are_bare_sums:
            self.heavy = Fraction(field.floor)
            level = self.least_fallen(self.heavy) + field.tolerance
            self.light = level - drift * ball.most_weight_in(level)

    def least_fallen(self, load: Fraction) -> Fraction:
        """See `Screen.least_fallen`."""
        return load - self._drift * self._field.ball.most_weight_in(load)

    def begin(self, budget: Budget) -> None:
        """Spend from another budget, and give the stations in doubt a new try."""
        self._budget = budget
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
        if len(self._verdicts) * len(station) > _MOST_REMEMBERED_TASKS:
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
        first = max(self._rivals_seen, len(self.rivals) - _RECENT_RIVALS)
        fresh = map(self._lay_out, reversed(self.rivals[first:]))
        self._laid_out = [*fresh, *self._laid_out][:_RECENT_RIVALS]
        self._rivals_seen = len(self.rivals)
        fallen, risen = self.fallen.units, self.risen.units
        rises = [(task, rise) for task in station if (rise := risen[task] - fallen[task])]
        allowance = math.floor(self.tolerance * self.fallen.scale)
        to_beat = sum([risen[task] for task in station]) - allowance
        for number, (homes, loads) in enumerate(self._laid_out):
            loads = loads.copy()
            for task, rise in rises:
                loads[homes[task]] += rise
            if max(loads) < to_beat:
                self._laid_out.insert(0, self._laid_out.pop(number))
                self._budget.spend((number + 1) * _STEPS_PER_RIVAL)
                return True
        self._budget.spend(len(self._laid_out) * _STEPS_PER_RIVAL)
        return False

    def _search(self, station: frozenset[Task]) -> bool | None:
        """Try a smaller drift first. A rival that wins there beats many more stations."""
        least = Fraction(self._field.lower)
        if 0 < least * 9 < self._drift * 8:
            early = simplest_between(least * Fraction(17, 16), least * Fraction(9, 8))
            if self._search_at(station, early):
                return True
        return self._search_at(station, self._drift)

    def _search_at(self, station: frozenset[Task], drift: Fraction) -> bool | None:
        field = self._field
        self._budget.spend(_STEPS_PER_TASK * len(self.times))
        times = field.ball.corner(drift, raised=station)
        below = times.load(station) - field.tolerance
        with suppress(OutOfSteps):
            rival = field.finder.find(times, below, field.clock.budget(STEPS_PER_STATION))
            if rival is not None:
                field.remember(rival)
            return rival is not None
        self._budget.spend(STEPS_PER_STATION)
        return None

    def _lay_out(self, rival: Balance) -> tuple[dict[Task, int], list[int]]:
        units = self.fallen.units
        homes = {task: number for number, station in enumerate(rival) for task in station}
        return homes, [sum([units[task] for task in station]) for station in rival]
