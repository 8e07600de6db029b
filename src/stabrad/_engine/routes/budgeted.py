"""The route for a ball with a budget (gamma), where the problem has a fast route for the box.

The ball lies inside the box of the same drift, so the box's radius is a lower bound, and each rival
that wins in the box gives an upper bound. The model closes the gap between the two or, without one,
a pass over all rivals does.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice

import attrs

from stabrad._engine.bracket import narrow
from stabrad._engine.break_even.programs import just_past
from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.ledger import EXACTLY, Ledger, Loss, StoppingRule
from stabrad._engine.optimum import Optimum
from stabrad._engine.query import RadiusQuery
from stabrad._engine.routes.by_terms import ByTerms
from stabrad._engine.routes.enumeration import promising_first
from stabrad._engine.routes.model import ModelRoute
from stabrad._engine.routes.paced import PacedRoute
from stabrad._engine.routes.ray import RayRoute
from stabrad._engine.routes.ray_heuristic import search_rays
from stabrad._engine.routes.scaled import ScaledRoute
from stabrad._model.affine import Affine, excess
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._tuning import Rounds


class BudgetedRoute(ModelRoute):
    """Proves the radius of the box first, and goes on from there."""

    def __init__(self, query: RadiusQuery, ledger: Ledger) -> None:
        super().__init__(query, ledger)
        in_box = attrs.evolve(query, ball=query.ball.box, clock=query.clock.muted())
        route: type[ByTerms] = PacedRoute if query.problem.term_shape == "paces" else ScaledRoute
        route = RayRoute if query.problem.has_rays else route
        self._box = route(in_box, Ledger(in_box, ledger.floor, known=(Fraction(0), ledger.upper)))
        self._measured: Loss | None = None

    def advance(self, steps: int, stop: StoppingRule = EXACTLY) -> None:
        """See `Route.advance`."""
        box = self._box.ledger
        try:
            self._box.advance(steps)
        finally:
            self._take_over(box)
        if not EXACTLY.is_met(box) or stop.is_met(self.ledger):
            return
        if box.loss is not self._measured and box.loss and box.loss.witness.rival:
            is_lazy = self.query.problem.has_lazy_terms
            terms = self.query.likely_terms(box.loss.drift) if is_lazy else None
            record_break_even(self.query, self.ledger, box.loss.witness.rival, terms)
            self._measured = box.loss
            if is_lazy:
                search_rays(self.query, self.ledger, stop)
        if self.query.oracle.has_model:
            for bounds in self.term_bounds:
                bounds.raise_to(self.ledger.cleared)
            super().advance(steps, stop)
        else:
            if self.query.problem.has_lazy_terms and self.query.problem.has_rays:
                self._bound_by_speed(steps)
            self._enumerate(steps // Rounds.steps_per_balance + 1, stop)

    def challenge(
        self, term: Affine, drift: Drift, budget: Budget, factors: Sequence[Fraction] = ()
    ) -> bool:
        """See `ByTerms.challenge`. A term that holds on its ray in the box needs no model."""
        query = self.query
        if query.problem.has_rays:
            far = self._box.drift_scale.beyond_all if isinstance(drift, float) else drift
            times = query.ball.box.ray(far, term.coefficients)
            rival = query.oracle.find(times, excess(term, times, query.tolerance), budget)
            if rival is None:
                return False
            if self.is_beaten(term, drift, rival):
                return True
        return super().challenge(term, drift, budget)

    def _take_over(self, box: Ledger) -> None:
        """State all that follows for the ball from what is proved for the box."""
        ledger, ball = self.ledger, self.query.ball
        if box.winner is not None:
            ledger.rival_wins_already(box.winner)
            return
        ledger.no_balance_below(box.floor)
        ledger.no_rival_below(min(box.cleared, box.upper))
        if box.loss is not None:
            witness = box.loss.witness
            edge = witness.edge or ball.box.clip(witness.times, box.loss.drift)
            if (drift := Fraction(ball.distance(edge))) < ledger.upper:
                times = just_past(ball, drift, edge, witness.times)
                ledger.rival_wins(Loss(drift, attrs.evolve(witness, times=times, edge=edge)))

    def _bound_by_speed(self, steps: int) -> None:
        """State that a rival needs a drift of (optimum + tolerance - objective) / speed.

        Two plain sums differ by each time at most once, so only Γ weights count in that speed.
        """
        query, ledger = self.query, self.ledger
        optimum = Optimum(query.oracle, query.ball.centre, query.clock.muted(), floor=ledger.floor)
        optimum.keep(query.balance)
        narrow(optimum, steps, bisect=False)
        ledger.no_balance_below(Fraction(optimum.lower))
        if query.speed:
            ledger.no_rival_below((ledger.floor - query.target) / query.speed)

    def _enumerate(self, count: int, stop: StoppingRule) -> None:
        """Go on for so many rivals with the one pass over all of them."""
        for rival in islice(self._rivals, count):
            if rival is None:
                self.ledger.no_rival_below(self.ledger.upper)
                return
            record_break_even(self.query, self.ledger, rival)
            if stop.is_met(self.ledger):
                return

    @cached_property
    def _rivals(self) -> Iterator[Balance | None]:
        """Every rival and then None, which a pass that an error has cut short never reaches."""
        yield from promising_first(self.query.problem, self.query.balance, self.query.clock)
        yield None
