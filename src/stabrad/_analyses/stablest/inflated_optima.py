"""Proposes balances that are optimal with all manual times raised, as they spread drift well."""

import math
from fractions import Fraction
from itertools import cycle, islice

from stabrad._analyses.stablest.pool import CandidatePool
from stabrad._engine.bracket import narrow
from stabrad._engine.optimum import Optimum
from stabrad._engine.routes.drift_scale import DriftScale
from stabrad._model.numbers import Drift
from stabrad._tuning import MostStable


class InflatedOptima:
    """Solves the problem at times that are raised by several multiples of the best radius."""

    def __init__(self, pool: CandidatePool, drift_scale: DriftScale) -> None:
        self._pool, self._first, self._factors = (
            pool,
            drift_scale.first,
            cycle(MostStable.inflations),
        )

    def try_some(self, reached: Drift, steps: int) -> None:
        """Enter and judge two such candidates."""
        pool, problem = self._pool, self._pool.problem
        if problem.limit_shape != "none":
            return
        for factor in islice(self._factors, 2):
            if (start := max(reached, pool.lower, 4 * self._first)) == math.inf:
                return
            drift = (Fraction(start) * factor).limit_denominator(100 * self._first.denominator)
            times = pool.ball.highest(drift)
            optimum = Optimum(pool.oracle, times, pool.clock.muted())
            optimum.offer(pool.best.balance)
            narrow(optimum, steps // 4, bisect=True)
            if optimum.balance and problem.value(optimum.balance, pool.ball.centre) <= pool.cap:
                pool.judge(pool.enter(optimum.balance), steps)
