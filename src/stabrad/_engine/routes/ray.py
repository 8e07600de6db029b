"""The ray route: one worst point for each term, and an ordinary search there."""

from fractions import Fraction

from stabrad._engine.crossings.rivals import meet
from stabrad._engine.finder import Finder
from stabrad._engine.routes.by_terms import ByTerms
from stabrad._model.affine import Affine, excess
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift


class RayRoute(ByTerms):
    """Raises a term's own tasks and lowers all others. The manual proves that this suffices."""

    @classmethod
    def name_for(cls, finder: Finder) -> str | None:
        """See `Route.name_for`."""
        if not (finder.problem.has_rays and finder.can_find):
            return None
        return "ray" if finder.has_search else "model"

    def challenge(self, term: Affine, drift: Drift, budget: Budget) -> bool:
        """See `ByTerms.challenge`."""
        question = self.question
        times = question.ball.corner(self._probe_for(drift), raised=term.coefficients)
        rival = question.finder.find(times, excess(term, times, question.tolerance), budget)
        if rival is not None:
            meet(question, self.ledger, rival, [term])
        return rival is not None

    def _probe_for(self, drift: Drift) -> Fraction:
        if isinstance(drift, float):
            return self.scales.beyond_all
        if self.question.problem.limit_shape == "none" or drift < self.ledger.upper:
            return drift
        # A rival with limits wins at its very break-even, so it would be found again there.
        return drift - self.scales.gap(drift)
