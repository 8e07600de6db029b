"""Writes one slot model as a CP-SAT program, with the line's rules and any cutting planes.

There is a Boolean variable for each task and slot. Long coefficients are split into digits, so that
the program stays exact.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from stabrad._engine.models import cp_sat
from stabrad._engine.models.cuts import Cut
from stabrad._hooks.slots import Choices, Slot, SlotModel
from stabrad._hooks.tabulation import Choice, TabulatedModel
from stabrad._model.budget import Budget, poll
from stabrad._model.rules import Rules
from stabrad._model.tasks import Option, Task

# CP-SAT has certified wrong optima with coefficients past 2^31, so none that it sees passes 2^24.
_DIGIT_BITS = 24


class Program:
    """What all questions about a model share. Each question adds its cuts to a copy."""

    def __init__(self, tabulated: TabulatedModel, interchangeable: bool) -> None:
        problem, model = tabulated.problem, tabulated.model
        self._tabulated, self._base = tabulated, cp_sat.module().CpModel()
        choices, is_one_sum = len(tabulated.tasks) * len(model.slots), len(tabulated.terms) == 1
        self._solver = cp_sat.Solver(choices, relaxation_first=is_one_sum and not tabulated.limits)
        variables: dict[tuple[Task, Slot], Any] = {}
        self._indices: list[list[int]] = []
        for task in tabulated.tasks:
            poll()
            own = [self._base.new_bool_var("") for _ in model.slots]
            self._base.add_exactly_one(own)
            self._indices.append([variable.index for variable in own])
            variables |= {(task, slot): each for slot, each in zip(model.slots, own, strict=True)}
        for task_index, slot_index in sorted(tabulated.barred):
            self._base.add(variables[tabulated.tasks[task_index], model.slots[slot_index]] == 0)
        slots = {k: [model.slots[i] for i in own] for k, own in enumerate(tabulated.by_station)}
        options = _one_option_each(self._base, variables)
        x = Choices(
            tabulated.tasks, model.slots, model.stations, interchangeable, variables, slots, options
        )
        if model.people is not None:
            _count_people(self._base, options, model)
        for own_slots in slots.values() if model.staffed and model.people is None else ():
            self._base.add_bool_or([x[task, slot] for task in x.tasks for slot in own_slots])
        _obey(self._base, x, problem.instance.rules)
        with problem.guard:
            model.constrain(self._base, x)
        if fault := self._base.validate():
            raise problem.fault(f"CP-SAT refuses its model: {fault[:200]}")
        if self._base.has_objective():
            raise problem.fault("its model has an objective; slot_terms give that")

    def solve(
        self, cuts: Iterable[Cut], budget: Budget, guide: Cut | None = None
    ) -> list[Choice] | None:
        """Return the choices of a solution that meets the cuts, or None if none does.

        Among solutions, one that costs little under `guide` is preferred.
        """
        model = self._base.clone()
        x = [list(map(model.get_bool_var_from_proto_index, own)) for own in self._indices]
        for cut in cuts:
            poll()
            _at_most(model, [x[task][slot] for task, slot in cut.costs], cut)
        if guide is not None and guide.costs:
            shift = max(0, max(map(abs, guide.costs.values())).bit_length() - _DIGIT_BITS)
            model.minimize(
                cp_sat.module().LinearExpr.weighted_sum(
                    [x[task][slot] for task, slot in guide.costs],
                    [cost >> shift for cost in guide.costs.values()],
                )
            )
        values = self._solver.solve(model, budget)
        if values is None:
            return None
        return [
            (task, slot)
            for task, own in enumerate(self._indices)
            for slot, index in enumerate(own)
            if values[index]
        ]


def _at_most(model: Any, variables: list[Any], cut: Cut) -> None:
    """Post a cut exactly. Long numbers are added digit by digit, with carries, as on paper."""
    weighted = cp_sat.module().LinearExpr.weighted_sum
    costs, bound = list(cut.costs.values()), cut.bound
    bits = max(map(abs, costs)).bit_length()
    most_carried = len({task for task, _ in cut.costs}) + 1
    carry = 0
    while bits > _DIGIT_BITS:
        # The odd bits go first, so that the last digit, which guides the search, is a full one.
        shift = bits % _DIGIT_BITS or _DIGIT_BITS
        base, carried = 1 << shift, model.new_int_var(0, most_carried, "")
        digits = [cost % base for cost in costs]
        model.add(weighted(variables, digits) + carry <= bound % base + base * carried)
        costs, bound = [cost >> shift for cost in costs], bound >> shift
        bits, carry = bits - shift, carried
    model.add(weighted(variables, costs) + carry <= bound)


def _one_option_each(
    model: Any, variables: Mapping[tuple[Task, Slot], Any]
) -> dict[tuple[int, Option], Any]:
    """Return for each station and option a variable that is 1 where some task takes them."""
    choices = defaultdict(list)
    for (_, slot), variable in variables.items():
        if slot.option is not None:
            choices[slot.station, slot.option].append(variable)
    taken, by_station = {}, defaultdict(list)
    for (station, option), own in choices.items():
        poll()
        taken[station, option] = is_taken = model.new_bool_var("")
        by_station[station].append(is_taken)
        model.add_max_equality(is_taken, own)
    for own in by_station.values():
        model.add_at_most_one(own)
    return taken


def _count_people(model: Any, taken: Mapping[tuple[int, Option], Any], slots: SlotModel) -> None:
    """Make the crews add up. If the model is staffed, its empty stations come last."""
    model.add(sum(int(crew) * is_taken for (_, crew), is_taken in taken.items()) == slots.people)
    used = [0] * slots.stations
    for (station, _), is_taken in taken.items():
        used[station] += is_taken
    for earlier, later in pairwise(used) if slots.staffed else ():
        model.add(earlier >= later)


def _obey(model: Any, x: Choices, rules: Rules) -> None:
    kinds = defaultdict(list)
    for task, kind in rules.kinds.items() if rules.max_kinds else ():
        kinds[kind].append(task)
    for k in range(x.stations):
        poll()
        for first, *others in rules.together:
            for other in others:
                model.add(x.at(first, k) == x.at(other, k))
        for group in rules.apart:
            model.add(sum(x.at(task, k) for task in group) <= 1)
        for task, allowed in rules.stations.items():
            if k + 1 not in allowed:
                model.add(x.at(task, k) == 0)
        if rules.max_kinds and len(kinds) > rules.max_kinds:
            present = [model.new_bool_var("") for _ in kinds]
            model.add(sum(present) <= rules.max_kinds)
            for is_present, tasks in zip(present, kinds.values(), strict=True):
                for task in tasks:
                    model.add(x.at(task, k) <= is_present)
