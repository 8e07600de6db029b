"""The ball of drifted times around the nominal ones: a box, or a box with a budget."""

from fractions import Fraction

from stabrad._model.ball.box import NO_DRIFT, WITNESS_MARGIN, Ball, DriftBall, Slopes
from stabrad._model.ball.budgeted import BudgetedBall, sum_of_largest
from stabrad._model.timing import Timing

__all__ = [
    "NO_DRIFT",
    "WITNESS_MARGIN",
    "Ball",
    "DriftBall",
    "Slopes",
    "binds",
    "drift_ball",
    "sum_of_largest",
]


def drift_ball(timing: Timing, relative: bool, gamma: Fraction | None) -> DriftBall:
    """Return the ball of a line. It is the box unless gamma `binds`."""
    if gamma is not None and binds(gamma, timing):
        return BudgetedBall(timing, relative, gamma)
    return DriftBall(timing, relative)


def binds(gamma: Fraction | None, timing: Timing) -> bool:
    """Tell whether there is a gamma that is less than the number of times that can drift."""
    most = len(timing.times if timing.uncertain_stations else timing.manual)
    return gamma is not None and gamma < most
