"""Finds the terms that can be the longest within a box of times, where they are too many to list.

The terms are plain sums. So a term that is longest anywhere in the box is also longest at its own
corner, where its tasks are high and all others low: on the way there, no other term gains on it.
"""

import math
from collections.abc import Container, Iterator
from itertools import compress, product

from stabrad._hooks.definition import Definition
from stabrad._model.affine import Affine, scaled_value
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._tuning import LazyTerms


def critical_terms(
    problem: Definition, balance: Balance, low: Times, high: Times
) -> Iterator[Affine | None]:
    """Yield terms whose maximum is the objective at all times between `low` and `high`.

    None is yielded for each term that was looked at and passed over, so that the caller can count
    the work and keep the time limit. Terms that can be listed are all yielded.
    """
    if not problem.has_lazy_terms:
        yield from problem.terms(balance)
        return
    box, seen = _Box(low, high), set()
    terms: Iterator[Affine | None]
    if len(box.bits) <= LazyTerms.most_tasks_for_corners:
        choices = product((False, True), repeat=len(box.bits))
        terms = (
            problem.longest_term(balance, box.corner(set(compress(box.bits, each))))
            for each in choices
        )
    else:
        terms = _longest_at_their_corners(problem, balance, box)
    for term in terms:
        # Two such terms with the same moving tasks are equal all over the box.
        key = None if term is None else box.moving_in(term)
        yield None if key in seen else term
        seen.add(key)


class _Box:
    """Two corners over one denominator. `bits` has a power of 2 for each task that moves."""

    def __init__(self, low: Times, high: Times) -> None:
        self._scale = scale = math.lcm(low.scale, high.scale)
        self._low, self._high = (
            {task: unit * (scale // each.scale) for task, unit in each.units.items()}
            for each in (low, high)
        )
        moving = (task for task, unit in self._low.items() if unit < self._high[task])
        self.bits = {task: 1 << place for place, task in enumerate(moving)}

    def moving_in(self, term: Affine) -> int:
        return sum(self.bits.get(task, 0) for task in term.coefficients)

    def corner(self, raised: Container[Task]) -> Times:
        high = {task: self._high[task] for task in self.bits if task in raised}
        return Times(self._low | high, self._scale)


def _longest_at_their_corners(
    problem: Definition, balance: Balance, box: _Box
) -> Iterator[Affine | None]:
    # A term u that is longest at its corner is there no shorter than any one term v. Their
    # difference stays the same if the tasks of both are low, and those of neither are high. So all
    # such u reach v at one and the same corner, where just the tasks of v are low.
    standard = problem.longest_term(balance, box.corner(()))
    against = box.corner(box.bits.keys() - standard.coefficients.keys())
    term = None
    for term in problem.terms_from(balance, against, standard.at(against)):
        corner = box.corner(term.coefficients)
        longest = problem.longest_term(balance, corner)
        if (lead := scaled_value(longest, corner) - scaled_value(term, corner)) < 0:
            raise problem.fault("its terms_above gave a longer term than its longest_term")
        # One that ties with it there is nowhere shorter, and stands in for all that do.
        yield None if lead else longest
    if term is None:
        raise problem.fault("its terms_above left out a term that its longest_term gave")
