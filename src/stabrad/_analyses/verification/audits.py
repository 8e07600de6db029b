"""What can be checked of each kind of result with no search. Each audit says what it proved."""

import math
from fractions import Fraction
from functools import singledispatch
from itertools import pairwise

from stabrad._analyses.verification.case import Case, Rejected, require
from stabrad._analyses.verification.steps import audit_steps
from stabrad._analyses.verification.witnesses import check_loss, present, rival_at, times_within
from stabrad._model.errors import InputError
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._results.counts import CountResult
from stabrad._results.ranges import RangesResult
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.regret import RegretCurve, RegretPoint, RegretResult
from stabrad._results.results import RadiusResult, Result, SolveResult
from stabrad._results.stablest import StablestResult

_UPPER_ONLY = "This proves the upper bound only; the lower bound rests on the search."
_LOWER_ONLY = "This proves the lower bound only; the upper bound rests on the search."
_NO_BALANCE = "The result has no balance, so there is nothing to check and nothing is proved."
_INFEASIBLE = "The balance breaks a limit at the nominal times, so it is infeasible."
_ZERO = Fraction(0)


@singledispatch
def audit(result: Result, case: Case) -> str:
    """Return what a result's witnesses prove, or raise `Rejected`."""
    raise InputError(f"verify cannot check a {type(result).__name__}")


audit.register(RebalanceResult, audit_steps)


@audit.register
def _solution(result: SolveResult, case: Case) -> str:
    if (balance := _studied(result, case, result.objective, result.upper)) is None:
        return _NO_BALANCE
    if _is_infeasible(result, case, balance):
        return _INFEASIBLE
    require(case.problem.admits(balance), "the balance is not admissible")
    _check_bounds(
        result.status, result.lower, result.upper, result.objective, "objective", -math.inf
    )
    require(result.upper == result.objective, "the balance misses the upper bound")
    return f"The balance is feasible, so the optimum is at most {result.upper}. {_UPPER_ONLY}"


@audit.register
def _count(result: CountResult, case: Case) -> str:
    require(0 <= result.stable <= result.count, "the counts are out of order")
    if (balance := _studied(result, case, result.objective, result.objective)) is None:
        require(result.count == 0, "the count has no balance")
        return _NO_BALANCE
    require(result.status in ("exact", "bounded"), "a count with a balance is exact or bounded")
    _is_infeasible(result, case, balance)
    require(case.problem.admits(balance), "the balance is not admissible")
    require(result.count > 0, "the count leaves out its own balance")
    return (
        f"The balance is feasible, so the optimum is at most {result.objective}. "
        "No witness proves a count: that it is optimal, and both counts, rest on the search."
    )


@audit.register
def _radius(result: RadiusResult, case: Case) -> str:
    if (balance := _studied(result, case, result.objective, result.upper)) is None:
        return _NO_BALANCE
    if _is_infeasible(result, case, balance):
        return _INFEASIBLE
    require(result.tolerance >= 0, "the tolerance is negative")
    require(result.ball == case.problem.declared.ball, f"the ball is {case.problem.declared.ball}")
    require(result.status == "exact" or result.radius is None, "the radius is not proved")
    if result.status == "not_optimal":
        return _beaten(result, case, balance)
    _check_bounds(result.status, result.lower, result.upper, result.radius, "radius")
    lower = result.lower or _ZERO
    upper = result.balance_upper if isinstance(result, StablestResult) else result.upper
    require(upper is None or upper >= lower, "the bounds are out of order")
    if isinstance(upper, Fraction):
        witness = present(result.witness)
        require(
            result.inside or witness.cause != "boundary", "the boundary counts only with 'inside'"
        )
        times = check_loss(case, balance, witness, case.ball, upper, result.tolerance)
        require(case.ball.distance(times) >= lower, f"the witness refutes the lower bound {lower}")
    reach = case.feasible_up_to(balance)
    require(lower <= reach, f"a limit breaks beyond {reach}, which refutes the lower bound {lower}")
    if not isinstance(upper, Fraction):
        return (
            "The balance is valid. With no finite upper bound there is no witness, "
            "so nothing is proved about the radius; its lower bound rests on the search."
        )
    others = " So does the bound on other balances." * isinstance(result, StablestResult)
    return f"The witness holds, so the radius is at most {upper}. {_UPPER_ONLY}{others}"


@audit.register
def _regret(result: RegretResult, case: Case) -> str:
    if (balance := _studied(result, case, result.objective, result.upper)) is None:
        return _NO_BALANCE
    _check_point(result, case, balance)
    _check_feasibility(result.feasibility, case, balance)
    if result.status == "infeasible":
        return "A limit breaks at the witness's times, so the balance can become infeasible."
    return f"The witness holds, so the regret is at least {result.lower}. {_LOWER_ONLY}"


@audit.register
def _curve(result: RegretCurve, case: Case) -> str:
    points = result.points
    require(points, "the curve has no points")
    require(all(a.drift < b.drift for a, b in pairwise(points)), "the drifts do not rise")
    statuses = {point.status for point in points}
    status = next((each for each in ("bounded", "exact") if each in statuses), "infeasible")
    require(result.status == status, f"the points make the curve's status {status}")
    upper = min((point.upper for point in points if point.upper is not None), default=None)
    if (balance := _studied(result, case, result.objective, upper)) is None:
        return _NO_BALANCE
    reached = _ZERO
    for point in points:
        try:
            _check_point(point, case, balance)
            reached = max(reached, point.lower or _ZERO)
            is_above = point.upper is None or point.upper >= reached
            require(is_above, f"a smaller drift already reaches {reached}")
        except Rejected as reason:
            raise Rejected(f"at the drift {point.drift}, {reason}") from None
    _check_feasibility(result.feasibility, case, balance)
    return (
        "The witness of every point holds. This proves the lower bounds only; "
        "the upper bounds rest on the search."
    )


@audit.register
def _ranges(result: RangesResult, case: Case) -> str:
    balance = _studied(result, case, result.objective, None)
    if balance is not None and not _is_infeasible(result, case, balance):
        require(result.tolerance >= 0, "the tolerance is negative")
        if result.status != "not_optimal" and result.ranges is not None:
            return _check_ranges(result, case, balance)
    require(result.ranges is None, "a balance that does not hold has no ranges")
    require(result.status != "exact", "the status is exact, but there are no ranges")
    if balance is None:
        return _NO_BALANCE
    if result.status == "not_optimal":
        return _beaten(result, case, balance)
    return (
        _INFEASIBLE if result.status == "infeasible" else "The balance is valid, and has no ranges."
    )


def _check_ranges(result: RangesResult, case: Case, balance: Balance) -> str:
    keys = {str(key): key for key in case.problem.timing.manual}
    ranges, outer, margins = result.ranges or {}, result.outer or {}, result.margins or {}
    is_complete = (
        set(map(str, ranges)) == keys.keys() and ranges.keys() == outer.keys() == margins.keys()
    )
    require(is_complete, "the ranges are not those of the manual tasks")
    for name, (low, high) in ranges.items():
        key, (lowest, highest) = keys[str(name)], outer[name]
        is_nested = 0 <= lowest <= low <= case.ball.centre[key] <= high <= highest
        require(is_nested, f"the ends of task {key} are out of order")
        is_closed = result.status != "exact" or (low, high) == (lowest, highest)
        require(
            is_closed, f"the status is exact, but the inner and outer ends of task {key} differ"
        )
        _check_range(case, balance, key, (low, high), margins[name])
    return (
        "The balance is valid, and feasible throughout every range. Ranges have no witnesses, "
        "so where a rival begins to win rests on the search."
    )


def _check_range(
    case: Case, balance: Balance, key: Task, ends: tuple[Fraction, Drift], margin: Drift
) -> None:
    time, weight = case.ball.centre[key], case.ball.weight(key)
    fall, rise = time - ends[0], ends[1] - time
    for rises, move in (False, fall), (True, rise):
        reach = case.feasible_up_to(balance, case.ball.along(key, rises))
        require(move <= reach, f"a limit breaks within the range of task {key}")
    # A time of zero need not be an end.
    least, most = min(fall, rise), min(fall, rise) if ends[0] else rise
    fits = least <= margin * weight <= most if weight else margin == math.inf
    require(fits, f"the margin of task {key} does not fit its range")


def _studied(
    result: Result, case: Case, objective: Fraction | None, upper: Drift | None
) -> Balance | None:
    """Return the result's balance, checked, or None if it may do without one."""
    if case.balance is None:
        require(result.status in ("bounded", "infeasible"), "the result has no balance")
        require(upper in (None, math.inf), "the upper bound has no balance")
        return None
    balance = case.checked(case.balance, "the balance")
    case.require_objective(balance, objective)
    return balance


def _is_infeasible(result: Result, case: Case, balance: Balance) -> bool:
    is_broken = case.problem.broken_limit(balance, case.problem.times) is not None
    require(
        is_broken == (result.status == "infeasible"),
        f"the balance breaks {'a' if is_broken else 'no'} limit at the nominal times",
    )
    return is_broken


def _beaten(result: RadiusResult | RangesResult, case: Case, balance: Balance) -> str:
    witness, problem = present(result.witness), case.problem
    times_within(witness.times, case.ball, _ZERO)
    require(witness.cause == "rival", "the witness has no rival")
    check_loss(case, balance, witness, case.ball, _ZERO, result.tolerance, margin=_ZERO)
    rival = rival_at(case, witness, problem.times)
    gap = problem.value(balance, problem.times) - problem.value(rival, problem.times)
    require(result.gap in (None, gap), f"the gap to the rival is {gap}")
    return "The rival wins at the nominal times, so the balance is not optimal."


def _check_point(point: RegretPoint | RegretResult, case: Case, balance: Balance) -> None:
    require(point.drift >= 0, "the drift is negative")
    witness, problem = present(point.witness), case.problem
    times = times_within(witness.times, case.ball, point.drift)
    is_broken = problem.broken_limit(balance, times) is not None
    require(is_broken == (point.status == "infeasible"), "the witness does not bear out the status")
    if not is_broken:
        require(point.drift <= case.feasible_up_to(balance), "a limit breaks within the drift")
        _check_bounds(point.status, point.lower, point.upper, point.regret, "regret")
        rival = rival_at(case, witness, times, itself=balance)
        lead = problem.value(balance, times) - problem.value(rival, times)
        require(lead == point.lower, f"the rival leads by {lead}")


def _check_feasibility(stated: Drift | None, case: Case, balance: Balance) -> None:
    if stated is not None:
        reach = case.feasible_up_to(balance)
        require(stated == reach, f"the balance is feasible up to a drift of {reach}, not {stated}")


def _check_bounds(
    status: str,
    lower: Drift | None,
    upper: Drift | None,
    value: Drift | None,
    name: str,
    least: Drift = _ZERO,
) -> None:
    require(upper is None or least <= (lower or 0) <= upper, "the bounds are out of order")
    if status == "exact":
        are_equal = lower is not None and lower == upper == value
        require(are_equal, f"the status is exact, but the {name} and its bounds differ")
