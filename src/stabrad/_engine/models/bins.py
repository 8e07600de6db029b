"""Lets the packing search answer for a model whose cutting planes make all stations equal bins.

Bin packing without arcs is a relaxation of any such model, so its "no" is a proof. A packing that
keeps the arcs is offered to the plugin as a possible solution.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from stabrad._engine.models.cuts import Cut
from stabrad._hooks.tabulation import TabulatedModel
from stabrad._model.budget import Budget, OutOfSteps, steps_left, with_steps
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._search.packer import Packer
from stabrad._tuning import Models


class Bins:
    """Puts a model's question to the packing search, where its stations are equal bins."""

    def __init__(self, tabulated: TabulatedModel) -> None:
        self._tabulated, self._problem = tabulated, tabulated.problem

    def sizes(self, cuts: Sequence[Cut]) -> tuple[Times, Fraction] | None:
        """Return the tasks' sizes and the capacity, if some cuts are one bin for each station."""
        tabulated = self._tabulated
        stations, tasks = tabulated.by_station, range(len(tabulated.tasks))
        bins = cuts[: len(stations)]
        if [cut.station for cut in bins] != list(range(len(stations))) or not all(stations):
            return None
        rows = {
            (cut.bound, *(cut.costs.get((task, slot), 0) for task in tasks))
            for cut, slots in zip(bins, stations, strict=True)
            for slot in slots
        }
        capacity, *sizes = rows.pop()
        if rows or min(capacity, *sizes) < 0:
            return None
        return Times(dict(zip(tabulated.tasks, sizes, strict=True)), 1), Fraction(capacity)

    def may_fit(self, sizes: Times, capacity: Fraction, budget: Budget) -> bool:
        """Return False only if it is proved that no solution meets those cuts."""
        with suppress(OutOfSteps):
            count = self._tabulated.model.stations
            return bool(self._free.pack(sizes, _share(budget), capacity=capacity, stations=count))
        return True

    def proposals(self, sizes: Times, capacity: Fraction, budget: Budget) -> Iterator[Balance]:
        """Yield a straight line that meets those cuts, if one is found and the plugin takes it."""
        problem, count, line = self._problem, self._tabulated.model.stations, None
        with suppress(OutOfSteps):
            line = self._straight.pack(
                sizes, _share(budget), capacity=capacity, stations=count, exactly=True
            )
        if line and problem.accepts(line) and problem.obeys(line):
            yield problem.adopt(line)

    @cached_property
    def _free(self) -> Packer:
        return Packer(self._problem.instance, arcs=False)

    @cached_property
    def _straight(self) -> Packer:
        return Packer(self._problem.instance, rules=True)


def _share(budget: Budget) -> Budget:
    return with_steps(budget, min(steps_left(budget), Models.packing_steps))
