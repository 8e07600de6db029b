"""Holds all that a result claims against the oracle. An analysis joins by an entry in `_CHECKS`."""

import math
from contextlib import ExitStack
from fractions import Fraction
from importlib import import_module
from unittest import mock

import oracle
import stabrad
from differential import planning
from differential.definitions import TEST_PLUGINS
from differential.truth import Truth, number
from routes import using
from stabrad._analyses.rebalancing.unrestricted import UnrestrictedOptimum
from stabrad._hooks.declarations import Declarations
from stabrad._hooks.registry import problem_names
from stabrad._hooks.tabulation import TabulatedModel
from stabrad._search.backend import why_no_kernel
from stabrad._search.switches import switched
from stabrad._tuning import LazyTerms, Moves

# No two break-evens of the drawn lines are this close, and none is this far out.
_HAIR, _FAR = Fraction(1, 10**90), 10**60
# Far more than any case needs, so that a search without end fails and does not hang.
_SECONDS = 120


def check_case(case):
    if case.problem in TEST_PLUGINS and case.problem not in problem_names():
        stabrad.register(case.problem, import_module(case.problem))
    line, options = stabrad.Instance(**case.line), case.options | {"time_limit": _SECONDS}
    truth = Truth(case.line, case.problem, *map(options.get, ("relative", "admissible", "gamma")))
    if "predicate" in case.setups and "admissible" in options:
        options["admissible"] = lambda balance: truth.written_out(balance) in truth.rivals
    with ExitStack() as stack:
        _set_up(stack, case.setups)
        problem = [case.problem] if case.analysis == "compare" else case.problem
        given = [line] if case.analysis == "head_counts" else [line, problem]
        result = getattr(stabrad, case.analysis)(*given, **options)
    if case.analysis in planning.CHECKS:
        planning.CHECKS[case.analysis](case, result, _CHECKS)
    else:
        _CHECKS[case.analysis](truth, result, case.options)
    wants_second = "verify" in case.setups
    verdict = stabrad.verify(line, result.to_dict(), lower=wants_second, time_limit=_SECONDS)
    assert verdict, verdict.message


def _set_up(stack, setups):
    stack.enter_context(using(search="no search" not in setups, model="no model" not in setups))
    if "few steps" in setups:
        stack.enter_context(mock.patch("stabrad._tuning.Rounds.first_steps", 500))
    if "relaxation" in setups:
        stack.enter_context(mock.patch.multiple(Moves, nodes_before_restart=0.5, ascent_share=100))
    if "short turns" in setups:
        stack.enter_context(mock.patch.object(Moves, "turn", 40))
    if "no best of all" in setups:
        stack.enter_context(mock.patch.object(UnrestrictedOptimum, "improve"))
    if "lazy terms" in setups:
        stack.enter_context(mock.patch.object(Declarations, "_read_objective", _read_lazily))
    if "few corners" in setups:
        stack.enter_context(mock.patch.object(LazyTerms, "most_tasks_for_corners", 0))
    if "linear sums" in setups:
        stack.enter_context(mock.patch.object(TabulatedModel, "is_linear", True))
    if "no kernel" in setups:
        stack.enter_context(mock.patch.dict("os.environ", STABRAD_SEARCH="python"))
    elif "hard parts" in setups and not why_no_kernel():
        from stabrad._search._kernel import ADDITIONS

        stack.enter_context(switched(forced=[*ADDITIONS, "pauses"]))


def _read_lazily(declared, members, is_both, read=Declarations._read_objective):
    """Have any objective of the shape "loads" give its terms on demand."""
    read(declared, members, is_both)
    if declared.term_shape == "loads" and not declared.has_lazy_terms:
        terms, declared.has_lazy_terms = declared.terms, True
        declared.longest_term = lambda balance, times: max(
            terms(balance), key=lambda term: term.at(times)
        )
        declared.terms_above = lambda balance, times, value: (
            term for term in terms(balance) if term.at(times) > value
        )


def _amount(given, whole):
    is_share = str(given).endswith("%")
    return number(given[:-1]) / 100 * abs(whole) if is_share else number(given)


def _is_closed(result, options):
    """Demand an exact answer unless a gap was allowed, and tell whether this is one."""
    assert result.status == "exact" or (result.status == "bounded" and options["gap"])
    return result.status == "exact"


def _solve(truth, result, options):
    if truth.optimum is None:
        assert result.status == "infeasible"
        return
    balance = truth.written_out(result.balance)
    assert balance in truth.balances
    assert not truth.breaks(balance, truth.box(0))
    assert result.lower <= truth.optimum <= result.upper == result.objective == truth.value(balance)
    assert _is_closed(result, options) == (result.lower == result.upper)


def _studied(truth, result, options):
    """Return the result's balance, or None if the result rightly says that none is feasible."""
    if "balance" not in options and truth.optimum is None:
        assert (result.status, result.balance) == ("infeasible", None)
        return None
    balance = truth.written_out(result.balance)
    assert balance in truth.balances
    assert result.objective == truth.value(balance)
    if "balance" in options:
        assert balance == truth.written_out(options["balance"])
    else:
        assert result.objective == truth.optimum
    if truth.breaks(balance, truth.box(0)):
        assert result.status == "infeasible"
        return None
    return balance


def _holding(truth, result, options):
    """Do as `_studied` does, and return None too if a rival wins at the nominal times."""
    if (balance := _studied(truth, result, options)) is None:
        return None
    assert result.tolerance == _amount(options["tolerance"], result.objective)
    if not truth.holds(balance, truth.box(0), result.tolerance):
        assert result.status == "not_optimal"
        return None
    return balance


def _lasts(truth, balance, result, drift):
    """Tell whether a balance holds in the whole ball of a drift."""
    drift = _FAR if drift == math.inf else max(0, drift)
    if result.inside and any(drift * w > truth.times[k] for k, w in truth.weights(balance).items()):
        return False
    return truth.holds(balance, truth.box(drift, balance), result.tolerance)


def _check_bounds(truth, result, options, balance, candidates):
    assert _is_closed(result, options) == (result.lower == result.upper == result.radius)
    assert _lasts(truth, balance, result, result.lower - _HAIR)
    if result.upper < math.inf:
        assert not any(_lasts(truth, each, result, result.upper + _HAIR) for each in candidates)


def _radius(truth, result, options):
    if (balance := _holding(truth, result, options)) is not None:
        _check_bounds(truth, result, options, balance, [balance])


def _most_stable(truth, result, options):
    if truth.optimum is None:
        assert result.status == "infeasible"
        return
    assert result.tolerance == _amount(options["tolerance"], truth.optimum)
    near = [b for b in truth.feasible if truth.value(b) <= truth.optimum + result.tolerance]
    balance = truth.written_out(result.balance)
    assert balance in truth.balances
    _check_bounds(truth, result, options, balance, near)
    if "balance" in options:
        _radius(truth, result.own, options | {"tolerance": result.tolerance})


def _task_ranges(truth, result, options):
    if (balance := _holding(truth, result, options)) is None:
        return
    assert result.ranges.keys() == truth.weights().keys()
    assert _is_closed(result, options) <= (result.ranges == result.outer)

    def holds(key, end):
        ends = sorted([truth.times[key], _FAR if end == math.inf else end])
        return truth.holds(balance, truth.box(0) | {key: ends}, result.tolerance)

    for key, (low, high) in result.ranges.items():
        time, (lowest, highest) = truth.times[key], result.outer[key]
        assert holds(key, min(time, low + _HAIR)), key
        assert holds(key, max(time, high - _HAIR)), key
        assert lowest == 0 or not holds(key, lowest - _HAIR), key
        assert highest == math.inf or not holds(key, highest + _HAIR), key


def _regret(truth, result, options):
    if (balance := _studied(truth, result, options)) is None:
        return
    points = getattr(result, "points", [result])
    assert points[-1].drift == number(options["drift"])
    for point in points:
        if truth.breaks(balance, truth.box(point.drift, balance)):
            assert point.status == "infeasible"
            continue
        assert point.lower <= truth.regret(balance, truth.box(point.drift, balance)) <= point.upper
        assert _is_closed(point, options) == (point.lower == point.upper == point.regret)


def _rebalance(truth, result, options):
    pins = truth.line.rules["stations"] if result.pins_follow else {}
    if pins:
        assert len(truth.line.station_names) == len(options["balance"])
        assert len(options["balance"]) != result.stations or truth.line.max_crew > 1
        truth = truth.without_pins()

    def standing(balance):
        moves = oracle.moves(options["balance"], balance, pins)
        return moves, truth.value(balance), -(truth.margin(balance) or 0)

    steps = []
    for moves, *rank in sorted(
        each for each in map(standing, truth.feasible) if each[0] < math.inf
    ):
        if not steps or rank < steps[-1][1:]:
            steps.append([moves, *rank])
    within = [step for step in steps if step[0] <= options["max_moves"]]
    assert [[s.moves, s.objective, -(s.margin or 0)] for s in result.steps] == within
    assert result.status == ("exact" if within else "infeasible")
    for step in result.steps:
        assert truth.written_out(step.balance) in truth.feasible
    if result.best_is_proved:
        best = result.best and [result.best.objective, -(result.best.margin or 0)]
        assert best == (steps[-1][1:] if steps else None)


def _optimal_balances(truth, result, options):
    status = "infeasible" if truth.optimum is None else "exact"
    assert (result.status, result.objective) == (status, truth.optimum)
    optimal = {truth.identity(b): b for b in truth.feasible if truth.value(b) == truth.optimum}
    listed = [truth.identity(truth.written_out(balance)) for balance in result]
    assert result.count == len(listed) == len(optimal)
    assert set(listed) == optimal.keys()
    assert result.stable == sum(truth.holds(b, truth.box(_HAIR, b), 0) for b in optimal.values())


def _compare(truth, result, options):
    [row] = result.rows
    assert row.status != "skipped", row.reason
    # A tolerance in units of time is not applied where all balances have the objective 0.
    is_moot = truth.objective == "salbpf"
    if result.by == "count":
        _optimal_balances(truth, row, options)
        return
    _CHECKS[result.by](truth, row, options | ({"tolerance": row.tolerance} if is_moot else {}))
    assert not result.floors or result.floors[row.problem] <= row.upper, result.floors


_CHECKS = {
    "solve": _solve,
    "radius": _radius,
    "most_stable": _most_stable,
    "task_ranges": _task_ranges,
    "regret": _regret,
    "regret_curve": _regret,
    "rebalance": _rebalance,
    "optimal_balances": _optimal_balances,
    "compare": _compare,
}
