"""Candidates that are good with all manual tasks raised, as those spread them evenly."""

import math
from fractions import Fraction
from itertools import cycle, islice

from stabrad._analyses.stablest.field import Field
from stabrad._engine.bracket import narrow
from stabrad._engine.optimum import Optimum
from stabrad._engine.routes.scales import Scales
from stabrad._model.numbers import Drift

_INFLATIONS = (Fraction(3, 2), Fraction(4), Fraction(9, 8), Fraction(12), Fraction(2))


class Spreading:
    """Each turn raises the times by another multiple of the radius reached."""

    def __init__(self, field: Field, scales: Scales) -> None:
        self._field, self._first, self._factors = field, scales.first, cycle(_INFLATIONS)

    def try_some(self, reached: Drift, steps: int) -> None:
        """Enter and judge two such candidates."""
        field, problem = self._field, self._field.problem
        if problem.limit_shape != "none":
            return
        for factor in islice(self._factors, 2):
            if (start := max(reached, field.lower, 4 * self._first)) == math.inf:
                return
            drift = (Fraction(start) * factor).limit_denominator(100 * self._first.denominator)
            times = field.ball.corner(drift, raised=field.ball.weight_units)
            optimum = Optimum(field.finder, times, field.clock.muted())
            optimum.offer(field.best.balance)
            narrow(optimum, steps // 4, bisect=True)
            if optimum.balance and problem.value(optimum.balance, field.ball.centre) <= field.cap:
                field.judge(field.enter(optimum.balance), steps)
