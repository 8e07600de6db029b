"""Picks a route that had no part in a result, and has it try the bounds that no witness proves."""

from stabrad._analyses.samples import is_enumerable
from stabrad._analyses.verification.attempts import attempts
from stabrad._analyses.verification.case import Case, Rejected
from stabrad._analyses.verification.opinions import CONFIRMED, UNDECIDED, Opinion, Trial
from stabrad._engine.clock import Clock
from stabrad._engine.finder import Finder
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfSteps, OutOfTime
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.results import RadiusResult, Result, SolveResult

# Tasks times balances: about half a minute's worth of rivals.
_MOST_WITHOUT_A_LIMIT = 2_000_000
_MODEL, _ENUMERATION, _SEARCH = "the model", "enumeration", "the search"


def second_opinion(result: Result, case: Case, clock: Clock, has_limit: bool) -> Opinion:
    """Return the verdict, in a sentence that names the route."""
    if not (to_try := list(attempts(result, case))):
        return Opinion("confirmed", "It claims no other bound, so no second route was needed.")
    if case.has_predicate:
        return Opinion("undecided", "Without it, no second route can try the other bounds.")
    problem, maker = case.problem, _maker(result, case.problem)
    # No model counts moves.
    may_model = maker != _MODEL and not isinstance(result, RebalanceResult)
    finder = Finder(problem, search=False, model=may_model)
    route = _MODEL if finder.has_model else _ENUMERATION
    if route == maker:
        return Opinion(
            "undecided",
            "Enumeration made this result and no model is at hand, so there is no second route; "
            "one needs a plugin with a model, OR-Tools, and no list of admissible balances.",
        )
    most = _MOST_WITHOUT_A_LIMIT // len(problem.instance.times)
    if route == _ENUMERATION and not has_limit and not is_enumerable(problem, most):
        return Opinion(
            "undecided",
            "The only second route is enumeration, which is too slow for a line of this size; "
            "given a time limit, it looks for a refutation all the same.",
        )
    opinions = []
    for done, attempt in enumerate(to_try):
        try:
            opinion = attempt(Trial(case, finder, clock.share(1 / (len(to_try) - done))))
        except (OutOfTime, OutOfSteps):
            opinion = UNDECIDED
        except Rejected as reason:
            raise problem.fault(f"{route} gave a witness that does not hold: {reason}") from None
        if opinion.verdict == "refuted":
            return opinion._replace(words=f"A second route, {route}, refutes it: {opinion.words}.")
        opinions.append(opinion)
    if all(opinion == CONFIRMED for opinion in opinions):
        return Opinion("confirmed", f"A second route, {route}, confirms what rests on the search.")
    return Opinion("undecided", f"A second route, {route}, left that undecided in the time.")


def _maker(result: Result, problem: Problem) -> str:
    """Name what proved a result's bounds. Only a radius records its route."""
    route = result.route if isinstance(result, RadiusResult) else ""
    if result.solver or route == "model":
        return _MODEL
    if isinstance(result, RebalanceResult):
        return _SEARCH
    if route:
        return _SEARCH if route == "ray" else _ENUMERATION
    searches = Finder(problem, model=False).has_search
    is_enough = problem.has_rays or isinstance(result, SolveResult)
    return _SEARCH if searches and is_enough else _ENUMERATION
