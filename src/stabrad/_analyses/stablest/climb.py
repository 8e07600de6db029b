"""Raises the largest known radius by asking for balances that survive a given drift."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction

from stabrad._analyses.stablest.field import Field
from stabrad._engine.bracket import narrow, rounds
from stabrad._engine.routes.scales import Scales
from stabrad._model.budget import Budget
from stabrad._model.numbers import Drift, simplest_between

# Questions that can only tighten the upper bound matter here, as the bounds seldom meet.
_SIDE_SHARE = 2
_FAR_APART = 16


class Climb(ABC):
    """A `Bracket` on the reciprocal of the drift, since here a balance found raises the bound."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.scales = Scales(field.best.question)

    @property
    def reached(self) -> Drift:
        """The drift that a new candidate must survive to be of use."""
        return self.field.lower

    @abstractmethod
    def find(self, drift: Fraction, budget: Budget, steps: int) -> bool:
        """Enter a candidate that raises `reached` to `drift`, or return False if none can."""

    def prepare(self, steps: int) -> None:  # noqa: B027
        """Look for good candidates in cheaper ways, before a round."""

    def run(self) -> None:
        """Work until the field is closed."""
        for steps in rounds():
            self.field.judge_open(steps)
            if self.field.is_closed:
                return
            self.prepare(steps)
            narrow(self, steps, bisect=self.reached > 0, side_share=_SIDE_SHARE)

    @property
    def lower(self) -> Drift:
        """See `Bracket.lower`."""
        return self.upper if self.field.better else self._flip(self.field.ceiling)

    @property
    def upper(self) -> Drift:
        """See `Bracket.upper`."""
        return self._flip(self.field.clock.gap.above(self.reached))

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """See `Bracket.between`."""
        least, most = Fraction(self._unflip(high)), self._unflip(low)
        start = max(least, self.scales.first)
        ratio = min(most, self.scales.horizon) / start
        drift = self.scales.between(least, most)
        if ratio > _FAR_APART:
            start *= math.isqrt(int(ratio))
            drift = simplest_between(start, start * Fraction(5, 4))
        return None if drift is None else self._flip(drift)

    def ask(self, point: Drift, steps: int) -> None:
        """See `Bracket.ask`."""
        field, drift = self.field, Fraction(self._unflip(point))
        field.clock.check()
        probe = self.just_beyond(drift) if drift == self.reached else drift
        if not self.find(probe, field.clock.budget(steps), steps):
            field.no_other_above(drift)

    def just_beyond(self, drift: Fraction) -> Fraction:
        """Return the drift to `find`, for a balance whose radius is larger than this one."""
        return drift + self.scales.gap(drift)

    def _flip(self, drift: Drift) -> Fraction:
        return Fraction(0) if drift == math.inf else 1 / (Fraction(drift) + self.scales.first)

    def _unflip(self, point: Drift) -> Drift:
        return 1 / point - self.scales.first if point else math.inf
