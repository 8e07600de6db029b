"""Runs the cutting-plane loop that looks through a problem's slot models for a rival.

CP-SAT proposes a solution, the caller rechecks it, and one that fails is cut off. The loop ends
when no solution is left.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial

from stabrad._engine.models.bins import Bins
from stabrad._engine.models.cuts import (
    ConvexCombination,
    Cut,
    cut_of,
    first_prices,
    least_loads,
    singles,
)
from stabrad._engine.models.linear import ONE, Form
from stabrad._engine.models.linear_cuts import (
    Corner,
    LinearCut,
    linear_cut,
    other_than,
    positive_part,
    split_at,
)
from stabrad._engine.models.program import Program, Solution
from stabrad._engine.models.requirements import Requirement
from stabrad._engine.models.separation import separating
from stabrad._hooks.problem import Problem
from stabrad._hooks.tabulation import Choice, TabulatedModel
from stabrad._model.affine import Affine
from stabrad._model.budget import Budget, OutOfSteps, poll, polled, polling, with_steps
from stabrad._model.lines.crews import head_count
from stabrad._model.tasks import Balance, option_of, written
from stabrad._tuning import Models


class ModelSearch:
    """Yields solutions of the slot models, to be rechecked. That there is none is a proof.

    Parameters
    ----------
    may_pack
        False keeps the packing search out of it, for an opinion that owes nothing to the kernel.
    """

    def __init__(
        self, problem: Problem, tabulated_models: Sequence[TabulatedModel], *, may_pack: bool
    ) -> None:
        self._problem = problem
        self._tabulated, self._may_pack = tabulated_models, may_pack
        self._known = problem.instance.balance
        self._is_examined = False
        self.is_used = False

    @cached_property
    def _models(self) -> list["_Model"]:
        """Made at the first question, under its time limit, as each asks for all its limits."""
        models: list[_Model] = []
        for each in self._tabulated:
            poll()
            kind = _LinearModel if each.is_linear else _Model
            models.append(kind(each, Bins(each) if self._may_pack and kind is _Model else None))
        return models

    def know(self, balance: Balance) -> None:
        """Take note of a good balance that was found elsewhere. The models must allow it."""
        self._known = balance

    def find(self, requirements: Sequence[Requirement], budget: Budget) -> Balance | None:
        """Return a balance that meets some requirements, each of which is at one point."""
        return next(self.contenders(requirements, budget), None)

    def contenders(
        self, requirements: Sequence[Requirement], budget: Budget, factors: Sequence[Fraction] = ()
    ) -> Iterator[Balance]:
        """Yield balances that may meet the requirements, until all that do have been yielded.

        Asking for the next says that the last fails the first of them, and cuts it off. With
        `factors`, only models whose loads may have one of those factors are asked.
        """
        return polled(self._contenders(requirements, budget, factors), budget.spend)

    def _contenders(
        self, requirements: Sequence[Requirement], budget: Budget, factors: Sequence[Fraction]
    ) -> Iterator[Balance]:
        self.is_used = True
        is_open = False
        for model in self._models:
            tabulated = model.tabulated
            if factors and not tabulated.is_linear and tabulated.factors.isdisjoint(factors):
                continue
            try:
                yield from model.contenders(requirements, with_steps(budget))
            except OutOfSteps:
                is_open = True
        if is_open:
            raise OutOfSteps
        self._examine(budget)

    def _examine(self, budget: Budget) -> None:
        """Before the first "none" counts, see that the models allow a balance known to exist."""
        problem, balance = self._problem, self._known
        if self._is_examined or balance is None:
            return
        with suppress(OutOfSteps), polling(budget.spend):
            trial = with_steps(budget, Models.steps_for_a_known_balance)
            is_valid = problem.accepts(balance) and problem.obeys(balance)
            if is_valid and not any(model.allows(balance, trial) for model in self._models):
                raise problem.fault(f"its slot_models leave out the balance {written(balance)}")
        self._is_examined = True


class _Model:
    def __init__(self, tabulated: TabulatedModel, bins: Bins | None) -> None:
        self.tabulated, self._bins = tabulated, bins
        self._programs: dict[bool, Program] = {}
        # A combination that has served against one bar is likely to serve at the next drift too.
        self._combinations: dict[object, deque[ConvexCombination]] = {}

    def contenders(self, requirements: Sequence[Requirement], budget: Budget) -> Iterator[Balance]:
        tabulated, first = self.tabulated, requirements[0]
        if (cuts := self._opening_cuts(requirements, budget)) is None:
            return
        if self._bins is not None and (packing := self._bins.sizes(cuts)):
            if not self._bins.may_fit(*packing, budget):
                return
            if len(requirements) == 1:
                yield from self._bins.proposals(*packing, budget)
        bar = None if first.is_at_a_point else frozenset((first.slopes or {}).items())
        combinations = self._combinations.setdefault(bar, deque(maxlen=Models.most_cuts_kept))
        cuts += [self._cut(first, combination) for combination in combinations]
        # With one term, the best solution is no harder to find than any, and saves many questions.
        guide = cuts[0] if tabulated.has_one_term and first.slopes is not None else None
        while (binding := _binding(cuts)) is not None:
            if (solution := self._searched.solve(binding, budget, guide)) is None:
                return
            terms, limits = sums = self._sums(solution)
            yield tabulated.balance(solution.choices, self._searched.ranks(solution), sums)
            budget.spend(Models.steps_per_solution)
            cuts.append(self._other_than(solution))
            if bar is None:
                continue
            combination = separating(first, terms, limits, budget.spend)
            if combination is not None and combination not in combinations:
                combinations.append(combination)
                cuts.append(self._cut(first, combination))

    def allows(self, balance: Balance, budget: Budget) -> bool:
        tabulated = self.tabulated
        missing = tabulated.model.stations - len(balance)
        people = tabulated.model.people
        if missing < 0 or people not in (None, head_count(balance)):
            return False
        if missing and tabulated.model.staffed and people is None:
            return False
        choices = self._choices(balance)
        all_made = Cut(dict.fromkeys(choices, -1), -len(tabulated.tasks))
        program = self._program(interchangeable=False)
        in_order = LinearCut.at_least_zero(Form.sum_of([(program.departures_from(balance), -1)]))
        cuts = [all_made, in_order] if in_order.costs else [all_made]
        return bool(choices and program.solve(cuts, budget))

    @property
    def _searched(self) -> Program:
        return self._program(interchangeable=not self.tabulated.problem.ordered)

    def _cut(self, requirement: Requirement, combination: ConvexCombination) -> Cut:
        return cut_of(self.tabulated, requirement, combination)

    def _sums(self, solution: Solution) -> list[list[Affine]]:
        """Return the terms and the limits of a solution."""
        halves = self.tabulated.terms, self.tabulated.limits
        return [[table.of(solution.choices) for table in half] for half in halves]

    def _other_than(self, solution: Solution) -> Cut:
        return Cut(dict.fromkeys(solution.choices, 1), len(solution.choices) - 1)

    def _opening_cuts(
        self, requirements: Sequence[Requirement], budget: Budget
    ) -> list[Cut] | None:
        tabulated, cuts = self.tabulated, []
        for requirement, price in ((r, price) for r in requirements for price in first_prices(r)):
            of_terms: list[Cut] = []
            of_limits: list[Cut] = []
            for combination in singles((tabulated.terms, tabulated.limits), requirement, price):
                cut = self._cut(requirement, combination)
                if not cut.costs and cut.bound < 0:
                    return None
                (of_terms if combination.terms else of_limits).append(cut)
            for family in of_terms, of_limits:
                cuts += [*family, *least_loads(tabulated, family)]
        return cuts

    def _choices(self, balance: Balance) -> list[Choice]:
        """Return all the choices that are in keeping with a balance."""
        tabulated = self.tabulated
        has_places = tabulated.problem.order_matters and not tabulated.has_own_order
        index, slots = tabulated.problem.roster.position, tabulated.model.slots
        return [
            (index[task], slot)
            for tasks, own in zip(balance, tabulated.by_station, strict=False)
            for after, task in enumerate(reversed(tasks))
            for slot in own
            if slots[slot].option in (None, option_of(tasks))
            if not has_places or slots[slot].place == after
        ]

    def _program(self, interchangeable: bool) -> Program:
        if interchangeable not in self._programs:
            self._programs[interchangeable] = Program(self.tabulated, interchangeable)
        return self._programs[interchangeable]


class _LinearModel(_Model):
    """A model in which some term or limit is a `LinearSum`."""

    def __init__(self, tabulated: TabulatedModel, bins: Bins | None) -> None:
        super().__init__(tabulated, bins)
        self._corners: dict[Affine, Corner | None] = {}

    def _cut(self, requirement: Requirement, combination: ConvexCombination) -> Cut:
        positive = partial(
            positive_part, corner=self._corners.get(Affine(requirement.slopes or {}))
        )
        return linear_cut(self._searched.tables, requirement, combination, positive)

    def _sums(self, solution: Solution) -> list[list[Affine]]:
        return [[table.of(solution.values) for table in half] for half in self._searched.tables]

    def _other_than(self, solution: Solution) -> Cut:
        """Cut off the solutions that have these stations, terms and limits for the same reason."""
        terms, limits = self._searched.tables
        forms = (f for each in terms + limits for f in (each.constant, *each.coefficients.values()))
        counted = [*self._searched.choices, *(each for form in forms for each in form.factors)]
        return other_than(dict.fromkeys(counted), solution.values)

    def _opening_cuts(
        self, requirements: Sequence[Requirement], budget: Budget
    ) -> list[Cut] | None:
        tables = self._searched.tables
        cuts: list[Cut] = []
        for requirement in requirements:
            corner = self._own_corner(requirement, budget)
            for price in first_prices(requirement):
                cuts += map(partial(self._cut, requirement), singles(tables, requirement, price))
            if corner is not None:
                only_term = ConvexCombination(terms=((0, 1),))
                cuts.append(
                    linear_cut(tables, requirement, only_term, partial(split_at, corner=corner))
                )
        return cuts

    def _own_corner(self, requirement: Requirement, budget: Budget) -> Corner | None:
        """Return the solution whose one term has the bar's slopes, if it is quickly found.

        Rivals are near it, so cuts that are exact there prune most. Any other would be valid too.
        """
        if requirement.is_at_a_point or not (requirement.slopes and self.tabulated.has_one_term):
            return None
        if (bar := Affine(requirement.slopes)) not in self._corners:
            [term], equations = self._searched.tables[0], []
            for key, form in term.coefficients.items():
                lead = [(form, -1), (ONE, bar.coefficients.get(key, 0))]
                for sign in 1, -1:
                    gap = Form.sum_of((each, sign * weight) for each, weight in lead)
                    equations.append(LinearCut.at_least_zero(gap))
            solution, binding = None, _binding(equations)
            with suppress(OutOfSteps):
                trial = with_steps(budget, Models.steps_for_own_solution)
                solution = None if binding is None else self._searched.solve(binding, trial)
            variables = (each for form in term.coefficients.values() for each in form.factors)
            self._corners[bar] = solution and {
                each for each in variables if 2 * each.value(solution.values) > each.most
            }
        return self._corners[bar]


def _binding(cuts: Sequence[Cut]) -> list[Cut] | None:
    """Return the cuts that can fail, or None if one must. So no bound is past its costs' size."""
    spans = [cut.span() for cut in cuts]
    if any(least > cut.bound for cut, (least, _) in zip(cuts, spans, strict=True)):
        return None
    return [cut for cut, (_, most) in zip(cuts, spans, strict=True) if most > cut.bound]
