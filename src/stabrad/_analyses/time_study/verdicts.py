"""Decides what new times mean for a balance, from its radius before and the optimum after.

All of it is arithmetic, so `verify` does it over again.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import TypedDict

from stabrad._hooks.problem import Problem
from stabrad._model.affine import Affine
from stabrad._model.ball import drift_ball
from stabrad._model.lines.time_names import label_of
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._results.results import RadiusResult, SolveResult
from stabrad._results.time_study import NewTime, Slack


class Verdicts(TypedDict):
    """The fields of a `TimeStudyResult` that follow from its others."""

    drift: Drift
    inside_radius: bool | None
    makes_takt: bool | None
    is_best: bool | None
    objective: Fraction
    slack: tuple[Slack, ...]


def verdicts(
    problem: Problem, new: tuple[NewTime, ...], radius: RadiusResult, optimum: SolveResult | None
) -> Verdicts:
    """Judge the balance of a radius. The problem is that of the line at its old times."""
    balance = radius.balance
    assert balance is not None
    times = Times.of(dict(problem.times) | {each.key: each.new for each in new})
    ball = drift_ball(problem.timing, radius.relative, radius.gamma).around(balance)
    drift, objective = ball.distance(times), problem.value(balance, times)
    is_feasible = problem.broken_limit(balance, times) is None
    is_best = _is_best(problem, objective - radius.tolerance, optimum) if is_feasible else False
    inside = _is_inside(radius, drift, is_best)
    makes_takt = is_feasible if problem.limit_shape != "none" else None
    if makes_takt is None and _is_paced(problem) and problem.instance.cycle_time is not None:
        makes_takt = objective <= problem.instance.cycle_time
    return Verdicts(
        drift=drift,
        inside_radius=inside,
        makes_takt=makes_takt,
        is_best=True if is_best is None and inside else is_best,
        objective=objective,
        slack=tuple(_slack(problem, balance, times)),
    )


def _is_best(problem: Problem, to_beat: Fraction, optimum: SolveResult | None) -> bool | None:
    if problem.declared.feasibility_only or (optimum is not None and optimum.lower >= to_beat):
        return True
    return False if optimum is not None and optimum.upper < to_beat else None


def _is_inside(radius: RadiusResult, drift: Drift, is_best: bool | None) -> bool | None:
    if radius.status in ("infeasible", "not_optimal") or isinstance(drift, float):
        return False
    if radius.lower is not None and drift < radius.lower:
        return True
    if is_best is False or (radius.upper is not None and drift > radius.upper):
        return False
    # On the edge of the ball, the new times themselves must show that the balance holds.
    return is_best if drift == radius.lower else None


def _is_paced(problem: Problem) -> bool:
    return problem.declared.terms_are in ("station loads", "station paces")


def _slack(problem: Problem, balance: Balance, times: Times) -> Iterator[Slack]:
    """Yield the room under each limit or, with none, under the takt or the old largest pace."""
    functions: list[Affine] = problem.limits(balance)
    level, line = Fraction(0), problem.instance
    if problem.limit_shape == "none" and _is_paced(problem):
        functions, level = problem.terms(balance), problem.value(balance, problem.times)
        level = level if line.cycle_time is None else line.cycle_time
    for function in functions:
        if (station := problem.station_of(function, balance)) is not None:
            key = next(iter(function.coefficients))
            is_one_product = line.products and not line.mix
            yield Slack(
                station=station,
                product=label_of(key, problem.timing.owner(key)) if is_one_product else None,
                before=level - function.at(problem.times),
                after=level - function.at(times),
            )
