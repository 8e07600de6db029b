"""Finds the drifts at which a balance is lost without any rival.

That happens when one of its own limits breaks, as when a station passes the takt, or, with the
option ``inside``, when a task's time reaches zero.
"""

import math
from fractions import Fraction
from functools import partial
from typing import cast

from stabrad._engine.break_even.conditions import Condition, first_break_even
from stabrad._engine.break_even.programs import solve_programs
from stabrad._engine.ledger import Ledger, Loss
from stabrad._engine.query import RadiusQuery
from stabrad._model.affine import Affine, scaled_value
from stabrad._model.numbers import Drift
from stabrad._results.results import Witness


def open_ledger(query: RadiusQuery, floor: Drift = -math.inf, inside: bool = False) -> Ledger:
    """Return a ledger that has these losses, and a lower bound on the optimum."""
    return Ledger(query, floor, overload(query), _boundary(query) if inside else None)


def overload(query: RadiusQuery) -> Loss | None:
    """Return where the balance itself becomes infeasible, if it ever does."""
    if not query.limits:
        return None
    limit, ball = _weakest_limit(query), query.ball
    breaking = Condition(limit.coefficients, -limit.at(ball.centre), strictly=True)
    solver = partial(solve_programs, check=query.clock.check)
    if (break_even := first_break_even(ball, [breaking], math.inf, solver)) is None:
        return None
    station = query.problem.station_of(limit, query.balance)
    witness = Witness(
        cause="overload", times=break_even.times, station=station, edge=break_even.edge
    )
    return Loss(break_even.drift, witness)


def overload_at(query: RadiusQuery, drift: Fraction) -> Witness:
    """Show the first limit to break, at a drift beyond that at which it does."""
    limit = _weakest_limit(query)
    drift = Fraction(0) if query.is_broken else drift
    return Witness(
        cause="overload",
        times=query.ball.peak(drift, limit.coefficients),
        station=query.problem.station_of(limit, query.balance),
    )


def _boundary(query: RadiusQuery) -> Loss | None:
    if (boundary := query.ball.boundary()) is None:
        return None
    drift, task = boundary
    times = query.ball.peak(drift, {task: -1})
    return Loss(drift, Witness(cause="boundary", times=times, task=task))


def _weakest_limit(query: RadiusQuery) -> Affine:
    """Return the limit that breaks first; of several, the one with the least slack."""
    ball, centre, limits = query.ball, query.ball.centre, query.limits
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
