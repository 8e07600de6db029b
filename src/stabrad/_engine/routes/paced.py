"""The route for terms that are paces: the loads of stations, each divided by its crew.

No rival gives a task a larger coefficient than a station of one person does. So the ray argument
holds for each term whose crew is 1. For a larger crew a, a rival's station of fewer people pays
more for the term's own tasks than the term does, and wants them low. It can then only win if it
does so with each of those tasks at low + (high - low) / a, which is again a packing question.
"""

from collections.abc import Sequence
from fractions import Fraction

from stabrad._engine.routes.model import ModelRoute
from stabrad._engine.routes.scaled import eased_times
from stabrad._model.affine import Affine, excess
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift


class PacedRoute(ModelRoute):
    """Asks the search on the ray and at eased times. The model or enumeration has the rest."""

    def challenge(
        self, term: Affine, drift: Drift, budget: Budget, factors: Sequence[Fraction] = ()
    ) -> bool:
        """See `ByTerms.challenge`."""
        query, crew = self.query, self.query.problem.shapes.crew_in(term)
        assert crew is not None
        far = self.drift_scale.beyond_all if isinstance(drift, float) else drift
        ray = query.ball.ray(far, term.coefficients)
        below = excess(term, ray, query.tolerance)
        rival = query.oracle.find(ray, below, budget)
        if rival is not None and self.is_beaten(term, drift, rival):
            return True
        if rival is None and crew == 1:
            return False
        if not isinstance(drift, float):
            eased = eased_times(ray, query.ball.lowest(drift), Fraction(1, crew))
            if (rival := query.oracle.find(eased, below, budget)) is None:
                return False
            if self.is_beaten(term, drift, rival):
                return True
        return super().challenge(term, drift, budget)
