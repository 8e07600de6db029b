"""Bisects on the largest radius, by asking for a balance that survives a given drift."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction

import attrs

from stabrad._analyses.stablest.pool import CandidatePool
from stabrad._engine.bracket import narrow, rounds
from stabrad._engine.routes.drift_scale import DriftScale
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift, simplest_between
from stabrad._tuning import MostStable


class Bisection(ABC):
    """The bisection on the largest radius. A subclass says how to ask for a balance.

    It is a `Bracket` on the reciprocal of the drift, since a bracket expects a balance that is
    found to lower its upper bound.
    """

    def __init__(self, pool: CandidatePool) -> None:
        self.pool = pool
        self.drift_scale = DriftScale(attrs.evolve(pool.best.query, ball=pool.ball.widest))

    @property
    def reached(self) -> Drift:
        """The drift that a new candidate must survive to be of use."""
        return self.pool.lower

    @property
    def side_share(self) -> int:
        """A question that can only lower the upper bound gets the steps divided by this."""
        return MostStable.side_share

    @abstractmethod
    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """Enter a candidate that raises `reached` to `drift`, or return False if none can."""

    def prepare(self, steps: int) -> None:  # noqa: B027
        """Enter candidates from heuristics, before a round of exact questions."""

    def run(self, schedule: Iterable[int] | None = None) -> None:
        """Work until the bounds meet, or through a `schedule` of steps for each question."""
        for steps in schedule or rounds():
            self.pool.judge_open(steps)
            if self.pool.is_closed:
                return
            self.prepare(steps)
            narrow(self, steps, bisect=self.reached > 0, side_share=self.side_share)

    @property
    def lower(self) -> Drift:
        """See `Bracket.lower`."""
        return self.upper if self.pool.better else self._flip(self.pool.ceiling)

    @property
    def upper(self) -> Drift:
        """See `Bracket.upper`."""
        return self._flip(self.pool.clock.gap.above(self.reached))

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """See `Bracket.between`."""
        least, most = Fraction(self._unflip(high)), self._unflip(low)
        start = max(least, self.drift_scale.first)
        ratio = min(most, self.drift_scale.horizon) / start
        drift = self.drift_scale.between(least, most)
        if ratio > MostStable.far_apart:
            start *= math.isqrt(int(ratio))
            drift = simplest_between(start, start * Fraction(5, 4))
        return None if drift is None else self._flip(drift)

    def ask(self, point: Drift, steps: int) -> None:
        """See `Bracket.ask`."""
        pool, drift = self.pool, Fraction(self._unflip(point))
        pool.clock.check()
        probe = self.just_beyond(drift) if drift == self.reached else drift
        if not self.find(probe, pool.clock.budget(steps), steps):
            pool.no_other_above(drift)

    def just_beyond(self, drift: Fraction) -> Fraction:
        """Return the drift to `find`, for a balance whose radius is larger than this one."""
        return drift + self.drift_scale.gap(drift)

    def _flip(self, drift: Drift) -> Fraction:
        return Fraction(0) if drift == math.inf else 1 / (Fraction(drift) + self.drift_scale.first)

    def _unflip(self, point: Drift) -> Drift:
        return 1 / point - self.drift_scale.first if point else math.inf
