"""Writes one slot model as a CP-SAT program, with the line's rules and any cutting planes.

There is a Boolean variable for each task and slot. Long coefficients are split into digits, so that
the program stays exact.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from stabrad._engine.models import cp_sat
from stabrad._engine.models.cuts import Cut
from stabrad._engine.models.linear import Expressions, Form, LinearTable, Variable
from stabrad._hooks.orders import literals_of, ranks
from stabrad._hooks.slots import Choices, Slot, SlotModel
from stabrad._hooks.tabulation import Choice, Table, TabulatedModel
from stabrad._model.affine import Affine
from stabrad._model.balances import homes
from stabrad._model.budget import Budget, poll
from stabrad._model.errors import InputError
from stabrad._model.rules import Rules
from stabrad._model.tasks import Balance, Option, Task, written

# CP-SAT has certified wrong optima with coefficients past 2^31, so none that it sees passes 2^24.
_DIGIT_BITS = 24


class Solution(NamedTuple):
    """The choices that are made, and the value of every variable by its index."""

    choices: list[Choice]
    values: Sequence[int]


class Program:
    """What all questions about a model share. Each question adds its cuts to a copy.

    Attributes
    ----------
    tables
        All the terms, and all the limits, if any of them is a `LinearSum`.
    """

    def __init__(self, tabulated: TabulatedModel, interchangeable: bool) -> None:
        problem, model = tabulated.problem, tabulated.model
        self._tabulated, self._base = tabulated, cp_sat.module().CpModel()
        choices, is_one_sum = len(tabulated.tasks) * len(model.slots), tabulated.has_one_term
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
        self._x = x = Choices(
            tabulated.tasks, model.slots, model.stations, interchangeable, variables, slots, options
        )
        if model.people is not None:
            _count_people(self._base, options, model)
        for own_slots in slots.values() if model.staffed and model.people is None else ():
            self._base.add_bool_or([x[task, slot] for task in x.tasks for slot in own_slots])
        _obey(self._base, x, problem.instance.rules)
        with problem.guard:
            model.constrain(self._base, x)
            terms, limits = (
                [list(each.parts(self._base, x)) for each in half] for half in tabulated.linear_sums
            )
        if fault := self._base.validate():
            raise problem.fault(f"CP-SAT refuses its model: {fault[:200]}")
        if self._base.has_objective():
            raise problem.fault("its model has an objective; slot_terms give that")
        self._expressions = Expressions(self._base, problem)
        self.tables: tuple[list[LinearTable], list[LinearTable]] = [], []
        if tabulated.is_linear:
            self.tables = (
                self._linear_tables(tabulated.terms, terms, "slot_terms"),
                self._linear_tables(tabulated.limits, limits, "slot_limits"),
            )

    @property
    def choices(self) -> list[Variable]:
        """The variables of all tasks and slots."""
        return [self._expressions.variable(index) for own in self._indices for index in own]

    def departures_from(self, balance: Balance) -> Form:
        """Return what is 0 where the model's order is a balance's, and otherwise positive."""
        literals = (self._expressions.form(~each) for each in literals_of(self._x, balance))
        return Form.sum_of((literal, 1) for literal in literals)

    def ranks(self, solution: Solution) -> Mapping[Task, int]:
        """Return numbers that order the tasks of each station, unless the slots do."""
        tabulated, problem = self._tabulated, self._tabulated.problem

        def value(expression: Any) -> int:
            return int(self._expressions.form(expression).value(solution.values))

        if tabulated.model.read is None:
            return ranks(self._x, value)
        try:
            with problem.guard:
                stations = [list(tasks) for tasks in tabulated.model.read(self._x, value)]
            balance = problem.roster.partition(stations)
        except InputError as error:
            raise problem.fault(f"its model's read gave no balance: {error}") from None
        # The line's rules are posted on the slots, so those must tell the truth.
        home, slots = homes(balance), tabulated.model.slots
        if any(home[tabulated.tasks[t]] != slots[slot].station for t, slot in solution.choices):
            raise problem.fault(f"its model's read gave {written(balance)}, but x other stations")
        return {task: rank for tasks in balance for rank, task in enumerate(tasks)}

    def solve(
        self, cuts: Iterable[Cut], budget: Budget, guide: Cut | None = None
    ) -> Solution | None:
        """Return a solution that meets the cuts, or None if none does.

        Among solutions, one that costs little under `guide` is preferred.
        """
        model = self._base.clone()
        x = [list(map(model.get_bool_var_from_proto_index, own)) for own in self._indices]
        posted = {}
        for cut in cuts:
            poll()
            posted[cut] = cut.expressions(model, x)
            _at_most(model, posted[cut], cut)
        if guide is not None and guide.costs:
            shift = max(0, max(map(abs, guide.costs.values())).bit_length() - _DIGIT_BITS)
            model.minimize(
                cp_sat.module().LinearExpr.weighted_sum(
                    posted.get(guide) or guide.expressions(model, x),
                    [cost >> shift for cost in guide.costs.values()],
                )
            )
        values = self._solver.solve(model, budget)
        if values is None:
            return None
        choices = [
            (task, slot)
            for task, own in enumerate(self._indices)
            for slot, index in enumerate(own)
            if values[index]
        ]
        return Solution(choices, values)

    def _linear_tables(
        self, tables: Sequence[Table], sums: Sequence[Iterable[tuple[Any, Affine]]], source: str
    ) -> list[LinearTable]:
        with self._tabulated.problem.guard:
            every = [*map(self._parts, tables), *sums]
            return [self._expressions.table(parts, source) for parts in every]

    def _parts(self, table: Table) -> Iterator[tuple[Any, Affine]]:
        """Yield a `SlotSum` as the parts of a `LinearSum`."""
        x = self._x
        yield 1, Affine({}, table.constant)
        for (task, slot), part in table.adds.items():
            yield x[x.tasks[task], x.slots[slot]], part


def _at_most(model: Any, variables: list[Any], cut: Cut) -> None:
    """Post a cut exactly. Long numbers are added digit by digit, with carries, as on paper."""
    weighted = cp_sat.module().LinearExpr.weighted_sum
    costs, bound = list(cut.costs.values()), cut.bound
    bits = max(map(abs, costs)).bit_length()
    most_carried = cut.most_units + 1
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
