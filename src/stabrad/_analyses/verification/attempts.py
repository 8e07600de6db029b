"""Lists each result's bounds that rest on a search, each as an attempt to refute it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial, singledispatch

from stabrad._analyses.regret import RegretSearch
from stabrad._analyses.stablest.search import MostStableSearch
from stabrad._analyses.verification.case import Case
from stabrad._analyses.verification.heuristics import look_for_a_loss, rivals_on_rays
from stabrad._analyses.verification.opinions import CONFIRMED, UNDECIDED, Attempt, Opinion, Trial
from stabrad._analyses.verification.steps import no_better_step
from stabrad._analyses.verification.witnesses import check_loss, present, rival_at, times_within
from stabrad._engine.break_even.limits import overload
from stabrad._engine.ledger import Ledger
from stabrad._engine.methods import Methods
from stabrad._engine.query import RadiusQuery
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfTime
from stabrad._model.numbers import Drift
from stabrad._model.options import Amount, Options
from stabrad._model.tasks import Balance
from stabrad._results.counts import CountResult
from stabrad._results.ranges import RangesResult
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.regret import RegretCurve, RegretPoint, RegretResult
from stabrad._results.results import RadiusResult, Result, SolveResult, Witness
from stabrad._results.stablest import StablestResult

_ZERO = Fraction(0)


@singledispatch
def attempts(result: Result, case: Case) -> Iterator[Attempt]:
    """Yield an attempt for each such claim of a result that has passed its audit."""
    yield lambda _: UNDECIDED


@attempts.register
def _of_solution(result: SolveResult, case: Case) -> Iterator[Attempt]:
    yield from _none_feasible(result, case)
    if result.status != "infeasible" and result.lower > case.problem.least_value(
        case.problem.times
    ):
        yield partial(_nothing_below, result.lower)


@attempts.register
def _of_count(result: CountResult, case: Case) -> Iterator[Attempt]:
    yield from _none_feasible(result, case)
    if result.objective is not None:
        yield partial(_nothing_below, result.objective)


@attempts.register
def _of_radius(result: RadiusResult, case: Case) -> Iterator[Attempt]:
    yield from _none_feasible(result, case)
    if case.balance is None or result.status not in ("exact", "bounded"):
        return
    if result.lower is not None:
        yield partial(_holds_within, case.balance, result.tolerance, result.lower, result.inside)
    if isinstance(result, StablestResult) and isinstance(result.upper, Fraction):
        yield partial(_none_more_stable, result, result.upper)


@attempts.register(RegretResult)
@attempts.register(RegretCurve)
def _of_regret(result: RegretResult | RegretCurve, case: Case) -> Iterator[Attempt]:
    yield from _none_feasible(result, case)
    points = result.points if isinstance(result, RegretCurve) else [result]
    if bounded := [p for p in points if isinstance(p.upper, Fraction) and p.status != "infeasible"]:
        yield partial(_no_more_regret, bounded, result.relative)


@attempts.register
def _of_ranges(result: RangesResult, case: Case) -> Iterator[Attempt]:
    yield from _none_feasible(result, case)
    if case.balance is not None and result.ranges is not None:
        yield partial(_ends_hold, case.balance, result)


@attempts.register
def _of_steps(result: RebalanceResult, case: Case) -> Iterator[Attempt]:
    if result.proved_moves is not None or result.best_is_proved:
        yield partial(no_better_step, result)


def _none_feasible(result: Result, case: Case) -> Iterator[Attempt]:
    if result.status == "infeasible" and case.balance is None:
        yield partial(_nothing_below, math.inf)


def _nothing_below(bound: Drift, trial: Trial) -> Opinion:
    problem = trial.case.problem
    below = bound if isinstance(bound, Fraction) else None
    if trial.heuristic:
        found = trial.heuristic(trial, problem.times, below)
    else:
        found = trial.oracle.find(problem.times, below, trial.clock.budget())
    if found is None:
        return CONFIRMED
    witness = Witness(cause="rival", times=problem.times, rival=found)
    value = problem.value(rival_at(trial.case, witness, problem.times), problem.times)
    return Opinion("refuted", f"a feasible balance has the objective {value}", witness)


def _holds_within(
    balance: Balance, tolerance: Fraction, lower: Drift, inside: bool, trial: Trial
) -> Opinion:
    ball = trial.case.ball
    if inside and (boundary := ball.boundary()) and boundary[0] < lower:
        drift, task = boundary
        witness = Witness(cause="boundary", times=ball.peak(drift, {task: -1}), task=task)
        return Opinion("refuted", f"task {task} reaches zero at a drift of {drift}", witness)
    query, ledger = _open(trial, balance, tolerance, ball, lower)
    with suppress(OutOfTime):
        _settle(trial, [(query, ledger)])
    return _opinion(trial, query, ledger, lower, "beyond a drift of")


def _ends_hold(balance: Balance, result: RangesResult, trial: Trial) -> Opinion:
    """Try both ends of every range. An outer end has no witness, so it is tried as well."""
    ball = trial.case.ball
    query, nominal = _open(trial, balance, result.tolerance, ball.still(), math.inf)
    _settle(trial, [(query, nominal)])
    opinion = _opinion(trial, query, nominal, _ZERO, "beyond a drift of")
    if opinion.verdict == "refuted":
        return opinion
    keys = {str(key): key for key in ball.centre}
    ends = []
    for name, inner in (result.ranges or {}).items():
        key, outer = keys[str(name)], (result.outer or {})[name]
        for rises in (False, True):
            trial.clock.check()
            time = ball.centre[key]
            near: Drift = inner[1] - time if rises else time - inner[0]
            # An outer end of 0 does not say that the balance is lost there.
            far: Drift = outer[1] - time if rises else time - outer[0] if outer[0] else math.inf
            ceiling = near if far == math.inf else far + 1
            along = ball.along(key, rises)
            opened = _open(trial, balance, result.tolerance, along, ceiling, nominal.floor)
            ends.append((f"task {key} {'rises' if rises else 'falls'}", near, far, opened))
    with suppress(OutOfTime):
        _settle(trial, [opened for *_, opened in ends])
    opinions = []
    for move, near, far, (query, ledger) in ends:
        opinion = _opinion(trial, query, ledger, near, f"once {move} by more than")
        if opinion.verdict == "refuted":
            return opinion
        if (ledger.lower or 0) > far:
            return Opinion("refuted", f"the balance still holds when {move} by more than {far}")
        opinions.append(opinion if ledger.upper <= far else UNDECIDED)
    return UNDECIDED if UNDECIDED in opinions else CONFIRMED


def _open(
    trial: Trial,
    balance: Balance,
    tolerance: Fraction,
    ball: DriftBall,
    ceiling: Drift,
    floor: Drift = -math.inf,
) -> tuple[RadiusQuery, Ledger]:
    """Return a question whose routes look no further out than the ceiling."""
    query = RadiusQuery.of(trial.oracle, ball, balance, tolerance, trial.clock)
    ceiling = ceiling if isinstance(ceiling, Fraction) else math.inf
    return query, Ledger(query, floor, overload(query), known=(_ZERO, ceiling))


def _settle(trial: Trial, opened: Sequence[tuple[RadiusQuery, Ledger]]) -> None:
    if trial.heuristic:
        for query, ledger in opened:
            look_for_a_loss(trial, query, ledger)
    elif opened:
        route = Methods(trial.oracle).route
        route.settle([route(*each) for each in opened])


def _opinion(trial: Trial, query: RadiusQuery, ledger: Ledger, lower: Drift, when: str) -> Opinion:
    """Hold a ledger against a claimed lower bound. Its witness is checked as a result's is."""
    ball, loss = query.ball, ledger.loss
    if ledger.winner is not None:
        witness = Witness(cause="rival", times=ball.centre, rival=ledger.winner)
        drift, said = _ZERO, "a rival wins at the nominal times"
    elif loss is not None and loss.drift < lower:
        witness, drift, said = loss.witness, loss.drift, f"the balance is lost {when} {loss.drift}"
    else:
        return CONFIRMED if ledger.lower is not None and ledger.lower >= lower else UNDECIDED
    check_loss(trial.case, query.balance, witness, ball, drift, query.tolerance)
    return Opinion("refuted", said, witness)


def _none_more_stable(result: StablestResult, upper: Fraction, trial: Trial) -> Opinion:
    if trial.heuristic:
        return UNDECIDED
    options = Options(Amount(result.tolerance, is_share=False), result.relative, result.inside)
    search = MostStableSearch(trial.oracle, options, trial.clock)
    with suppress(OutOfTime):
        search.work()
    best = search.answer()
    if best.lower is not None and best.lower > upper:
        witness = Witness(cause="rival", times=trial.case.problem.times, rival=best.balance)
        return Opinion("refuted", f"another balance has a radius of at least {best.lower}", witness)
    return CONFIRMED if best.upper is not None and best.upper <= upper else UNDECIDED


def _no_more_regret(
    points: Sequence[RegretPoint | RegretResult], relative: bool, trial: Trial
) -> Opinion:
    if trial.heuristic:
        return _more_regret_on_a_ray(points, trial)
    regret_search = RegretSearch(
        trial.oracle, [point.drift for point in points], relative, trial.clock
    )
    with suppress(OutOfTime):
        regret_search.work()
    pairs = list(zip(points, regret_search.answer().points, strict=True))
    for claimed, found in pairs:
        if (found.lower or 0) > (claimed.upper or 0):
            witness = present(found.witness)
            rival_at(trial.case, witness, times_within(witness.times, trial.case.ball, found.drift))
            words = f"at the drift {found.drift} the regret is at least {found.lower}"
            return Opinion("refuted", words, witness)
    is_met = (f.upper is not None and f.upper <= (claimed.upper or 0) for claimed, f in pairs)
    return CONFIRMED if all(is_met) else UNDECIDED


def _more_regret_on_a_ray(points: Sequence[RegretPoint | RegretResult], trial: Trial) -> Opinion:
    case, balance = trial.case, trial.case.balance
    assert balance is not None
    query = RadiusQuery.of(trial.oracle, case.ball, balance, _ZERO, trial.clock)
    for point in points:
        for rival, times in rivals_on_rays(trial, query, point.drift, Fraction(point.upper or 0)):
            witness = Witness(cause="rival", times=times, rival=rival)
            value = case.problem.value(rival_at(case, witness, times), times)
            regret = case.problem.value(balance, times) - value
            words = f"at the drift {point.drift} the regret is at least {regret}"
            return Opinion("refuted", words, witness)
    return UNDECIDED
