"""The ray route, which settles a term at a drift with one question to the decision oracle.

If terms are plain loads, the worst times for the load of a set U are t_j + r·w_j for j in U, and
max(0, t_j - r·w_j) for all other j. If no rival wins there, none wins anywhere in that ball.
"""

from fractions import Fraction

from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.ledger import EXACTLY, StoppingRule
from stabrad._engine.routes.by_terms import ByTerms
from stabrad._engine.routes.ray_heuristic import try_neighbours_in_order
from stabrad._model.affine import Affine, excess
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift
from stabrad._tuning import Rounds


class RayRoute(ByTerms):
    """Raises a term's own tasks and lowers all others. The manual proves that this suffices."""

    _has_tried_neighbours = False

    def advance(self, steps: int, stop: StoppingRule = EXACTLY) -> None:
        """See `Route.advance`. Where terms are paths, a question is dear and a swap is cheap."""
        is_due = self.query.problem.has_lazy_terms and steps >= Rounds.first_steps
        if is_due and not self._has_tried_neighbours:
            self._has_tried_neighbours = True
            try_neighbours_in_order(self.query, self.ledger, stop)
        super().advance(steps, stop)

    def challenge(self, term: Affine, drift: Drift, budget: Budget) -> bool:
        """See `ByTerms.challenge`."""
        query = self.query
        times = query.ball.ray(self._probe_for(drift), term.coefficients)
        rival = query.oracle.find(times, excess(term, times, query.tolerance), budget)
        if rival is not None:
            record_break_even(query, self.ledger, rival, [term])
        return rival is not None

    def _probe_for(self, drift: Drift) -> Fraction:
        if isinstance(drift, float):
            return self.drift_scale.beyond_all
        if self.query.problem.limit_shape == "none" or drift < self.ledger.upper:
            return drift
        # A rival with limits wins at its very break-even, so it would be found again there.
        return drift - self.drift_scale.gap(drift)
