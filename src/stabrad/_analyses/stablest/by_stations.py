"""For station loads, where a balance's radius is the least of its stations' own radii."""

import math
from contextlib import suppress
from fractions import Fraction

from stabrad._analyses.stablest.climb import Climb
from stabrad._analyses.stablest.field import Field
from stabrad._analyses.stablest.spreading import Spreading
from stabrad._model.budget import Budget, OutOfSteps
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task

# Work is counted in the kernel's steps.
_STEPS_PER_STATION = 200_000
_STEPS_PER_RIVAL = 300
_STEPS_PER_TASK = 1_000
_MOST_REMEMBERED_TASKS = 2_000_000


def searches_stations(field: Field) -> bool:
    """Tell whether the plugin's search takes a test of stations, and its terms are their loads."""
    question = field.best.question
    terms = {frozenset(term.coefficients) for term in question.nominal}
    are_loads = terms == set(map(frozenset, question.balance))
    return field.finder.takes_station_test and are_loads and not field.problem.shapes.has_constants


class ByStations(Climb):
    """Asks for balances made of safe stations: those that no rival beats on their ray."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        # For each station, a drift at which it is safe and one beyond which it is not.
        self._verdicts: dict[frozenset[Task], tuple[Drift, Drift]] = {}
        self._spreading = Spreading(field, self.scales)

    def prepare(self, steps: int) -> None:
        """See `Climb.prepare`."""
        self._spreading.try_some(self.reached, steps)

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Climb.find`."""
        field, centre = self.field, self.field.ball.centre
        below = Fraction(math.floor(field.cap * centre.scale) + 1, centre.scale)
        test = _SafetyTest(field, drift, self.scales.gap(drift), budget, self._verdicts)
        while (balance := field.finder.find(centre, below, budget, test.is_safe)) is not None:
            candidate = field.enter(balance)
            field.judge(candidate, steps)
            if self.reached >= drift or field.better:
                return True
            if candidate.ledger.upper >= drift:
                raise OutOfSteps
            # A station passed for safe because its question was too hard. Its rival is known now.
            budget.spend(_STEPS_PER_STATION)
            test.forget_doubts()
        return False


class _SafetyTest:
    """Tells safe stations at one drift. In doubt it says safe, so "no balance" stays a proof."""

    def __init__(
        self,
        field: Field,
        drift: Fraction,
        gap: Fraction,
        budget: Budget,
        verdicts: dict[frozenset[Task], tuple[Drift, Drift]],
    ) -> None:
        self._field, self._drift, self._budget, self._verdicts = field, drift, budget, verdicts
        self._just_below = drift - gap
        self._lowered = field.ball.corner(drift, raised=())
        self._raised = field.ball.corner(drift, raised=field.ball.weight_units).units
        self._allowance = math.floor(field.tolerance * self._lowered.scale)
        self._doubted: set[frozenset[Task]] = set()
        self._rivals: list[tuple[dict[Task, int], list[int]]] = []
        self.forget_doubts()

    def forget_doubts(self) -> None:
        self._doubted.clear()
        self._rivals = list(map(self._lay_out, self._field.rivals))

    def is_safe(self, tasks: tuple[Task, ...]) -> bool:
        station = frozenset(tasks)
        safe_at, lost_beyond = self._verdicts.get(station, (-1, math.inf))
        if self._drift > lost_beyond:
            return False
        if self._drift <= safe_at or station in self._doubted:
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
        lowered, raised = self._lowered.units, self._raised
        rises = [(task, rise) for task in station if (rise := raised[task] - lowered[task])]
        to_beat = sum([raised[task] for task in station]) - self._allowance
        for number, (homes, loads) in enumerate(self._rivals):
            loads = loads.copy()
            for task, rise in rises:
                loads[homes[task]] += rise
            if max(loads) < to_beat:
                self._rivals.insert(0, self._rivals.pop(number))
                self._budget.spend((number + 1) * _STEPS_PER_RIVAL)
                return True
        self._budget.spend(len(self._rivals) * _STEPS_PER_RIVAL)
        return False

    def _search(self, station: frozenset[Task]) -> bool | None:
        field = self._field
        self._budget.spend(_STEPS_PER_TASK * len(self._lowered))
        times = field.ball.corner(self._drift, raised=station)
        below = times.load(station) - field.tolerance
        with suppress(OutOfSteps):
            rival = field.finder.find(times, below, field.clock.budget(_STEPS_PER_STATION))
            if rival is not None:
                field.remember(rival)
                self._rivals = [self._lay_out(rival), *self._rivals][: len(field.rivals)]
            return rival is not None
        self._budget.spend(_STEPS_PER_STATION)
        return None

    def _lay_out(self, rival: Balance) -> tuple[dict[Task, int], list[int]]:
        units = self._lowered.units
        homes = {task: number for number, station in enumerate(rival) for task in station}
        return homes, [sum([units[task] for task in station]) for station in rival]
