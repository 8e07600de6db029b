"""The audit of a rebalancing, and the attempt to beat its steps by listing all balances."""

from fractions import Fraction
from itertools import pairwise

from stabrad._analyses.rebalancing.moves import Start
from stabrad._analyses.rebalancing.station_counts import in_full
from stabrad._analyses.verification.case import Case, Rejected, require
from stabrad._analyses.verification.opinions import CONFIRMED, Opinion, Trial
from stabrad._model.balances import arrangements
from stabrad._model.errors import InputError
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._results.rebalance import RebalanceResult, RebalanceStep
from stabrad._results.results import Witness


def audit_steps(result: RebalanceResult, case: Case) -> str:
    """Check that each step is feasible, has the numbers stated, and beats the one before."""
    try:
        start = Start(result.start, case.problem.roster, case.following_pins)
    except InputError as error:
        raise Rejected(f"the balance in use does not fit the instance: {error}") from None
    steps = result.steps
    named = {f"step {number}": step for number, step in enumerate(steps, 1)}
    for name, step in (named | ({"the best balance": result.best} if result.best else {})).items():
        try:
            _check_step(step, case, start)
        except Rejected as reason:
            raise Rejected(f"in {name}, {reason}") from None
    is_rising = all(a.moves < b.moves and _rank(b) < _rank(a) for a, b in pairwise(steps))
    require(is_rising, "a step does not take more moves and do better than the one before")
    require(all(step.moves <= result.max_moves for step in steps), "a step has too many moves")
    if result.status != "bounded":
        require(bool(steps) == (result.status == "exact"), "the steps do not bear out the status")
        require(result.proved_moves == result.max_moves, "the steps are not all proved")
    if not steps:
        return "The result has no steps, so nothing is proved."
    return (
        "Every step is feasible, with the moves, objective and margin stated. "
        "That no balance does better in as few moves rests on the search."
    )


def no_better_step(result: RebalanceResult, trial: Trial) -> Opinion:
    """Look among all balances for one that beats what is claimed for its number of moves."""
    case, problem = trial.case, trial.case.problem
    start, times = Start(result.start, problem.roster, case.following_pins), problem.times
    proved = -1 if result.proved_moves is None else result.proved_moves
    for listed in problem.balances(trial.clock.check):
        if problem.broken_limit(listed, times) is not None:
            continue
        full = in_full(problem, problem.adopt(listed), problem.instance.stations or 0)
        rank = problem.value(full, times), -(_margin(case, full) or 0)
        beats_best = result.best_is_proved and (result.best is None or rank < _rank(result.best))
        if result.steps and result.steps[0].moves == 0 and rank >= _rank(result.steps[0]):
            continue
        for balance in [full] if problem.ordered else arrangements(full):
            trial.clock.check()
            moves, _ = start.match(balance)
            if beats_best and moves <= len(start.home):
                return _refuted(case, balance, "a balance beats the one claimed best of all")
            within = [step for step in result.steps if step.moves <= moves]
            if moves <= min(proved, len(start.home)) and (not within or rank < _rank(within[-1])):
                return _refuted(case, balance, f"a better balance is {moves} moves away")
    return CONFIRMED


def _check_step(step: RebalanceStep, case: Case, start: Start) -> None:
    balance = case.checked(step.balance, "the balance")
    require(case.problem.broken_limit(balance, case.problem.times) is None, "a limit breaks")
    case.require_objective(balance, step.objective)
    margin = _margin(case, balance)
    require(step.margin == margin, f"the margin is {margin}, not {step.margin}")
    moves, matching = start.match(balance)
    require(moves <= len(start.home), "a pinned task is not at its station")
    require(step.moves == moves, f"the number of moves is {moves}, not {step.moves}")
    stated, true = (
        {(str(move.task), move.from_station, move.to_station) for move in changes}
        for changes in (step.moved + step.placed, start.changes(balance, matching))
    )
    require(stated == true, "the moves listed do not lead to the balance")
    transfers = start.transfers(balance, matching) if case.problem.instance.max_crew > 1 else []
    require(step.transfers == tuple(transfers), "the people listed do not lead to the crews")


def _margin(case: Case, balance: Balance) -> Drift | None:
    return None if case.problem.limit_shape == "none" else case.feasible_up_to(balance)


def _rank(step: RebalanceStep) -> tuple[Fraction, Drift]:
    return step.objective, -(step.margin or Fraction(0))


def _refuted(case: Case, balance: Balance, words: str) -> Opinion:
    rival = case.checked(balance, "the rival")
    return Opinion("refuted", words, Witness(cause="rival", times=case.problem.times, rival=rival))
