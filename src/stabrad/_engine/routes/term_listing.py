"""Lists the terms that need defending, for ever larger drifts, where there are too many for all.

Few terms can be the longest within a small drift, and those are the likeliest to be beaten. Their
rivals lower the upper bound, and with it the drift up to which terms must be listed.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from stabrad._engine.query import RadiusQuery
from stabrad._engine.routes.drift_scale import DriftScale
from stabrad._model.affine import Affine
from stabrad._model.numbers import Drift
from stabrad._tuning import LazyTerms


class TermListing:
    """The terms of one balance beyond the query's `nominal` ones.

    Attributes
    ----------
    reach
        Within this drift, the objective is the largest of the terms that have been handed out.
    """

    def __init__(self, query: RadiusQuery) -> None:
        self._query, self._known = query, set(query.nominal)
        is_open = query.problem.has_lazy_terms and query.ball.moving
        self.reach: Drift = Fraction(0) if is_open else math.inf
        self._drift = self.reach
        self._rest: Iterator[Affine | None] | None = None

    def step(self, target: Drift) -> Affine | None:
        """Look at one more term on the way to a reach of `target`, and return it if it is new."""
        if self._rest is None or self._drift > target:
            self._drift = self._next_drift(target)
            self._rest = self._query.terms_within(self._drift)
        # A generator that an error has cut short would look finished, so it is not kept.
        rest, self._rest = self._rest, None
        for term in rest:
            self._rest = rest
            if term is None or term in self._known:
                return None
            self._known.add(term)
            return term
        self.reach = self._drift
        return None

    def _next_drift(self, target: Drift) -> Drift:
        if len(self._query.ball.moving) <= LazyTerms.most_tasks_for_corners:
            return target
        if isinstance(target, float):
            return DriftScale(self._query).between(self.reach, target) or target
        return min(target, max(self.reach * LazyTerms.growth, target * LazyTerms.first_share))
