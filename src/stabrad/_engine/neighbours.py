"""Balances one small change away. They give early bounds where enumeration is too long."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import permutations

from stabrad._hooks.problem import Problem
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times

LONG_ENUMERATION = 500
"""After so many balances, an enumeration pauses for a look at neighbours."""


def neighbours(problem: Problem, balance: Balance, tick: Callable[[], None]) -> Iterator[Balance]:
    """Yield the admissible balances that move one task, or swap two. The plugin judges them."""
    for changed in _reorderings(balance) if problem.order_matters else _changes(balance):
        tick()
        if problem.accepts(changed) and problem.admits(changed):
            yield changed


def descent(
    problem: Problem, balance: Balance, times: Times, tick: Callable[[], None]
) -> Iterator[Balance]:
    """Yield ever better feasible neighbours of neighbours, until there is none."""

    # The objective alone would stall wherever two terms share the maximum.
    def profile(candidate: Balance) -> list[Fraction]:
        return sorted((term.at(times) for term in problem.terms(candidate)), reverse=True)

    while True:
        current = profile(balance)
        for candidate in neighbours(problem, balance, tick):
            if profile(candidate) < current and problem.broken_limit(candidate, times) is None:
                balance = candidate
                yield balance
                break
        else:
            return


def _changes(balance: Balance) -> Iterator[Balance]:
    def exchange(one: int, other: int, going: Task, coming: tuple[Task, ...]) -> Balance:
        stations = list(balance)
        stations[one] = (*(task for task in balance[one] if task != going), *coming)
        stations[other] = (*(task for task in balance[other] if task not in coming), going)
        return tuple(stations)

    for one, other in permutations(range(len(balance)), 2):
        for task in balance[one]:
            yield exchange(one, other, task, ())
    for one, other in permutations(range(len(balance)), 2):
        for task in balance[one] if one < other else ():
            for partner in balance[other]:
                yield exchange(one, other, task, (partner,))


def _reorderings(balance: Balance) -> Iterator[Balance]:
    """Put one task in any other position, in its own station or another."""
    for one, tasks in enumerate(balance):
        for start, task in enumerate(tasks):
            rest = (*balance[:one], tasks[:start] + tasks[start + 1 :], *balance[one + 1 :])
            for other, others in enumerate(rest):
                for end in range(len(others) + 1):
                    if (other, end) != (one, start):
                        joined = (*others[:end], task, *others[end:])
                        yield (*rest[:other], joined, *rest[other + 1 :])
