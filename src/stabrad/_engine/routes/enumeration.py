"""The route that looks at every rival. It is open to every problem, and slow."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Self

from stabrad._engine.bracket import rounds
from stabrad._engine.clock import Clock
from stabrad._engine.crossings.rivals import meet
from stabrad._engine.finder import Finder
from stabrad._engine.ledger import EXACTLY, Aim
from stabrad._engine.neighbours import LONG_ENUMERATION, neighbours
from stabrad._engine.routes.base import Route, prove_optimal
from stabrad._engine.routes.scouting import scout
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfSteps
from stabrad._model.tasks import Balance


class EnumerationRoute(Route):
    """One pass over the rivals serves any number of questions about a balance."""

    is_stepwise = False

    @classmethod
    def name_for(cls, finder: Finder) -> str:
        """See `Route.name_for`."""
        return "enumeration" if finder.problem.has_rays else "general"

    def advance(self, steps: int, aim: Aim = EXACTLY) -> None:
        """Go all the way, whatever the steps."""
        self.settle([self], aim)

    @classmethod
    def settle(cls, routes: Sequence[Self], aim: Aim = EXACTLY) -> None:
        """See `Route.settle`."""
        first = routes[0].question
        for route in routes if first.finder.can_find else ():
            route._start_with_search(aim)
        for rival in promising_first(first.problem, first.balance, first.clock):
            routes = [route for route in routes if not aim.is_met(route.ledger)]
            if not routes:
                return
            for route in routes:
                meet(route.question, route.ledger, rival)
                first.clock.check()
        for route in routes:
            if not aim.is_met(route.ledger):
                route.ledger.no_balance_below(route.question.target)
                route.ledger.no_rival_below(route.ledger.upper)

    def _start_with_search(self, aim: Aim) -> None:
        for steps in rounds():
            with suppress(OutOfSteps):
                prove_optimal(self.question, self.ledger, steps)
                break
        scout(self.question, self.ledger, aim)


def promising_first(problem: Problem, balance: Balance, clock: Clock) -> Iterator[Balance]:
    """Yield every admissible balance and, early in a long enumeration, those near one."""
    for number, rival in enumerate(problem.balances(clock.check)):
        yield rival
        if number == LONG_ENUMERATION and not problem.is_listed:
            yield from neighbours(problem, balance, clock.check)
