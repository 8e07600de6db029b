"""For constant terms under one capacity, where only the overload differs between equals."""

from fractions import Fraction

from stabrad._analyses.stablest.climb import Climb
from stabrad._analyses.stablest.field import Candidate, Field
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift

_HAIR = Fraction(1, 10**9)

# A candidate is likely to be replaced soon, so its own radius gets little work at first.
_FIRST_LOOK = 8


class ByPacking(Climb):
    """Asks for balances that are still feasible with every manual task raised.

    Rivals win at the same drift against all balances of one objective, and no later against a
    worse one. So once a rival ends a candidate's radius, only better objectives can do more.
    """

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._below = field.cap + _HAIR

    @property
    def reached(self) -> Drift:
        """See `Climb.reached`."""
        candidates = self.field.candidates
        for each in filter(_ends_by_rival, candidates):
            self._below = min(self._below, each.question.objective)
        alive = (c.ledger.upper for c in candidates if c.question.objective < self._below)
        return max([self.field.lower, *alive])

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Climb.find`."""
        field = self.field
        times = field.ball.corner(drift, raised=field.ball.weight_units)
        while (balance := field.finder.find(times, self._below, budget)) is not None:
            if (objective := field.problem.value(balance, times)) <= field.cap:
                candidate = field.enter(balance)
                field.judge(candidate, steps // _FIRST_LOOK)
                if _ends_by_rival(candidate):
                    self._below = min(self._below, objective)
                return True
            self._below = objective
        return False


def _ends_by_rival(candidate: Candidate) -> bool:
    loss = candidate.ledger.loss
    return loss is not None and loss.witness.cause == "rival"
