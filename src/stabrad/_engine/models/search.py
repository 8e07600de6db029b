"""Looks through a problem's slot models for balances that meet demands."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from stabrad._engine.models.bins import Bins
from stabrad._engine.models.cuts import Cut, Mixture, cut_of, least_loads, singles
from stabrad._engine.models.demands import Demand
from stabrad._engine.models.mixtures import separating
from stabrad._engine.models.program import Program
from stabrad._hooks.problem import Problem
from stabrad._hooks.slotting import Choice, Slotting
from stabrad._model.budget import Budget, OutOfSteps, pulsed, pulsing, with_steps
from stabrad._model.tasks import Balance, written

_MOST_MIXTURES = 40
_STEPS_PER_SOLUTION = 100_000
_STEPS_FOR_A_KNOWN_BALANCE = 2_000_000


class ModelSearch:
    """A solution is only a contender, to be rechecked. That there is none is a proof.

    Parameters
    ----------
    may_pack
        False keeps the packing search out of it, for an opinion that owes nothing to the kernel.
    """

    def __init__(self, problem: Problem, slottings: Sequence[Slotting], *, may_pack: bool) -> None:
        self._problem = problem
        self._models = [_Model(each, Bins(each) if may_pack else None) for each in slottings]
        self._known = problem.instance.balance
        self._is_examined = False
        self.is_used = False

    def know(self, balance: Balance) -> None:
        """Take note of a good balance that was found elsewhere. The models must allow it."""
        self._known = balance

    def find(self, demands: Sequence[Demand], budget: Budget) -> Balance | None:
        """Return a balance that meets some demands, each of which is at one point."""
        return next(self.contenders(demands, budget), None)

    def contenders(
        self, demands: Sequence[Demand], budget: Budget, factors: Sequence[Fraction] = ()
    ) -> Iterator[Balance]:
        """Yield balances that may meet the demands, until all that do have been yielded.

        Asking for the next says that the last fails the first demand, and cuts it off. With
        `factors`, only models whose loads may have one of those factors are asked.
        """
        return pulsed(self._contenders(demands, budget, factors), budget.spend)

    def _contenders(
        self, demands: Sequence[Demand], budget: Budget, factors: Sequence[Fraction]
    ) -> Iterator[Balance]:
        self.is_used = True
        is_open = False
        for model in self._models:
            if factors and model.slotting.factors.isdisjoint(factors):
                continue
            try:
                yield from model.contenders(demands, with_steps(budget))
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
        with suppress(OutOfSteps), pulsing(budget.spend):
            trial = with_steps(budget, _STEPS_FOR_A_KNOWN_BALANCE)
            is_valid = problem.accepts(balance) and problem.obeys(balance)
            if is_valid and not any(model.allows(balance, trial) for model in self._models):
                raise problem.fault(f"its slot_models leave out the balance {written(balance)}")
        self._is_examined = True


class _Model:
    def __init__(self, slotting: Slotting, bins: Bins | None) -> None:
        self.slotting, self._bins = slotting, bins
        self._programs: dict[bool, Program] = {}
        # A mixture that has served against one bar is likely to serve at the next drift too.
        self._mixtures: dict[object, deque[Mixture]] = {}

    def contenders(self, demands: Sequence[Demand], budget: Budget) -> Iterator[Balance]:
        slotting, first = self.slotting, demands[0]
        if (cuts := self._opening_cuts(demands)) is None:
            return
        if self._bins is not None and (packing := self._bins.sizes(cuts)):
            if not self._bins.may_fit(*packing, budget):
                return
            if len(demands) == 1:
                yield from self._bins.proposals(*packing, budget)
        bar = None if first.is_at_a_point else frozenset((first.slopes or {}).items())
        mixtures = self._mixtures.setdefault(bar, deque(maxlen=_MOST_MIXTURES))
        cuts += [cut_of(slotting, first, mixture) for mixture in mixtures]
        # With one term, the best solution is no harder to find than any, and saves many questions.
        guide = cuts[0] if len(slotting.terms) == 1 and first.slopes is not None else None
        while (binding := _binding(cuts)) is not None:
            choices = self._program(not slotting.problem.ordered).solve(binding, budget, guide)
            if choices is None:
                return
            yield slotting.balance(choices)
            budget.spend(_STEPS_PER_SOLUTION)
            cuts.append(Cut(dict.fromkeys(choices, 1), len(choices) - 1))
            if bar is None:
                continue
            terms, limits = (
                [table.of(choices) for table in half] for half in (slotting.terms, slotting.limits)
            )
            mixture = separating(first, terms, limits, budget.spend)
            if mixture is not None and mixture not in mixtures:
                mixtures.append(mixture)
                cuts.append(cut_of(slotting, first, mixture))

    def allows(self, balance: Balance, budget: Budget) -> bool:
        slotting = self.slotting
        missing = slotting.model.stations - len(balance)
        if missing < 0 or (missing and slotting.model.staffed):
            return False
        choices = self._choices(balance)
        all_made = Cut(dict.fromkeys(choices, -1), -len(slotting.tasks))
        return bool(choices and self._program(interchangeable=False).solve([all_made], budget))

    def _opening_cuts(self, demands: Sequence[Demand]) -> list[Cut] | None:
        slotting, cuts = self.slotting, []
        for demand in demands:
            of_terms: list[Cut] = []
            of_limits: list[Cut] = []
            for mixture in singles(slotting, demand):
                cut = cut_of(slotting, demand, mixture)
                if not cut.costs and cut.bound < 0:
                    return None
                (of_terms if mixture.terms else of_limits).append(cut)
            for family in of_terms, of_limits:
                cuts += [*family, *least_loads(slotting, family)]
        return cuts

    def _choices(self, balance: Balance) -> list[Choice]:
        """Return all the choices that are in keeping with a balance."""
        slotting = self.slotting
        index, slots = slotting.problem.roster.position, slotting.model.slots
        return [
            (index[task], slot)
            for tasks, own in zip(balance, slotting.by_station, strict=False)
            for after, task in enumerate(reversed(tasks))
            for slot in own
            if not slotting.problem.order_matters or slots[slot].place == after
        ]

    def _program(self, interchangeable: bool) -> Program:
        if interchangeable not in self._programs:
            self._programs[interchangeable] = Program(self.slotting, interchangeable)
        return self._programs[interchangeable]


def _binding(cuts: Sequence[Cut]) -> list[Cut] | None:
    """Return the cuts that can fail, or None if one must. So no bound is past its costs' size."""
    spans = [cut.span() for cut in cuts]
    if any(least > cut.bound for cut, (least, _) in zip(cuts, spans, strict=True)):
        return None
    return [cut for cut, (_, most) in zip(cuts, spans, strict=True) if most > cut.bound]
