"""Turns a plugin's CP-SAT model at given times into a search.

The times are scaled to whole numbers. If those are too long for the solver, they are rounded down,
so that "no solution" is still a proof. A solution is then checked at the true times.

One that fails has, as a rule, a term that ties with the bound. If terms are plain sums, the times
of that term are rounded up instead, and the bound rises by all that this adds. No sum gains more,
so no true solution is lost, but that term is now too long. Last, all times are rounded up, where
any solution is a true one. What is still open is left to other means.
"""

import math
from collections.abc import Container, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from stabrad._engine.models import cp_sat
from stabrad._hooks.plugin_search import TooClose
from stabrad._hooks.problem import Problem
from stabrad._hooks.protocols import Goal, WholeGoal
from stabrad._model.budget import Budget
from stabrad._model.numbers import Number, exact
from stabrad._model.tasks import Balance, Task
from stabrad._tuning import Models

# CP-SAT has certified wrong optima with coefficients past 2^31. Neither the bound nor the sum of
# all times and constants passes half of that, but for rounding.
_LARGEST = 1 << 30


class SearchAtTimes:
    """The search of a plugin that has ``model_at``.

    Attributes
    ----------
    is_used
        Whether the solver has been asked anything.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._solver = cp_sat.Solver(len(problem.times), relaxation_first=False)
        self._constants: set[Fraction] = set()
        self._last: tuple[Sequence[int], int] = (), 0
        self.is_used = False

    def __call__(self, goal: Goal, budget: Budget) -> Balance | None:
        """Return a balance that meets the goal, or None if none does, or raise `TooClose`."""
        problem = self._problem
        are_sums = problem.term_shape == "loads" and problem.limit_shape == "none"
        raised: Container[Task] = ()
        for _ in range(Models.roundings if are_sums else 1):
            found, is_exact = self._solve(goal, raised, budget)
            if is_exact or found is None or self._meets(found, goal):
                return found
            raised = problem.longest_term(found, goal.times).coefficients
        found, _ = self._solve(goal, None, budget)
        if found is not None and self._meets(found, goal):
            return found
        raise TooClose

    def _solve(
        self, goal: Goal, raised: Container[Task] | None, budget: Budget
    ) -> tuple[Balance | None, bool]:
        """Return the model's answer, and whether nothing had to be rounded."""
        problem, known = self._problem, -1
        assert problem.declared.model_at is not None
        # The unit depends on the plugin's constants, which show only as the model is built.
        while known < len(self._constants):
            known, model = len(self._constants), cp_sat.module().CpModel()
            whole, is_exact = self._scaled(goal, raised)
            read = problem.declared.model_at(model, whole)
        if read is None:
            return None, is_exact
        if not callable(read):
            raise problem.fault("its model_at must return a function that reads off the balance")
        if fault := model.validate():
            raise problem.fault(f"CP-SAT refuses its model: {fault[:200]}")
        self.is_used = True
        self._hint(model, total := sum(whole.times.values()))
        values = self._solver.solve(model, budget)
        if values is None:
            return None, is_exact
        self._last = values, total
        if (balance := read(partial(_value, values))) is None:
            raise problem.fault("the function that its model_at returned read off no balance")
        balance = problem.adopt(balance)
        self._require_whole(balance, goal)
        return balance, is_exact

    def _require_whole(self, balance: Balance, goal: Goal) -> None:
        """Refuse an objective between whole numbers, which `WholeGoal.most` would pass over."""
        problem = self._problem
        terms = problem.leading_terms(balance, goal.times)
        factors = [factor for term in terms for factor in term.coefficients.values()]
        if problem.term_shape == "paces":
            factors.append(Fraction(1, problem.instance.max_crew))
        if factor := next((each for each in factors if each.denominator > 1), None):
            raise problem.fault(
                f"its terms have the coefficient {factor}, but model_at needs whole ones; multiply "
                "the objective by their common denominator, or write a search or slot_models"
            )

    def _hint(self, model: Any, total: int) -> None:
        """Start the solver at the last solution, with its start times stretched to the new unit.

        Questions differ little, and a solution near the last is found some ten times as fast.
        """
        (values, last_total), variables = self._last, model.proto.variables
        if len(values) != len(variables) or not last_total or model.proto.solution_hint.vars:
            return
        for index, value in enumerate(values):
            domain = list(variables[index].domain)
            stretched = value if domain == [0, 1] else value * total // last_total
            hint = min(max(stretched, domain[0]), domain[-1])
            model.add_hint(model.get_int_var_from_proto_index(index), hint)

    def _scaled(self, goal: Goal, raised: Container[Task] | None) -> tuple[WholeGoal, bool]:
        """Round down all but the `raised` times, and lose no balance. Given None, round all up."""
        times, rounded = goal.times, math.ceil if raised is None else math.floor
        scale = math.lcm(times.scale, *(each.denominator for each in self._constants))
        stretch = scale // times.scale
        units = {key: unit * stretch for key, unit in times.units.items()}
        constants = [int(abs(each) * scale) for each in self._constants]
        size = max(
            sum(units.values()) + sum(constants), math.ceil(abs(goal.below or Fraction(0)) * scale)
        )
        divisor = math.gcd(*units.values(), *constants) or 1
        is_exact = size <= _LARGEST * divisor
        if not is_exact:
            divisor = -(-size // _LARGEST)

        def whole(number: Number) -> int:
            self._constants.add(constant := exact(number, "a constant of the model"))
            return rounded(constant * scale / divisor)

        lengths = {
            key: -(-unit // divisor) if raised is None or key in raised else unit // divisor
            for key, unit in units.items()
        }
        added = sum(-unit % divisor for key, unit in units.items() if key in (raised or ()))
        most = None if goal.below is None else math.ceil((goal.below * scale + added) / divisor) - 1
        return WholeGoal(times=lengths, most=most, scaled=whole), is_exact

    def _meets(self, balance: Balance, goal: Goal) -> bool:
        problem = self._problem
        is_better = goal.below is None or problem.value(balance, goal.times) < goal.below
        return is_better and problem.broken_limit(balance, goal.times) is None


def _value(values: Sequence[int], variable: Any) -> int:
    """Return the value of a variable, or of a negated Boolean one, whose index is negative."""
    index: int = variable.index
    return values[index] if index >= 0 else 1 - values[~index]
