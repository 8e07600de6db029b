"""The losses that need no rival: a limit breaks, or the ball reaches a time of zero."""

import math
from fractions import Fraction
from functools import partial
from typing import cast

from stabrad._engine.crossings.conditions import Condition, first_crossing
from stabrad._engine.crossings.programs import solve_programs
from stabrad._engine.ledger import Ledger, Loss
from stabrad._engine.question import Question
from stabrad._model.affine import Affine, scaled_value
from stabrad._model.numbers import Drift
from stabrad._results.results import Witness


def open_ledger(question: Question, floor: Drift = Fraction(0), inside: bool = False) -> Ledger:
    """Return a ledger that has these losses, and a lower bound on the optimum."""
    return Ledger(
        question, Fraction(floor), overload(question), _boundary(question) if inside else None
    )


def overload(question: Question) -> Loss | None:
    """Return where the balance itself becomes infeasible, if it ever does."""
    if not question.limits:
        return None
    limit, ball = _weakest_limit(question), question.ball
    breaking = Condition(limit.coefficients, -limit.at(ball.centre), strictly=True)
    solver = partial(solve_programs, check=question.clock.check)
    if (crossing := first_crossing(ball, [breaking], math.inf, solver)) is None:
        return None
    station = question.problem.station_of(limit, question.balance)
    return Loss(crossing.drift, Witness(cause="overload", times=crossing.times, station=station))


def overload_at(question: Question, drift: Fraction) -> Witness:
    """Show the first limit to break, at a drift beyond that at which it does."""
    limit = _weakest_limit(question)
    raised = {task for task, factor in limit.coefficients.items() if factor > 0}
    drift = Fraction(0) if question.is_broken else drift
    return Witness(
        cause="overload",
        times=question.ball.corner(drift, raised, limit.coefficients),
        station=question.problem.station_of(limit, question.balance),
    )


def _boundary(question: Question) -> Loss | None:
    if (boundary := question.ball.boundary()) is None:
        return None
    drift, task = boundary
    times = question.ball.corner(drift, raised=(), lowered=[task])
    return Loss(drift, Witness(cause="boundary", times=times, task=task))


def _weakest_limit(question: Question) -> Affine:
    """Return the limit that breaks first; of several, the one with the least slack."""
    ball, centre, limits = question.ball, question.ball.centre, question.limits
    slacks = [-scaled_value(limit, centre) for limit in limits]
    tightest_first = sorted(range(len(slacks)), key=slacks.__getitem__)
    weakest, least = limits[tightest_first[0]], cast("Drift", math.inf)
    for number in tightest_first:
        limit, slack = limits[number], slacks[number]
        if not isinstance(least, float):
            reach = ball.scaled_speed(limit.coefficients) * least.numerator * centre.scale
            if reach <= slack * least.denominator * ball.scale:
                continue
        amount = Fraction(slack, centre.scale)
        if (drift := ball.drift_to_gain(amount, limit.coefficients, strictly=True)) < least:
            weakest, least = limit, drift
    return weakest
