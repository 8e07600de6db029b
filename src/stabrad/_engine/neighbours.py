"""Local search: lists the balances one move or swap away, and descends from one to the next.

It proves nothing. It gives early upper bounds where enumeration is long, levels balances, and finds
rebalancing steps.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

from stabrad._hooks.problem import Problem
from stabrad._model.balances import insertions, option_changes, shifts_and_swaps
from stabrad._model.tasks import Balance
from stabrad._model.times import Times


def neighbours(problem: Problem, balance: Balance, tick: Callable[[], None]) -> Iterator[Balance]:
    """Yield the admissible balances that change an option, move one task, or swap two."""
    options = problem.declared.station_options
    moves = insertions(balance) if problem.order_matters else shifts_and_swaps(balance)
    for changed in chain(option_changes(balance, options) if options else (), moves):
        tick()
        if problem.accepts(changed) and problem.admits(changed):
            yield changed


def descent(
    balance: Balance,
    changes: Callable[[Balance], Iterable[Balance | None]],
    rank: Callable[[Balance], Any],
    is_taken: Callable[[Any, Any, Balance], bool],
) -> Iterator[Balance | None]:
    """Take the first of a balance's `changes` that `is_taken`, again and again, until none is.

    `is_taken` gets the change's rank, the present rank and the change. Each balance that is taken
    is yielded, and None for each other try, so that the caller can count the work.
    """
    least = rank(balance)
    while True:
        for changed in changes(balance):
            if changed is not None and is_taken(found := rank(changed), least, changed):
                balance, least = changed, found
                yield balance
                break
            yield None
        else:
            return


def improvements(
    problem: Problem,
    balance: Balance,
    times: Times,
    tick: Callable[[], None],
    keeps: Callable[[Balance], bool] = lambda _: True,
) -> Iterator[Balance]:
    """Yield ever better `neighbours` that are feasible at some times, and pass `keeps`.

    Balances rank by their terms, the largest first. The objective alone would stall wherever two
    terms share the maximum.
    """

    def rank(other: Balance) -> list[Fraction]:
        return sorted(
            (term.at(times) for term in problem.leading_terms(other, times)), reverse=True
        )

    def is_taken(found: list[Fraction], least: list[Fraction], other: Balance) -> bool:
        return found < least and problem.broken_limit(other, times) is None and keeps(other)

    return filter(None, descent(balance, partial(neighbours, problem, tick=tick), rank, is_taken))
