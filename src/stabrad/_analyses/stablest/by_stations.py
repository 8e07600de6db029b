"""Finds the most stable balance where the terms are the stations' loads.

A balance's radius is then the least of its stations' own radii. So the search is asked for a
balance made only of stations that no rival beats at the drift.
"""

import math
from fractions import Fraction

from stabrad._analyses.stablest.bisection import Bisection
from stabrad._analyses.stablest.inflated_optima import InflatedOptima
from stabrad._analyses.stablest.pool import CandidatePool
from stabrad._analyses.stablest.rival_test import RivalTest, Verdicts
from stabrad._model.budget import Budget, OutOfSteps
from stabrad._model.numbers import simplest_between
from stabrad._tuning import MostStable, Packing


def terms_are_station_loads(pool: CandidatePool) -> bool:
    """Tell whether the best candidate's terms are the plain loads of its stations."""
    query = pool.best.query
    terms = {frozenset(term.coefficients) for term in query.nominal}
    are_loads = terms == set(map(frozenset, query.balance))
    return are_loads and not pool.problem.shapes.has_constants


class ByStations(Bisection):
    """Asks for balances made of safe stations: those that no rival beats on their ray."""

    def __init__(self, pool: CandidatePool) -> None:
        super().__init__(pool)
        self._verdicts: Verdicts = {}
        self._tests: dict[Fraction, RivalTest] = {}
        self._inflated = InflatedOptima(pool, self.drift_scale)

    @property
    def side_share(self) -> int:
        """See `Bisection.side_share`."""
        is_near = self.pool.ceiling <= self.reached * MostStable.near
        return MostStable.side_share_when_near if is_near else MostStable.side_share

    def prepare(self, steps: int) -> None:
        """See `Bisection.prepare`."""
        self._inflated.try_some(self.reached, steps)

    def just_beyond(self, drift: Fraction) -> Fraction:
        """See `Bisection.just_beyond`. A simple fraction keeps the kernel's numbers short."""
        gap = self.drift_scale.gap(drift)
        return simplest_between(drift + gap / 2, drift + gap)

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Bisection.find`."""
        pool, centre = self.pool, self.pool.ball.centre
        below = Fraction(math.floor(pool.cap * centre.scale) + 1, centre.scale)
        test = self._test_at(drift)
        test.begin(budget)
        while (balance := pool.oracle.find(centre, below, budget, test)) is not None:
            candidate = pool.enter(balance)
            pool.judge(candidate, steps)
            if self.reached >= drift or pool.better:
                return True
            if candidate.ledger.upper >= drift:
                raise OutOfSteps
            # A station passed for safe because its question was too hard. Its rival is known now.
            budget.spend(MostStable.steps_per_station)
            test.begin(budget)
        return False

    def _test_at(self, drift: Fraction) -> RivalTest:
        """Return the test of a drift, with the search that it has had if that is still kept."""
        test = self._tests.pop(drift, None)
        test = test or RivalTest(self.pool, drift, self.drift_scale.gap(drift), self._verdicts)
        # A station that is beaten at one drift is beaten at any larger one.
        for at, other in self._tests.items():
            for question, load in other.heaviest.items() if at < drift else ():
                test.heaviest[question] = min(load, test.heaviest.get(question, load))
        wanted = [at for at in self._tests if self.reached < at < self.pool.ceiling]
        # The least drift is asked again in every round.
        least = min(wanted, default=None)
        wanted.sort(key=lambda at: at == least)
        self._tests = {at: self._tests[at] for at in wanted[1 - Packing.most_filters :]} | {
            drift: test
        }
        return test
