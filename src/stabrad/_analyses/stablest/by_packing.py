"""For constant terms under one capacity, where only the overload differs between equals."""

from fractions import Fraction

from stabrad._analyses.stablest.climb import Climb
from stabrad._analyses.stablest.field import Field
from stabrad._engine.contest import Contest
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
        for contest in filter(_ends_by_rival, self.field.contests):
            self._below = min(self._below, contest.objective)
        alive = (c.upper for c in self.field.contests if c.objective < self._below)
        return max([self.field.lower, *alive])

    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """See `Climb.find`."""
        field = self.field
        times = field.ball.corner(drift, raised=field.ball.weight_units)
        while (balance := field.problem.search(times, self._below, budget)) is not None:
            if (objective := field.problem.value(balance, times)) <= field.cap:
                contest = field.enter(balance)
                field.judge(contest, steps // _FIRST_LOOK)
                if _ends_by_rival(contest):
                    self._below = min(self._below, objective)
                return True
            self._below = objective
        return False


def _ends_by_rival(contest: Contest) -> bool:
    return contest.loss is not None and contest.loss.witness.cause == "rival"
