"""Finds the most stable balance where terms are constant and all stations share one capacity.

A balance stays feasible up to the drift r exactly if it fits at the times t + r·w, so each question
is one packing. With a gamma or with uncertain stations, no one set of times serves all balances.
The nominal times are then packed, and each station must pass a `MarginTest`.
"""

import math
from fractions import Fraction
from functools import cached_property

from stabrad._analyses.stablest.bisection import Bisection
from stabrad._analyses.stablest.pool import Candidate, CandidatePool
from stabrad._engine.methods import Methods
from stabrad._engine.models.requirements import Requirement
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._search.robust.margin_test import MarginTest
from stabrad._tuning import MostStable

_HAIR = Fraction(1, 10**9)


class ByPacking(Bisection):
    """Asks for balances that are still feasible at a drift.

    Rivals win at the same drift against all balances of one objective, and no later against a
    worse one. So once a rival ends a candidate's radius, only better objectives can do more.
    """

    def __init__(self, pool: CandidatePool) -> None:
        super().__init__(pool)
        self._below = pool.cap + _HAIR
        self._tests_margins = Methods(pool.oracle).tests_margins
        if self._tests_margins and not pool.ball.has_highest:
            self.drift_scale.keep_to_margins()

    @property
    def reached(self) -> Drift:
        """See `Bisection.reached`."""
        candidates = self.pool.candidates
        for each in filter(_ends_by_rival, candidates):
            self._below = min(self._below, each.query.objective)
        alive = (c.ledger.upper for c in candidates if c.query.objective < self._below)
        return max([self.pool.lower, *alive])

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Bisection.find`."""
        pool = self.pool
        while (balance := self._feasible_at(drift, budget)) is not None:
            if (objective := pool.problem.value(balance, pool.ball.centre)) <= pool.cap:
                candidate = pool.enter(balance)
                pool.judge(candidate, steps // MostStable.first_look)
                if _ends_by_rival(candidate):
                    self._below = min(self._below, objective)
                return True
            self._below = objective
        return False

    def _feasible_at(self, drift: Fraction, budget: Budget) -> Balance | None:
        """Return a balance below the objective sought that no times within the drift overload."""
        oracle, ball, below = self.pool.oracle, self.pool.ball, self._below
        if ball.has_highest:
            return oracle.find(ball.highest(drift), below, budget)
        test = self._test_at(drift) if self._tests_margins else None
        found = oracle.find(ball.centre, below, budget, test)
        if found is None or (test is not None and test.passes(found)):
            return found
        # A search that does not hand the test on to a packer cannot tell where a station stands.
        for balance in oracle.contenders(Requirement.at(ball.centre, below), budget):
            if oracle.problem.value(balance, ball.centre) < below and self._holds(balance, drift):
                return oracle.problem.adopt(balance)
        return None

    @cached_property
    def _weights(self) -> dict[Task, int]:
        """The weight of each task that can drift anywhere, times the ball's scale."""
        ball = self.pool.ball.widest
        return {task: int(ball.weight(task) * ball.scale) for task in ball.moving}

    def _test_at(self, drift: Fraction) -> MarginTest:
        pool, ball = self.pool, self.pool.ball
        capacity = -pool.best.query.limits[0].constant
        widest = dict(self._weights)
        if pool.inside:
            # A task whose time would pass zero must keep out of the uncertain stations.
            too_heavy = math.floor(capacity * pool.problem.largest_divisor * ball.scale / drift) + 1
            for task, weight in widest.items():
                if task not in ball.moving and ball.centre[task] * ball.scale < drift * weight:
                    widest[task] = too_heavy
        return MarginTest(
            instance=pool.problem.instance,
            times=ball.centre,
            capacity=Fraction(capacity),
            drift=drift,
            weights={task: widest[task] for task in ball.moving},
            uncertain_weights=widest,
            scale=ball.scale,
            gamma=ball.gamma,
            uncertain_stations=ball.uncertain_stations,
        )

    def _holds(self, balance: Balance, drift: Fraction) -> bool:
        """Do the work of `MarginTest.passes` on the limits, whatever they are."""
        ball = self.pool.ball.around(balance)
        if self.pool.inside and (boundary := ball.boundary()) and boundary[0] < drift:
            return False
        return all(
            limit.at(ball.centre) + ball.greatest_gain(limit.coefficients, drift) <= 0
            for limit in self.pool.problem.limits(balance)
        )


def _ends_by_rival(candidate: Candidate) -> bool:
    loss = candidate.ledger.loss
    return loss is not None and loss.witness.cause == "rival"
