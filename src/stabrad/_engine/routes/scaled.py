"""The route for terms that are a factor times a load, such as stations times cycle time.

For each factor that a rival can have, one or two packing questions at changed times show that no
such rival wins. What they leave open goes to the model or to enumeration.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from stabrad._engine.routes.model import ModelRoute
from stabrad._model.affine import Affine, excess
from stabrad._model.budget import Budget, polling
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._model.times import Times


class _Bar(NamedTuple):
    """A packing question: to have an objective of less than `below` at some times."""

    times: Times
    below: Fraction


class ScaledRoute(ModelRoute):
    """Each station of a winning rival can beat the term alone, and that is a packing question.

    The converse fails only where the rival's factor is the larger. If such a packing turns out
    not to win, the model or the enumeration decides that factor.
    """

    def challenge(
        self, term: Affine, drift: Drift, budget: Budget, factors: Sequence[Fraction] = ()
    ) -> bool:
        """See `ByTerms.challenge`."""
        query, oracle = self.query, self.query.oracle
        if isinstance(drift, float):
            return super().challenge(term, drift, budget)
        corner = query.ball.ray(drift, term.coefficients)
        ray = _Bar(corner, excess(term, corner, query.tolerance))
        own = Fraction(max(term.coefficients.values(), default=max(oracle.factors)))

        def wins(rival: Balance) -> bool:
            return query.problem.obeys(rival) and self.is_beaten(term, drift, rival)

        doubtful = []
        for factor in oracle.factors if ray.below > 0 else ():
            for bar in [ray] if factor <= own else self._eased(ray, drift, own, factor, budget):
                if (rival := oracle.propose(*bar, budget, factor)) is None:
                    break
                if wins(rival):
                    return True
            else:
                doubtful.append(factor)
        # On the ray itself, a larger factor's "no" proves nothing, but its "yes" spares the model.
        rivals = (oracle.propose(*ray, budget, factor) for factor in doubtful if factor > own)
        if any(rival is not None and wins(rival) for rival in rivals):
            return True
        return bool(doubtful) and super().challenge(term, drift, budget, doubtful)

    def _eased(
        self, ray: _Bar, drift: Fraction, own: Fraction, factor: Fraction, budget: Budget
    ) -> Iterator[_Bar]:
        """Yield bars that a winning rival must pass if its factor is above the term's own."""
        with polling(budget.spend):
            loads = self.query.oracle.most_loads(factor)
        if loads is not None and loads * own > factor:
            # Lowering the term's tasks uses up the rival's idle time, which bounds what it gains.
            idle = max(loads * ray.below - factor * ray.times.load(ray.times), Fraction(0))
            yield _Bar(ray.times, ray.below + idle * (factor - own) / (loads * own - factor))
        # The rival pays more for the term's own tasks than the term does, so it wants them low.
        low = self.query.ball.lowest(drift)
        yield _Bar(eased_times(ray.times, low, own / factor), ray.below)


def eased_times(ray: Times, low: Times, share: Fraction) -> Times:
    """Return the times that go only a share of the way from the lowest to those on a ray."""
    part, whole = share.as_integer_ratio()
    units = {key: part * high + (whole - part) * low.units[key] for key, high in ray.units.items()}
    return Times(units, ray.scale * whole)
