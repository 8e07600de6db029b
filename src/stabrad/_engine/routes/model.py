"""The model route, on which CP-SAT proposes rivals and exact linear programs judge them.

A proposal that does not win is removed by a cutting plane. This serves any terms and limits that a
plugin can write in slots.
"""

from collections.abc import Sequence
from fractions import Fraction

from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.ledger import EXACTLY, StoppingRule
from stabrad._engine.models.requirements import Requirement
from stabrad._engine.routes.by_terms import ByTerms
from stabrad._engine.routes.ray_heuristic import try_neighbours_in_order
from stabrad._model.affine import Affine
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance


class ModelRoute(ByTerms):
    """Serves any terms and limits that a plugin can write in slots."""

    _has_begun = False

    def advance(self, steps: int, stop: StoppingRule = EXACTLY) -> None:
        """See `Route.advance`."""
        if not self._has_begun:
            self._has_begun = True
            try_neighbours_in_order(self.query, self.ledger, stop)
        super().advance(steps, stop)

    def challenge(
        self, term: Affine, drift: Drift, budget: Budget, factors: Sequence[Fraction] = ()
    ) -> bool:
        """See `ByTerms.challenge`. With `factors`, rivals with other factors may be left out."""
        query = self.query
        requirement = Requirement.beating(term - query.tolerance, query.ball, drift, closed=False)
        rivals = query.oracle.contenders(requirement, budget, factors)
        return any(self.is_beaten(term, drift, rival) for rival in rivals)

    def is_beaten(self, term: Affine, drift: Drift, rival: Balance) -> bool:
        """Enter a rival in the ledger, and tell whether it wins at less than a drift."""
        record_break_even(self.query, self.ledger, rival, [term])
        return self.ledger.winner is not None or self.ledger.upper < drift
