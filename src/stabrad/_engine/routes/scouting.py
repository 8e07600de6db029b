"""Looks for early rivals along rays, where an empty ray proves nothing."""

import math
from fractions import Fraction

from stabrad._engine.bracket import FIRST_STEPS, narrow
from stabrad._engine.crossings.rivals import meet
from stabrad._engine.ledger import Aim, Ledger
from stabrad._engine.question import Question
from stabrad._engine.routes.scales import Scales
from stabrad._model.affine import Affine, excess
from stabrad._model.numbers import Drift


def scout(question: Question, ledger: Ledger, aim: Aim) -> None:
    """Lower the upper bound with what a search finds. That spares linear programs later."""
    if question.ball.weight_units:
        scales = Scales(question)
        for term in sorted(question.nominal, key=question.nominal.__getitem__, reverse=True):
            trail = _Trail(question, ledger, aim, term, scales)
            narrow(trail, FIRST_STEPS, bisect=ledger.upper == math.inf)


class _Trail:
    """A `Bracket` whose lower end is only how far the ray has been tried."""

    def __init__(
        self, question: Question, ledger: Ledger, aim: Aim, term: Affine, scales: Scales
    ) -> None:
        self._question, self._ledger, self._aim, self._term = question, ledger, aim, term
        self._horizon, self.between = scales.horizon, scales.between
        self.lower: Drift = Fraction(0)

    @property
    def upper(self) -> Drift:
        return self.lower if self._aim.is_moot(self._ledger) else self._ledger.upper

    def ask(self, point: Drift, steps: int) -> None:
        question, term, before = self._question, self._term, self._ledger.upper
        question.clock.check()
        times = question.ball.corner(Fraction(min(point, self._horizon)), raised=term.coefficients)
        below = excess(term, times, question.tolerance)
        rival = question.finder.find(times, below, question.clock.budget(steps))
        if rival is not None:
            meet(question, self._ledger, rival, [term])
        if self._ledger.upper == before:
            self.lower = point
