"""Where a balance holds as two tasks' times move and the others stay put.

A rival wins on a union of convex polygons, which are cut out of a window. What is cut out is
proved lost. What is left is proved to hold only once every rival has been met.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice, product
from typing import TypeAlias

import attrs

from stabrad._analyses.polygons import Plane, Point, Polygon, contains, rectangle, without
from stabrad._engine.clock import Clock, conclude
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.critical_terms import critical_terms
from stabrad._hooks.problem import Problem
from stabrad._model.affine import Affine
from stabrad._model.budget import OutOfSteps
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._tuning import Sampling

_Planes: TypeAlias = list[Plane]


@attrs.frozen
class Region:
    """What is known of a window.

    Attributes
    ----------
    feasible
        The pieces in which the balance breaks no limit.
    unbeaten
        Those parts of them in which no rival was found to win.
    is_exact
        Whether every rival was met, so that the balance holds all over `unbeaten`.
    holding
        The sampled points at which it is proved to hold.
    is_finished
        Whether the listing or the sampling came to its end.
    """

    feasible: tuple[Polygon, ...]
    unbeaten: tuple[Polygon, ...]
    is_exact: bool
    holding: tuple[Point, ...]
    is_finished: bool


def find_region(
    problem: Problem,
    balance: Balance,
    tolerance: Fraction,
    tasks: tuple[Task, Task],
    window: tuple[Point, Point],
    clock: Clock,
) -> Region:
    """Find where in a window, given by its lowest and highest corner, a balance holds."""
    carving = _Carving(problem, balance, tolerance, tasks, window, clock)
    return conclude(carving.work, carving.answer)


def _is_below(planes: _Planes, others: _Planes) -> bool:
    """Tell whether each plane lies under one of the others wherever both times are at least 0."""
    return all(any(a <= o.a and b <= o.b and c <= o.c for o in others) for a, b, c in planes)


class _Carving:
    def __init__(
        self,
        problem: Problem,
        balance: Balance,
        tolerance: Fraction,
        tasks: tuple[Task, Task],
        window: tuple[Point, Point],
        clock: Clock,
    ) -> None:
        self._problem, self._tasks, self._window, self._clock = problem, tasks, window, clock
        self._oracle = DecisionOracle(problem)
        self._corners = self._times(window[0]), self._times(window[1])
        self._rest = self._times((Fraction(0), Fraction(0)))
        terms = self._planes(self._terms(balance))
        self._targets = [Plane(a, b, c - tolerance) for a, b, c in terms]
        self._cells = [rectangle(*window)]
        for limit in self._planes(problem.limits(balance)):
            self._cells = without(self._cells, [limit])
        self._feasible = tuple(self._cells)
        self._met: list[tuple[_Planes, _Planes]] = []
        self._holding: list[Point] = []
        self._is_exact = self._is_finished = False

    def answer(self) -> Region:
        is_exact = self._is_exact or not self._cells
        return Region(
            self._feasible,
            tuple(self._cells),
            is_exact,
            () if is_exact else tuple(self._holding),
            is_exact or self._is_finished,
        )

    def work(self) -> None:
        problem = self._problem
        self._clock.check()
        remaining = problem.balances(self._clock.check)
        rivals: list[Balance] = []
        if self._oracle.can_find:
            is_short = len(problem.times) <= Sampling.most_tasks_to_list
            rivals = list(islice(remaining, Sampling.most_balances_to_list + 1)) if is_short else []
            if not 0 < len(rivals) <= Sampling.most_balances_to_list:
                self._sample()
                return
            # The good ones go first, and leave nothing for most of the others to cut.
            rivals.sort(key=lambda rival: problem.value(rival, problem.times))
        for rival in chain(rivals, remaining):
            self._meet(rival)
            self._clock.check()
        self._is_exact = True

    def _sample(self) -> None:
        asked = answered = 0
        for point in islice(self._points(), Sampling.most_samples):
            self._clock.check()
            asked += 1
            target = max(plane.at(point) for plane in self._targets)
            budget = self._clock.budget(Sampling.steps_per_sample)
            with suppress(OutOfSteps):
                if (rival := self._oracle.find(self._times(point), target, budget)) is None:
                    self._holding.append(point)
                else:
                    self._meet(rival)
                answered += 1
        self._is_finished = answered == asked < Sampling.most_samples

    def _points(self) -> Iterator[Point]:
        """Yield the corners of what is left, where a rival is likeliest to hide, then a grid."""
        (left, bottom), (right, top) = self._window
        steps = [Fraction(step, Sampling.grid) for step in range(Sampling.grid + 1)]
        grid = (
            (left + across * (right - left), bottom + up * (top - bottom))
            for across, up in product(steps, steps)
        )
        seen: set[Point] = set()
        inside = (p for p in grid if p not in seen and any(contains(c, p) for c in self._cells))
        while True:
            corners = (corner for cell in self._cells for corner in cell if corner not in seen)
            if (point := next(corners, None) or next(inside, None)) is None:
                return
            seen.add(point)
            yield point

    def _meet(self, rival: Balance) -> None:
        terms = self._planes(self._terms(rival))
        limits = self._planes(self._problem.limits(rival))
        if any(_is_below(a, terms) and _is_below(b, limits) for a, b in self._met):
            return
        self._met.append((terms, limits))
        if any(limit.c > 0 for limit in limits if not (limit.a or limit.b)):
            return
        fits = [limit.opposite() for limit in limits if limit.a or limit.b]
        for a, b, c in self._targets:
            leads = [Plane(a - term.a, b - term.b, c - term.c) for term in terms]
            self._cells = without(self._cells, leads + fits)

    def _terms(self, balance: Balance) -> Iterator[Affine]:
        """Yield terms whose maximum is the objective all over the window."""
        return filter(None, critical_terms(self._problem, balance, *self._corners))

    def _planes(self, functions: Iterable[Affine]) -> _Planes:
        """Return the functions of the two times alone, but for those that a parallel one tops."""
        x, y = self._tasks
        highest: dict[tuple[Fraction | int, Fraction | int], Fraction] = {}
        for function in functions:
            slopes = function.coefficients.get(x, 0), function.coefficients.get(y, 0)
            rest = function.at(self._rest)
            highest[slopes] = max(rest, highest.get(slopes, rest))
        return [Plane(a, b, c) for (a, b), c in highest.items()]

    def _times(self, point: Point) -> Times:
        moved = dict(zip(self._tasks, point, strict=True))
        return Times.of({**self._problem.times, **moved})
