"""Has routes that had no part in a result try the bounds that no witness proves.

Heuristics go first, as they refute most false bounds at once. Then the complete routes take turns,
for ever longer, until one of them decides.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from stabrad._analyses.samples import is_enumerable
from stabrad._analyses.verification.attempts import attempts
from stabrad._analyses.verification.case import Case, Rejected
from stabrad._analyses.verification.heuristics import by_local_search, by_search
from stabrad._analyses.verification.opinions import (
    CONFIRMED,
    UNDECIDED,
    Attempt,
    Heuristic,
    Opinion,
    Trial,
)
from stabrad._engine.clock import Clock
from stabrad._engine.methods import Means, Methods, means_of
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfSteps, OutOfTime
from stabrad._results.counts import CountResult
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.results import RadiusResult, Result, SolveResult
from stabrad._search.backend import kernel_additions
from stabrad._search.switches import switched
from stabrad._tuning import Checks, TimeShares

_MODEL: Means = "the model"
_ENUMERATION: Means = "enumeration"
_SEARCH: Means = "the search"
_TEXTBOOK = "the kernel with only the textbook rules"

# These parts of the kernel draw on the nominal times. The fresh search does without them.
_OF_THE_NOMINAL_LINE = ("remainders", "sparse sums", "odd tasks")


class _Route(NamedTuple):
    """A way to try bounds, with the parts of the kernel that it turns off and on."""

    name: str
    oracle: Callable[[Problem], DecisionOracle]
    heuristic: Heuristic | None = None
    off: Sequence[str] = ()
    forced: Sequence[str] = ()


def second_opinion(result: Result, case: Case, clock: Clock, has_limit: bool) -> Opinion:
    """Return the verdict, in a sentence that names the route."""
    if not (to_try := list(attempts(result, case))):
        return Opinion("confirmed", "It claims no other bound, so no second route was needed.")
    if case.has_predicate:
        return Opinion("undecided", "Without it, no second route can try the other bounds.")
    for route in _heuristic_routes(result, case.problem):
        turn = clock.share(TimeShares.heuristic_check).at_most(Checks.first_turn_seconds)
        if (opinion := _try(route, to_try, case, turn)) and opinion.verdict == "refuted":
            return opinion
    routes, why_none = _complete_routes(result, case.problem, has_limit)
    if not has_limit and why_none:
        clock = clock.at_most(Checks.textbook_seconds)
    seconds = float(Checks.first_turn_seconds)
    while routes:
        is_last_turn = len(routes) == 1 or clock.seconds_left < 2 * seconds * len(routes)
        for route in routes:
            share = clock.share(1 / (len(routes) - routes.index(route)))
            turn = share.at_most(math.inf if is_last_turn else seconds)
            if (opinion := _try(route, to_try, case, turn)) is None:
                routes = [other for other in routes if other is not route]
            elif opinion != UNDECIDED:
                return opinion
        if is_last_turn and routes:
            names = " and ".join(route.name for route in routes)
            return Opinion("undecided", f"That was left undecided in the time by {names}.")
        seconds *= Checks.turn_growth
    return Opinion("undecided", why_none)


def _heuristic_routes(result: Result, problem: Problem) -> list[_Route]:
    def without_model(problem: Problem) -> DecisionOracle:
        return DecisionOracle(problem, model=False)

    if isinstance(result, RebalanceResult):
        return []
    fresh = _Route("a fresh search", without_model, by_search, _OF_THE_NOMINAL_LINE, ["deepening"])
    local = _Route("a local search", without_model, by_local_search)
    return [fresh, local] if without_model(problem).has_search else [local]


def _complete_routes(result: Result, problem: Problem, has_limit: bool) -> tuple[list[_Route], str]:
    """Return the routes that can confirm, and why neither model nor enumeration is among them."""
    maker, counts_moves = _maker(result, problem), isinstance(result, RebalanceResult)
    # No model counts moves, and neither does the kernel.
    may_model = maker != _MODEL and not counts_moves
    has_textbook = maker == _SEARCH and not counts_moves and kernel_additions()
    textbook = [_Route(_TEXTBOOK, DecisionOracle, off=kernel_additions())] if has_textbook else []

    def without_search(problem: Problem) -> DecisionOracle:
        return DecisionOracle(problem, search=False, model=may_model)

    name = _MODEL if without_search(problem).has_model else _ENUMERATION
    if name == maker:
        return [], (
            "Enumeration made this result and no model is at hand, so there is no second route; "
            "one needs a plugin with a model, OR-Tools, and no list of admissible balances."
        )
    most = Checks.most_enumerated // len(problem.instance.times)
    if name == _ENUMERATION and not has_limit and not is_enumerable(problem, most):
        return textbook, (
            "The only second route is enumeration, which is too slow for a line of this size; "
            "given a time limit, it looks for a refutation all the same."
        )
    # The textbook search shares the plugin's own code with the first one, so it goes second.
    return [_Route(name, without_search), *textbook], ""


def _try(route: _Route, to_try: Sequence[Attempt], case: Case, clock: Clock) -> Opinion | None:
    """Return a route's opinion, or None if it has proved to be the search that made the result."""
    opinions = []
    with switched(route.off, route.forced) as switches:
        oracle = route.oracle(case.bind())
        oracle.gamma = case.gamma
        for done, attempt in enumerate(to_try):
            trial = Trial(case, oracle, clock.share(1 / (len(to_try) - done)), route.heuristic)
            try:
                opinion = attempt(trial)
            except (OutOfTime, OutOfSteps):
                opinion = UNDECIDED
            except Rejected as reason:
                fault = f"{route.name} gave a witness that does not hold: {reason}"
                raise case.problem.fault(fault) from None
            if opinion.verdict == "refuted":
                words = f"A second route, {route.name}, refutes it: {opinion.words}."
                return opinion._replace(words=words)
            opinions.append(opinion)
    if route.name == _TEXTBOOK and not switches.were_used:
        return None
    if any(opinion != CONFIRMED for opinion in opinions):
        return UNDECIDED
    return Opinion("confirmed", f"A second route, {route.name}, confirms what rests on the search.")


def _maker(result: Result, problem: Problem) -> Means:
    """Name what proved a result's bounds. Only a radius records its route."""
    if result.solver:
        return _MODEL
    if isinstance(result, RebalanceResult):
        return _SEARCH
    if isinstance(result, RadiusResult) and result.route:
        return means_of(result.route)
    oracle = DecisionOracle(problem, model=False, gamma=result.gamma)
    is_optimum = isinstance(result, SolveResult | CountResult)
    searches = oracle.has_search if is_optimum else Methods(oracle).on_rays
    return _SEARCH if searches else _ENUMERATION
