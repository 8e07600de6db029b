"""Closes a lower and an upper bound by bisection, when the cost of a question cannot be foreseen.

Each yes-or-no question gets a limited number of steps, and the limit grows geometrically round by
round. So one hard question never holds up the easy ones that would tighten the bounds, or make it
needless.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Protocol

from stabrad._model.budget import OutOfSteps
from stabrad._model.numbers import Drift
from stabrad._tuning import Rounds


class Bracket(Protocol):
    """A quantity between two bounds."""

    @property
    def lower(self) -> Drift:
        """The proved lower bound."""

    @property
    def upper(self) -> Drift:
        """The proved upper bound."""

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """Return a point strictly between two others that is worth a question, if any is."""

    def ask(self, point: Drift, steps: int) -> None:
        """Raise `lower` to the point or lower `upper` to it, or raise `OutOfSteps`.

        Asked at `upper`, it closes the bracket or finds a strictly lower one.
        """


def rounds(most_steps: float = math.inf, first: int | None = None) -> Iterator[int]:
    """Yield the steps that one question may take in each round, from `first` on."""
    steps = first or Rounds.first_steps
    while steps <= most_steps:
        yield steps
        steps *= Rounds.growth if steps >= Rounds.first_steps else Rounds.early_growth


def narrow(
    bracket: Bracket, steps: int, *, bisect: bool, side_share: int = Rounds.side_share
) -> None:
    """Ask until the bracket is closed, or the question at its top takes more than `steps`.

    Only the question at the top can close it, but may gain very little. So such questions
    alternate with bisection. If it stays open, easier ones raise the lower bound, each with
    `steps / side_share`.
    """
    too_hard: Drift | None = None
    creeps = halvings_due = 0
    # Widths are judged by the distance from here. From 0, a bisection up to 0 would never end.
    origin = min(bracket.lower, 0)
    while (low := bracket.lower) < (top := bracket.upper):
        floor = too_hard if too_hard is not None and low < too_hard < top else low
        middle = bracket.between(floor, top) if bisect else None
        point = top if middle is None else middle
        is_last = point is top or isinstance(top, float)
        try:
            bracket.ask(point, steps if is_last else steps // Rounds.bisection_share)
        except OutOfSteps:
            if point == top:
                _raise_lower(bracket, steps // side_share, origin)
                if bracket.upper == top:
                    return
            too_hard, bisect = point, top == math.inf
        else:
            # The more often the top has given way, the further off the truth is likely to be.
            creeps += point is top
            halvings_due = creeps**2 if point is top else halvings_due - 1
            is_worth_it = point is not top and (halvings_due > 0 or _is_wide(bracket, origin))
            bisect = is_worth_it or bracket.upper < top


def _is_wide(bracket: Bracket, origin: Drift) -> bool:
    return (bracket.upper - origin) * 7 > (bracket.lower - origin) * 8


def _raise_lower(bracket: Bracket, steps: int, origin: Drift) -> None:
    top = ceiling = bracket.upper
    failures = 0
    while failures < Rounds.side_failures and bracket.upper == top:
        if top != math.inf and (ceiling - bracket.lower) * Rounds.resolution < top - bracket.lower:
            return
        point = bracket.between(bracket.lower, ceiling)
        if point is None:
            return
        before = bracket.lower
        try:
            bracket.ask(point, steps)
        except OutOfSteps:
            ceiling, failures = point, failures + 1
        else:
            # Bisection towards a ceiling that is never reached must end too.
            if (bracket.lower - before) * Rounds.resolution**2 < bracket.lower - origin:
                return
