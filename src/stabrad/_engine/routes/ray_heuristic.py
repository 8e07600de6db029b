"""Looks for rivals along the rays, for problems in which finding none there proves nothing.

Each rival found lowers the upper bound, which spares linear programs in the enumeration that
follows. Where order matters, the first rivals are those that swap two neighbours.
"""

import math
from contextlib import suppress
from fractions import Fraction

from stabrad._engine.bracket import narrow
from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.ledger import Ledger, StoppingRule
from stabrad._engine.query import RadiusQuery
from stabrad._engine.routes.drift_scale import DriftScale
from stabrad._model.affine import Affine, excess
from stabrad._model.balances import adjacent_swaps
from stabrad._model.budget import OutOfSteps
from stabrad._model.numbers import Drift
from stabrad._tuning import Rounds


def try_neighbours_in_order(query: RadiusQuery, ledger: Ledger, stop: StoppingRule) -> None:
    """Lower the upper bound with each swap of two neighbours, and then with the plugin's search.

    The search is asked for a better rival at the times where the last one wins. That one wins there
    too, and as a rule it does so sooner.
    """
    problem, clock = query.problem, query.clock
    if not problem.order_matters or problem.is_listed or not query.ball.moving:
        return
    for rival in adjacent_swaps(query.balance):
        clock.check()
        if stop.is_met(ledger):
            return
        if problem.accepts(rival) and problem.admits(rival):
            record_break_even(query, ledger, rival, query.nominal)
    tried = None
    with suppress(OutOfSteps):
        while query.oracle.has_search and (loss := ledger.loss) is not tried:
            if loss is None or loss.witness.rival is None or stop.is_met(ledger):
                return
            tried, times = loss, loss.witness.times
            below = problem.value(loss.witness.rival, times)
            if better := query.oracle.find(times, below, clock.budget(Rounds.first_steps)):
                record_break_even(query, ledger, better, query.nominal)


def search_rays(query: RadiusQuery, ledger: Ledger, stop: StoppingRule) -> None:
    """Lower the upper bound with what a search finds. That spares linear programs later."""
    if query.ball.moving:
        drift_scale = DriftScale(query)
        for term in query.likely_terms(ledger.cleared or drift_scale.first):
            trail = _RaySearch(query, ledger, stop, term, drift_scale)
            narrow(trail, Rounds.first_steps, bisect=ledger.upper == math.inf)


class _RaySearch:
    """A `Bracket` whose lower end is only how far the ray has been tried."""

    def __init__(
        self,
        query: RadiusQuery,
        ledger: Ledger,
        stop: StoppingRule,
        term: Affine,
        drift_scale: DriftScale,
    ) -> None:
        self._query, self._ledger, self._aim, self._term = query, ledger, stop, term
        self._horizon, self.between = drift_scale.horizon, drift_scale.between
        self.lower: Drift = Fraction(0)

    @property
    def upper(self) -> Drift:
        return self.lower if self._aim.is_moot(self._ledger) else self._ledger.upper

    def ask(self, point: Drift, steps: int) -> None:
        query, term, before = self._query, self._term, self._ledger.upper
        query.clock.check()
        times = query.ball.ray(Fraction(min(point, self._horizon)), term.coefficients)
        below = excess(term, times, query.tolerance)
        rival = query.oracle.find(times, below, query.clock.budget(steps))
        if rival is not None:
            record_break_even(query, self._ledger, rival, [term])
        if self._ledger.upper == before:
            self.lower = point
