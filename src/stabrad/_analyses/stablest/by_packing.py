"""Finds the most stable balance where terms are constant and all stations share one capacity.

A balance stays feasible up to the drift r exactly if it fits at the times t + r·w, so each question
is one packing.
"""

from fractions import Fraction

from stabrad._analyses.stablest.bisection import Bisection
from stabrad._analyses.stablest.pool import Candidate, CandidatePool
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift
from stabrad._tuning import MostStable

_HAIR = Fraction(1, 10**9)


class ByPacking(Bisection):
    """Asks for balances that are still feasible with every manual task raised.

    Rivals win at the same drift against all balances of one objective, and no later against a
    worse one. So once a rival ends a candidate's radius, only better objectives can do more.
    """

    def __init__(self, pool: CandidatePool) -> None:
        super().__init__(pool)
        self._below = pool.cap + _HAIR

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
        times = pool.ball.highest(drift)
        while (balance := pool.oracle.find(times, self._below, budget)) is not None:
            if (objective := pool.problem.value(balance, times)) <= pool.cap:
                candidate = pool.enter(balance)
                pool.judge(candidate, steps // MostStable.first_look)
                if _ends_by_rival(candidate):
                    self._below = min(self._below, objective)
                return True
            self._below = objective
        return False


def _ends_by_rival(candidate: Candidate) -> bool:
    loss = candidate.ledger.loss
    return loss is not None and loss.witness.cause == "rival"
