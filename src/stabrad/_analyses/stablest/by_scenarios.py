"""Finds the most stable balance with a slot model, by generating scenarios.

The times at which a candidate is lost become a scenario, in which every later candidate must hold.
"""

from fractions import Fraction

from stabrad._analyses.stablest.bisection import Bisection
from stabrad._analyses.stablest.inflated_optima import InflatedOptima
from stabrad._analyses.stablest.pool import Candidate, CandidatePool
from stabrad._engine.maximum_regret import MaximumRegret
from stabrad._engine.models.requirements import Requirement
from stabrad._model.budget import Budget, OutOfSteps
from stabrad._tuning import MostStable


class ByScenarios(Bisection):
    """Asks the model for a balance that holds at all times at which an earlier one was lost."""

    def __init__(self, pool: CandidatePool) -> None:
        super().__init__(pool)
        assert pool.oracle.model is not None
        self._model, self._inflated = pool.oracle.model, InflatedOptima(pool, self.drift_scale)
        # A balance that fails a scenario has a radius of at most the drift beside it.
        self._scenarios: list[tuple[Fraction, Requirement]] = []

    def prepare(self, steps: int) -> None:
        """See `Bisection.prepare`."""
        self._inflated.try_some(self.reached, steps)

    def just_beyond(self, drift: Fraction) -> Fraction:
        """Return the drift itself, since `find` seeks a balance that lasts beyond it."""
        return drift

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Bisection.find`."""
        pool, ball = self.pool, self.pool.ball
        opening = [Requirement.at(ball.centre, pool.cap, strictly=False)]
        if pool.problem.limit_shape != "none":
            # Under a budget, all times can rise together by only a share of the drift.
            share = min(Fraction(1), ball.gamma / len(ball.moving)) if ball.gamma else 1
            edge, beyond = (ball.highest(each * share) for each in (drift, drift + 1))
            opening.append(Requirement.just_past(edge, beyond, bar=None))
        while True:
            known = [requirement for at, requirement in self._scenarios if at <= drift]
            if (balance := self._model.find([*opening, *known], budget)) is None:
                return False
            candidate = pool.enter(balance)
            pool.judge(candidate, steps)
            if pool.better or self.reached > drift:
                return True
            if candidate.ledger.upper > drift:
                raise OutOfSteps
            self._learn_from(candidate, drift)
            budget.spend(MostStable.steps_per_candidate)

    def _learn_from(self, candidate: Candidate, drift: Fraction) -> None:
        pool, loss = self.pool, candidate.ledger.loss
        assert loss is not None
        witness, ball = loss.witness, pool.ball
        if witness.rival is not None and loss.drift < drift:
            # Where the rival leads by most, the scenario rules out far more than at its break-even.
            maximum = MaximumRegret(candidate.query, drift)
            maximum.measure(witness.rival)
            if maximum.lower > pool.tolerance:
                times = maximum.worst[1].times
                bar = pool.problem.value(witness.rival, times) + pool.tolerance
                self._scenarios.append((drift, Requirement.at(times, bar, strictly=False)))
                return
        edge, lead = witness.edge or ball.clip(witness.times, loss.drift), None
        if witness.rival is not None:
            terms = pool.problem.terms(witness.rival)
            value, rate = max((t.at(edge), t.at(witness.times) - t.at(edge)) for t in terms)
            lead = value + pool.tolerance, rate
        self._scenarios.append((loss.drift, Requirement.just_past(edge, witness.times, lead)))
