"""Checks that a balance costs the same when its tasks, or interchangeable stations, are reordered.

The engine reorders them freely, so a plugin that depends on an order must declare it.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from random import Random

from stabrad._hooks.definition import Definition
from stabrad._model.affine import largest_value
from stabrad._model.errors import PluginError
from stabrad._model.tasks import Balance, refilled, written
from stabrad._model.times import Times


class HiddenOrder(PluginError):
    """A plugin depends on an order that it has not declared."""


class SymmetryCheck:
    """Compares a balance's cost with that of a few reorderings, where a plugin has not said."""

    def __init__(self, problem: Definition) -> None:
        self._problem = problem
        self._doubts_tasks = problem.declared.may_hide_order
        self._doubts_stations = not problem.ordered and not problem.declared.symmetric

    def tidy(self, balance: Balance) -> Balance:
        """Return a valid balance as results write it."""
        tidy = self._problem.tidy(balance)
        self.examine(balance)
        # A check may want the tasks of a station in an order in which they can be done.
        if self._doubts_tasks and tidy != balance and not self._problem.accepts(tidy):
            return balance
        return tidy

    def examine(self, balance: Balance) -> None:
        """Raise `PluginError` if a valid balance costs something else when written another way."""
        problem = self._problem
        if not (self._doubts_tasks or self._doubts_stations):
            return
        if not problem.roster.position.keys() >= {task for tasks in balance for task in tasks}:
            return
        balance = tuple(map(refilled, balance, balance))
        if problem.is_barred(balance):
            return
        for variant, what, cure in self._variants(balance):
            if variant == balance or not problem.accepts(variant):
                continue
            if self._costs(variant) != self._costs(balance):
                fault = problem.fault(
                    f"{written(balance)} has another objective or feasibility when its {what} are "
                    f"reordered, as in {written(variant)}; if that is meant, its assignment must "
                    f"declare {cure}, and list every order"
                )
                raise HiddenOrder(str(fault))

    def _variants(self, balance: Balance) -> Iterator[tuple[Balance, str, str]]:
        if self._doubts_tasks:
            turned = tuple(refilled(tasks, tasks[1:] + tasks[:1]) for tasks in balance)
            backwards = tuple(refilled(tasks, tasks[::-1]) for tasks in balance)
            for variant in {self._problem.roster.tidy(balance): 0, backwards: 0, turned: 0}:
                yield variant, "tasks", "order_matters = True"
        if self._doubts_stations:
            yield balance[1:] + balance[:1], "stations", "ordered = True"

    def _costs(self, balance: Balance) -> list[Fraction]:
        problem = self._problem
        return [
            largest_value(each, times)
            for times in self._trials
            for each in (problem.leading_terms(balance, times), problem.limits(balance))
            if each
        ]

    @cached_property
    def _trials(self) -> list[Times]:
        """The nominal times, and others with no ties."""
        rng, nominal = Random(0), self._problem.times
        spread = {
            key: unit * rng.randrange(500, 1500) + rng.randrange(1, 500)
            for key, unit in nominal.units.items()
        }
        return [nominal, Times(spread, 1000 * nominal.scale)]
