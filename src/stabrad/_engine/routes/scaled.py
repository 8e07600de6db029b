"""For terms that are one factor times a load: a plugin's own search, asked at changed times."""

from collections.abc import Sequence
from fractions import Fraction

from stabrad._engine.finder import Finder
from stabrad._engine.routes.model import ModelRoute
from stabrad._model.affine import Affine, excess
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift
from stabrad._model.times import Times


class ScaledRoute(ModelRoute):
    """Each station of a winning rival can beat the term alone, and that is a packing question.

    The converse fails only where the rival's factor is the larger. If such a packing turns out
    not to win, the model or the enumeration decides that factor.
    """

    @classmethod
    def name_for(cls, finder: Finder) -> str | None:
        """See `Route.name_for`."""
        return "ray" if finder.factors and finder.problem.limit_shape == "none" else None

    def challenge(
        self, term: Affine, drift: Drift, budget: Budget, factors: Sequence[Fraction] = ()
    ) -> bool:
        """See `ByTerms.challenge`."""
        question = self.question
        if isinstance(drift, float):
            return super().challenge(term, drift, budget)
        corner = question.ball.corner(drift, raised=term.coefficients)
        below = excess(term, corner, question.tolerance)
        doubtful = []
        for factor in question.finder.factors if below > 0 else ():
            times = self._changed(corner, term, drift, factor)
            rival = question.finder.propose(times, below, budget, factor)
            if rival is not None:
                if question.problem.obeys(rival) and self.is_beaten(term, drift, rival):
                    return True
                doubtful.append(factor)
        return bool(doubtful) and super().challenge(term, drift, budget, doubtful)

    def _changed(self, corner: Times, term: Affine, drift: Fraction, factor: Fraction) -> Times:
        """Return the times at which a load, times a factor, is its worst case against a term."""
        share = Fraction(max(term.coefficients.values(), default=factor)) / factor
        if share >= 1:
            return corner
        # The rival pays more for the term's own tasks than the term does, so it wants them low.
        own, whole = share.as_integer_ratio()
        low = self.question.ball.corner(drift, raised=()).units
        units = {key: own * unit + (whole - own) * low[key] for key, unit in corner.units.items()}
        return Times(units, corner.scale * whole)
