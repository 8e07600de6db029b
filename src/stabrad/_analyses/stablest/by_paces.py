"""Finds the most stable balance where the terms are the stations' paces.

As with plain loads, a balance's radius is the least drift at which any of its terms is beaten. So
the search is asked for a balance made of stations whose paces no rival is known to beat. A station
is refused only on a rival's exact break-even, so that "there is no such balance" is a proof. One
that passes may still be lost off its ray, which shows once the whole candidate is judged.
"""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial

from stabrad._analyses.stablest.bisection import Bisection
from stabrad._analyses.stablest.inflated_optima import InflatedOptima
from stabrad._analyses.stablest.pool import CandidatePool
from stabrad._engine.break_even.rivals import break_even_against
from stabrad._model.affine import Affine, excess, largest_value
from stabrad._model.budget import Budget, OutOfSteps
from stabrad._model.lines.paces import paces
from stabrad._model.numbers import Drift, simplest_between
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._tuning import MostStable


class ByPaces(Bisection):
    """Asks for balances whose paces all hold beyond a drift, as far as their rays show."""

    def __init__(self, pool: CandidatePool) -> None:
        super().__init__(pool)
        self._inflated = InflatedOptima(pool, self.drift_scale)
        # For each term, a drift beyond which it is beaten, and one at which its ray was tried.
        self._lost_beyond: dict[Affine, Drift] = {}
        self._tried_at: dict[Affine, Fraction] = {}
        self._rivals: dict[Balance, list[Affine]] = {}
        # For each drift: the lowest times, a bound on the optimum there, and the last worth asking.
        self._at_lowest: dict[Fraction, tuple[Times, Fraction, Drift]] = {}

    def prepare(self, steps: int) -> None:
        """See `Bisection.prepare`."""
        self._inflated.try_some(self.reached, steps)

    def just_beyond(self, drift: Fraction) -> Fraction:
        """Return the drift itself, since `find` seeks a balance that lasts beyond it."""
        return drift

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Bisection.find`."""
        pool, problem = self.pool, self.pool.problem
        crews = math.lcm(*range(1, problem.instance.max_crew + 1))
        scale = pool.ball.centre.scale * problem.timing.share_denominator * crews
        below = Fraction(math.floor(pool.cap * scale) + 1, scale)
        stored = (len(self._lost_beyond) + len(self._tried_at)) * len(pool.ball.centre)
        if stored > MostStable.most_stored_tasks:
            self._lost_beyond.clear()
            self._tried_at.clear()
        test = partial(self._passes, drift, budget)
        while (balance := pool.oracle.find(pool.ball.centre, below, budget, test)) is not None:
            candidate = pool.enter(balance)
            pool.judge(candidate, steps)
            if pool.better or self.reached > drift:
                return True
            loss = candidate.ledger.loss
            if loss is None or loss.drift > drift or loss.witness.rival is None:
                raise OutOfSteps
            for term in candidate.query.nominal:
                self._measure(term, loss.witness.rival)
            budget.spend(MostStable.steps_per_candidate)
        return False

    def _passes(self, drift: Fraction, budget: Budget, station: tuple[Task, ...]) -> bool:
        terms = paces(self.pool.problem.instance, (station,))
        budget.spend(MostStable.steps_per_task * len(station))
        return all(self._holds(term, drift, budget) for term in terms)

    def _holds(self, term: Affine, drift: Fraction, budget: Budget) -> bool:
        """Return False only if some rival's break-even against a term is no more than a drift."""
        pool, gap = self.pool, self.drift_scale.gap(drift)
        beyond = simplest_between(drift + gap / 2, drift + gap)
        while (lost := self._lost_beyond.get(term, math.inf)) > drift:
            if self._tried_at.get(term, -1) >= drift or self._is_light(term, beyond):
                return True
            times = pool.ball.ray(Fraction(min(beyond, lost)), term.coefficients)
            rival = self._rival_at(times, excess(term, times, pool.tolerance), budget)
            if rival is None:
                self._tried_at[term] = drift
            else:
                self._measure(term, rival)
        return False

    def _is_light(self, term: Affine, drift: Fraction) -> bool:
        """Tell whether no rival beats a term at its highest, even with all its own times lowest."""
        pool, ball = self.pool, self.pool.ball
        known = self._at_lowest.get(drift) or (ball.lowest(drift), Fraction(0), math.inf)
        times, lower, upper = known
        gain = ball.greatest_gain(term.coefficients, drift)
        bar = excess(term, ball.centre, pool.tolerance) + gain
        if lower < bar <= upper:
            with suppress(OutOfSteps):
                budget = pool.clock.budget(MostStable.steps_per_station)
                rival = pool.oracle.find(times, bar, budget)
                lower = bar if rival is None else lower
            upper = upper if lower == bar else (lower + bar) / 2
            self._at_lowest[drift] = times, lower, upper
        return bar <= lower

    def _rival_at(self, times: Times, below: Fraction, budget: Budget) -> Balance | None:
        """Return a balance that beats a bound, trying the latest rivals first. None is no proof."""
        pool, found = self.pool, None
        for rival, terms in reversed(self._rivals.items()):
            budget.spend(MostStable.steps_per_rival * len(terms))
            if largest_value(terms, times) < below:
                found = rival
                break
        else:
            budget.spend(MostStable.steps_per_task * len(times))
            with suppress(OutOfSteps):
                own = pool.clock.budget(MostStable.steps_per_station)
                found = pool.oracle.find(times, below, own)
        if found is not None:
            pool.remember(found)
            self._rivals[found] = self._rivals.pop(found, []) or pool.problem.terms(found)
            if len(self._rivals) > MostStable.recent_rivals:
                del self._rivals[next(iter(self._rivals))]
        return found

    def _measure(self, term: Affine, rival: Balance) -> None:
        """Note the drift at which a rival beats a term, if that is earlier than any known."""
        lost = self._lost_beyond.get(term, math.inf)
        self._lost_beyond[term] = break_even_against(self.pool.best.query, term, rival, lost)
