"""Runs the cutting-plane loop that looks through a problem's slot models for a rival.

CP-SAT proposes a solution, the caller rechecks it, and one that fails is cut off. The loop ends
when no solution is left.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from stabrad._engine.models.bins import Bins
from stabrad._engine.models.cuts import (
    ConvexCombination,
    Cut,
    cut_of,
    first_prices,
    least_loads,
    singles,
)
from stabrad._engine.models.program import Program
from stabrad._engine.models.requirements import Requirement
from stabrad._engine.models.separation import separating
from stabrad._hooks.problem import Problem
from stabrad._hooks.tabulation import Choice, TabulatedModel
from stabrad._model.budget import Budget, OutOfSteps, polled, polling, with_steps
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
        self._models = [_Model(each, Bins(each) if may_pack else None) for each in tabulated_models]
        self._known = problem.instance.balance
        self._is_examined = False
        self.is_used = False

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
            if factors and model.tabulated.factors.isdisjoint(factors):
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
        if (cuts := self._opening_cuts(requirements)) is None:
            return
        if self._bins is not None and (packing := self._bins.sizes(cuts)):
            if not self._bins.may_fit(*packing, budget):
                return
            if len(requirements) == 1:
                yield from self._bins.proposals(*packing, budget)
        bar = None if first.is_at_a_point else frozenset((first.slopes or {}).items())
        combinations = self._combinations.setdefault(bar, deque(maxlen=Models.most_cuts_kept))
        cuts += [cut_of(tabulated, first, combination) for combination in combinations]
        # With one term, the best solution is no harder to find than any, and saves many questions.
        guide = cuts[0] if len(tabulated.terms) == 1 and first.slopes is not None else None
        while (binding := _binding(cuts)) is not None:
            choices = self._program(not tabulated.problem.ordered).solve(binding, budget, guide)
            if choices is None:
                return
            yield tabulated.balance(choices)
            budget.spend(Models.steps_per_solution)
            cuts.append(Cut(dict.fromkeys(choices, 1), len(choices) - 1))
            if bar is None:
                continue
            terms, limits = (
                [table.of(choices) for table in half]
                for half in (tabulated.terms, tabulated.limits)
            )
            combination = separating(first, terms, limits, budget.spend)
            if combination is not None and combination not in combinations:
                combinations.append(combination)
                cuts.append(cut_of(tabulated, first, combination))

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
        return bool(choices and self._program(interchangeable=False).solve([all_made], budget))

    def _opening_cuts(self, requirements: Sequence[Requirement]) -> list[Cut] | None:
        tabulated, cuts = self.tabulated, []
        for requirement, price in ((r, price) for r in requirements for price in first_prices(r)):
            of_terms: list[Cut] = []
            of_limits: list[Cut] = []
            for combination in singles(tabulated, requirement, price):
                cut = cut_of(tabulated, requirement, combination)
                if not cut.costs and cut.bound < 0:
                    return None
                (of_terms if combination.terms else of_limits).append(cut)
            for family in of_terms, of_limits:
                cuts += [*family, *least_loads(tabulated, family)]
        return cuts

    def _choices(self, balance: Balance) -> list[Choice]:
        """Return all the choices that are in keeping with a balance."""
        tabulated = self.tabulated
        index, slots = tabulated.problem.roster.position, tabulated.model.slots
        return [
            (index[task], slot)
            for tasks, own in zip(balance, tabulated.by_station, strict=False)
            for after, task in enumerate(reversed(tasks))
            for slot in own
            if slots[slot].option in (None, option_of(tasks))
            if not tabulated.problem.order_matters or slots[slot].place == after
        ]

    def _program(self, interchangeable: bool) -> Program:
        if interchangeable not in self._programs:
            self._programs[interchangeable] = Program(self.tabulated, interchangeable)
        return self._programs[interchangeable]


def _binding(cuts: Sequence[Cut]) -> list[Cut] | None:
    """Return the cuts that can fail, or None if one must. So no bound is past its costs' size."""
    spans = [cut.span() for cut in cuts]
    if any(least > cut.bound for cut, (least, _) in zip(cuts, spans, strict=True)):
        return None
    return [cut for cut, (_, most) in zip(cuts, spans, strict=True) if most > cut.bound]
