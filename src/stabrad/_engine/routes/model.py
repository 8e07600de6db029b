"""The model route: CP-SAT proposes rivals, and exact programs confirm them or cut them off."""

from collections.abc import Sequence
from fractions import Fraction

from stabrad._engine.crossings.rivals import meet
from stabrad._engine.finder import Finder
from stabrad._engine.models.demands import Demand
from stabrad._engine.routes.by_terms import ByTerms
from stabrad._model.affine import Affine
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance


class ModelRoute(ByTerms):
    """Serves any terms and limits that a plugin can write in slots."""

    @classmethod
    def name_for(cls, finder: Finder) -> str | None:
        """See `Route.name_for`."""
        return "model" if finder.has_model else None

    def challenge(
        self, term: Affine, drift: Drift, budget: Budget, factors: Sequence[Fraction] = ()
    ) -> bool:
        """See `ByTerms.challenge`. With `factors`, rivals with other factors may be left out."""
        question = self.question
        demand = Demand.beating(term - question.tolerance, question.ball, drift, closed=False)
        rivals = question.finder.contenders(demand, budget, factors)
        return any(self.is_beaten(term, drift, rival) for rival in rivals)

    def is_beaten(self, term: Affine, drift: Drift, rival: Balance) -> bool:
        """Enter a rival in the ledger, and tell whether it wins at less than a drift."""
        meet(self.question, self.ledger, rival, [term])
        return self.ledger.winner is not None or self.ledger.upper < drift
