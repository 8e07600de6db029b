"""The routes that look at every rival: for plugins with no search, or with no rays."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from stabrad._engine.bracket import FIRST_STEPS, narrow, rounds
from stabrad._engine.clock import Clock
from stabrad._engine.contest import Contest
from stabrad._engine.neighbours import LONG_ENUMERATION, neighbours
from stabrad._engine.ray_route import prove_optimal, rays_of
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfSteps
from stabrad._model.tasks import Balance


def meet_every_rival(contests: Sequence[Contest]) -> None:
    """Settle contests about one balance, in one pass over its rivals."""
    first = contests[0]
    for contest in contests if first.problem.has_search else ():
        _scout(contest)
    for rival in promising_first(first.problem, first.balance, first.clock):
        contests = [contest for contest in contests if not contest.is_settled]
        if not contests:
            return
        for contest in contests:
            contest.meet(rival, contest.terms)
            first.clock.check()
    for contest in contests:
        contest.floor = max(contest.floor, contest.target)
        contest.cleared = contest.upper
        contest.report()


def promising_first(problem: Problem, balance: Balance, clock: Clock) -> Iterator[Balance]:
    """Yield every admissible balance and, early in a long enumeration, those near one."""
    for number, rival in enumerate(problem.balances(clock.check)):
        yield rival
        if number == LONG_ENUMERATION and not problem.is_listed:
            yield from neighbours(problem, balance, clock.check)


def _scout(contest: Contest) -> None:
    """Let the search prove optimality, and find early rivals that spare linear programs.

    Here a ray need not be the worst way out of the ball, so an empty one proves nothing.
    """
    for steps in rounds():
        with suppress(OutOfSteps):
            prove_optimal(contest, steps)
            break
    for ray in rays_of(contest):
        narrow(ray, FIRST_STEPS, bisect=contest.upper == math.inf)
