"""Tabulates a plugin's slot models: what each task adds to each term and limit in each slot.

The tables are checked against the plugin's own terms and limits on every solution.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import TypeAlias

import attrs

from stabrad._hooks.declarations import SlotSums
from stabrad._hooks.problem import Problem
from stabrad._hooks.slots import MOST_CHOICES, LinearSum, Slot, SlotModel, SlotSum
from stabrad._model.affine import Affine, largest_value
from stabrad._model.budget import poll
from stabrad._model.errors import excerpt
from stabrad._model.tasks import Balance, Station, Task, refilled, written
from stabrad._model.times import Times

Choice: TypeAlias = tuple[int, int]
"""A task and a slot, by their indices."""

_DOMINANT = 1000


@attrs.frozen(eq=False)
class Table:
    """A `SlotSum` written out. A choice that is not listed adds nothing."""

    station: int | None
    constant: Fraction
    adds: Mapping[Choice, Affine]

    def of(self, choices: Iterable[Choice]) -> Affine:
        """Return the term or the limit of the balance that some choices make."""
        parts = [self.adds[choice] for choice in choices if choice in self.adds]
        return Affine(
            {key: factor for part in parts for key, factor in part.coefficients.items()},
            self.constant + sum(part.constant for part in parts),
        )


def tabulated_models(problem: Problem) -> list["TabulatedModel"]:
    """Return the problem's models, or none unless both hooks have written their whole half."""
    declared = problem.declared
    models, terms, limits = declared.slot_models, declared.slot_terms, declared.slot_limits
    if not (models and terms and limits):
        return []
    found, slots = [], 0
    with problem.guard:
        for model in models():
            if not isinstance(model, SlotModel):
                raise problem.fault(f"its slot_models gave {excerpt(model)}, not a SlotModel")
            slots += len(model.slots)
            found.append(TabulatedModel(problem, model, terms, limits, slots))
            if found[-1].is_too_large:
                return found[-1:]
    return found


class TabulatedModel:
    """One slot model with its tables. They are made when first used, as few models ever are.

    Only a `SlotSum` has a table here. A `LinearSum` gets its own once the model is written down.

    Parameters
    ----------
    slots_so_far
        How many slots this model and those listed before it have.
    """

    def __init__(
        self,
        problem: Problem,
        model: SlotModel,
        terms: SlotSums,
        limits: SlotSums,
        slots_so_far: int,
    ) -> None:
        self.problem, self.model, self.tasks = problem, model, problem.instance.tasks
        self._halves, self._slots_so_far = (terms, limits), slots_so_far
        self._barred: set[Choice] = set()

    @property
    def is_too_large(self) -> bool:
        """Whether the model is too large to use. `tabulated_models` then returns no other."""
        count = len(self.tasks)
        if max(count * len(self.model.slots), self._slots_so_far) > MOST_CHOICES:
            return True
        # An order that the slots do not give takes a variable for each pair of tasks.
        return self.has_own_order and count * count * self.model.stations > MOST_CHOICES

    @cached_property
    def has_own_order(self) -> bool:
        """Whether the order within a station matters, and is not that of the slots' places."""
        if not self.problem.order_matters or len(self.tasks) < 2:
            return False
        has_places = any(getattr(slot, "place", 0) for slot in self.model.slots)
        return not has_places or self.model.read is not None

    @cached_property
    def linear_sums(self) -> tuple[list[LinearSum], list[LinearSum]]:
        """The terms, and the limits, that have no table."""
        terms, limits = (
            [each for each in sums or () if isinstance(each, LinearSum)]
            for sums in (self._term_sums, self._limit_sums)
        )
        return terms, limits

    @property
    def has_one_term(self) -> bool:
        """Whether the objective is a single sum."""
        return len(self._term_sums or ()) == 1

    @property
    def is_linear(self) -> bool:
        """Whether there are any `linear_sums`."""
        return any(self.linear_sums)

    @property
    def is_usable(self) -> bool:
        """Whether the model is small enough, and the objective can put its terms in its slots."""
        if self.is_too_large or self._term_sums is None:
            return False
        declared = self.problem.declared
        if not self.has_own_order or declared.objective_ignores_order:
            return True
        # Another plugin's objective can see the order only in the parts that all plugins share.
        shares_order = self.model.read is None and len(self.linear_sums[0]) == len(self._term_sums)
        return shares_order or declared.was_written_for_objective(declared.slot_models)

    @cached_property
    def by_station(self) -> list[list[int]]:
        """The indices of each station's slots."""
        slots = self.model.slots
        indices: list[list[int]] = [[] for _ in range(self.model.stations)]
        for index, slot in enumerate(slots):
            if not isinstance(slot, Slot) or slot.station not in range(len(indices)):
                raise self.problem.fault(f"its model of {len(indices)} stations has {slot!r}")
            indices[slot.station].append(index)
        if len(set(slots)) < len(slots):
            raise self.problem.fault("its model lists a slot twice")
        return indices

    @cached_property
    def terms(self) -> list[Table]:
        """The terms of the objective."""
        if not self._term_sums:
            raise self.problem.fault("its slot_terms gave no terms")
        return self._tables(self._term_sums, "slot_terms")

    @cached_property
    def limits(self) -> list[Table]:
        """The limits."""
        return self._tables(self._limit_sums or [], "slot_limits")

    @cached_property
    def barred(self) -> frozenset[Choice]:
        """The choices for which a term or a limit has no value."""
        _ = self.terms, self.limits
        return frozenset(self._barred)

    @cached_property
    def factors(self) -> frozenset[Fraction | int]:
        """The numbers by which the terms multiply times."""
        parts = (part for table in self.terms for part in table.adds.values())
        return frozenset(factor for part in parts for factor in part.coefficients.values())

    @cached_property
    def shares_out_all_times(self) -> bool:
        """Whether the terms are loads with one factor, and each time is always in one of them."""
        counted = {
            choice
            for table in self.terms
            for choice, part in table.adds.items()
            if not part.constant
        }
        return (
            len(self.factors) == 1
            and not self.is_linear
            and len(self.problem.times) == len(self.tasks)
            and len(counted | self.barred) == len(self.tasks) * len(self.model.slots)
            and len(counted) == sum(len(table.adds) for table in self.terms)
            and not any(table.constant for table in self.terms)
        )

    def balance(
        self,
        choices: Sequence[Choice],
        ranks: Mapping[Task, int],
        sums: Sequence[list[Affine]],
    ) -> Balance:
        """Return the balance of a solution, if the plugin agrees with its own model about it.

        `ranks` order the tasks of a station, where the slots do not. `sums` are the terms and the
        limits that the model gives the solution.
        """
        problem, slots = self.problem, self.model.slots
        stations: list[list[Task]] = [[] for _ in self.by_station]
        for task, slot in sorted(choices, key=lambda choice: -slots[choice[1]].place):
            stations[slots[slot].station].append(self.tasks[task])
        for tasks in stations if ranks else ():
            tasks.sort(key=lambda task: ranks.get(task, 0))
        taken = {slots[slot].station: slots[slot].option for _, slot in choices}
        made = tuple(
            tuple(tasks) if (option := taken.get(k)) is None else Station(tasks, option)
            for k, tasks in enumerate(stations)
            if self.model.people is None or k <= max(taken)
        )
        balance = problem.adopt(made if problem.order_matters else self._in_order(made))
        for name, modelled, stated in (
            ("terms", sums[0], problem.terms(balance)),
            ("limits", sums[1], problem.limits(balance)),
        ):
            if not self._agree(modelled, stated):
                raise problem.fault(f"its slot_{name} and its {name} differ on {written(balance)}")
        return balance

    def _in_order(self, balance: Balance) -> Balance:
        """List each station as its tasks can be done, since a check may want that."""
        rank = {task: place for place, task in enumerate(self.problem.instance.order)}
        return tuple(refilled(tasks, sorted(tasks, key=rank.__getitem__)) for tasks in balance)

    def _agree(self, some: list[Affine], others: list[Affine]) -> bool:
        """Tell whether two lists have one maximum. Either may leave out what never is it."""
        odd = set(some) ^ set(others)
        if not odd or not some or not others:
            return not odd
        rng, nominal = Random(0), self.problem.times
        spread = {key: unit + rng.randrange(1, unit + 2) for key, unit in nominal.units.items()}
        trials = [nominal.units, spread] + [
            spread | {key: spread[key] * _DOMINANT for key in each.coefficients} for each in odd
        ]
        return all(
            largest_value(some, times) == largest_value(others, times)
            for times in (Times(dict(units), nominal.scale) for units in trials)
        )

    @cached_property
    def _term_sums(self) -> list[SlotSum | LinearSum] | None:
        return self._sums_of(self._halves[0])

    @cached_property
    def _limit_sums(self) -> list[SlotSum | LinearSum] | None:
        return self._sums_of(self._halves[1])

    def _sums_of(self, half: SlotSums) -> list[SlotSum | LinearSum] | None:
        with self.problem.guard:
            sums = half(self.model)
            return None if sums is None else list(sums)

    def _tables(self, sums: Sequence[SlotSum | LinearSum], source: str) -> list[Table]:
        return [self._table(each, source) for each in sums if not isinstance(each, LinearSum)]

    def _table(self, each: SlotSum, source: str) -> Table:
        problem, slots = self.problem, self.model.slots
        if not isinstance(each, SlotSum) or each.station not in (None, *range(self.model.stations)):
            raise problem.fault(f"its {source} gave {excerpt(each)}, not a SlotSum of the model")
        counted = range(len(slots)) if each.station is None else self.by_station[each.station]
        adds, owner = {}, problem.timing.owner
        with problem.guard:
            for index, task in enumerate(self.tasks):
                poll()
                for slot in counted:
                    if (part := each.adds(task, slots[slot])) is None:
                        self._barred.add((index, slot))
                        continue
                    problem.shapes.affine([part], source)
                    if any(owner(key) != task for key in part.coefficients):
                        raise problem.fault(f"its {source} make task {task} add another's time")
                    if part.coefficients or part.constant:
                        adds[index, slot] = part
        return Table(each.station, each.constant, adds)
