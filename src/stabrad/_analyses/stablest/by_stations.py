"""For station loads, where a balance's radius is the least of its stations' own radii."""

import math
from fractions import Fraction

from stabrad._analyses.stablest.climb import Climb
from stabrad._analyses.stablest.field import Field
from stabrad._analyses.stablest.safety import STEPS_PER_STATION, SafetyTest, Verdicts
from stabrad._analyses.stablest.spreading import Spreading
from stabrad._model.budget import Budget, OutOfSteps
from stabrad._model.numbers import simplest_between
from stabrad._search.screen import MOST_SCREENS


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
        self._verdicts: Verdicts = {}
        self._tests: dict[Fraction, SafetyTest] = {}
        self._spreading = Spreading(field, self.scales)

    def prepare(self, steps: int) -> None:
        """See `Climb.prepare`."""
        self._spreading.try_some(self.reached, steps)

    def just_beyond(self, drift: Fraction) -> Fraction:
        """See `Climb.just_beyond`. A simple fraction keeps the kernel's numbers short."""
        gap = self.scales.gap(drift)
        return simplest_between(drift + gap / 2, drift + gap)

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Climb.find`."""
        field, centre = self.field, self.field.ball.centre
        below = Fraction(math.floor(field.cap * centre.scale) + 1, centre.scale)
        test = self._test_at(drift)
        test.begin(budget)
        while (balance := field.finder.find(centre, below, budget, test)) is not None:
            candidate = field.enter(balance)
            field.judge(candidate, steps)
            if self.reached >= drift or field.better:
                return True
            if candidate.ledger.upper >= drift:
                raise OutOfSteps
            # A station passed for safe because its question was too hard. Its rival is known now.
            budget.spend(STEPS_PER_STATION)
            test.begin(budget)
        return False

    def _test_at(self, drift: Fraction) -> SafetyTest:
        """Return the test of a drift, with the search that it has had if that is still kept."""
        test = self._tests.pop(drift, None)
        test = test or SafetyTest(self.field, drift, self.scales.gap(drift), self._verdicts)
        # A station that is beaten at one drift is beaten at any larger one.
        earlier = (other.heaviest for at, other in self._tests.items() if at < drift)
        test.heaviest = min([test.heaviest, *earlier])
        wanted = [at for at in self._tests if self.reached < at < self.field.ceiling]
        # The least drift is asked again in every round.
        least = min(wanted, default=None)
        wanted.sort(key=lambda at: at == least)
        self._tests = {at: self._tests[at] for at in wanted[1 - MOST_SCREENS :]} | {drift: test}
        return test
