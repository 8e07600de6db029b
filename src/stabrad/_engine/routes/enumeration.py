"""The route that lists every rival and finds its break-even. It suits any problem, but is slow."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Self

from stabrad._engine.bracket import rounds
from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.clock import Clock
from stabrad._engine.ledger import EXACTLY, StoppingRule
from stabrad._engine.neighbours import neighbours
from stabrad._engine.routes.base import Route, prove_optimal
from stabrad._engine.routes.ray_heuristic import search_rays, try_neighbours_in_order
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfSteps
from stabrad._model.tasks import Balance
from stabrad._tuning import Rounds


class EnumerationRoute(Route):
    """One pass over the rivals serves any number of questions about a balance."""

    is_stepwise = False

    def advance(self, steps: int, stop: StoppingRule = EXACTLY) -> None:
        """Go all the way, whatever the steps."""
        self.settle([self], stop)

    @classmethod
    def settle(cls, routes: Sequence[Self], stop: StoppingRule = EXACTLY) -> None:
        """See `Route.settle`."""
        first = routes[0].query
        for route in routes if first.oracle.can_find else ():
            route._start_with_search(stop)
        for rival in promising_first(first.problem, first.balance, first.clock):
            routes = [route for route in routes if not stop.is_met(route.ledger)]
            if not routes:
                return
            for route in routes:
                record_break_even(route.query, route.ledger, rival)
                first.clock.check()
        for route in routes:
            if not stop.is_met(route.ledger):
                route.ledger.no_balance_below(route.query.target)
                route.ledger.no_rival_below(route.ledger.upper)

    def _start_with_search(self, stop: StoppingRule) -> None:
        for steps in rounds():
            with suppress(OutOfSteps):
                prove_optimal(self.query, self.ledger, steps)
                break
        try_neighbours_in_order(self.query, self.ledger, stop)
        search_rays(self.query, self.ledger, stop)


def promising_first(problem: Problem, balance: Balance, clock: Clock) -> Iterator[Balance]:
    """Yield every admissible balance and, early in a long enumeration, those near one."""
    for number, rival in enumerate(problem.balances(clock.check)):
        yield rival
        if number == Rounds.long_enumeration and not problem.is_listed:
            yield from neighbours(problem, balance, clock.check)
