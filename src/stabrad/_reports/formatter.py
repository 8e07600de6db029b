"""Formats one result's numbers and tasks, with its objective's name and in the line's units."""

from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN
from fractions import Fraction
from functools import cached_property

from stabrad._analyses.margins import problem_of
from stabrad._model.affine import Affine
from stabrad._model.ball import drift_ball
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task
from stabrad._reports.units import Units
from stabrad._reports.words import DIGITS, counted
from stabrad._results.results import Result

_SMALL_NUMBERS = dict(enumerate(["two", "three", "four", "five", "six"], 2))


class Formatter(Units):
    """Words the numbers of one result, by what its plugin declares.

    Attributes
    ----------
    noun
        What the plugin calls its objective.
    drifting
        The word for the tasks whose times drift.
    times
        The uncertain times, which are the line's own unless the plugin gives a task several.
    """

    def __init__(self, instance: Instance, result: Result, digits: int = DIGITS) -> None:
        self.problem = problem = problem_of(instance, result)
        super().__init__(problem.instance, getattr(result, "relative", False), digits)
        self.times, self.ball = (
            problem.times,
            drift_ball(problem.timing, self.relative, result.gamma),
        )
        self.drifting = "drifting" if self.ball.uncertain_stations else "manual"
        self.noun = problem.declared.objective_name
        self.counts_stations = self.noun == "number of stations"
        steps = getattr(result, "steps", ())
        self._sample = steps[0].balance if steps else getattr(result, "balance", None)

    def each_moves(self, bound: str, drift: Drift) -> str:
        """Say that each task moves by "at most", or "less than", a drift, within any budget."""
        told = f"each {self.drifting} task's time moves by {bound} {self.drift(drift)}"
        if (gamma := self.ball.gamma) is None:
            return told
        together = "that much" if gamma == 1 else f"{self.number(gamma)} times that much"
        return f"{told}, and all of them together by {together}"

    def may_run_over(self, drift: Drift) -> str:
        """Return a sentence on how far a station's tasks may run over at a takt margin."""
        gamma, shown = self.ball.gamma, self.drift(drift)
        if gamma is None:
            return f"Every {self.drifting} task may run over by {shown}."
        if gamma == 1:
            return f"If at most one task of a station runs over, it may do so by {shown}."
        if gamma.denominator > 1:
            in_all = f"those of a station by {self.number(gamma)} times that in all"
            return f"A task may run over by {shown}, and {in_all}."
        most = _SMALL_NUMBERS.get(int(gamma), f"{int(gamma):,}")
        return f"If at most {most} tasks of a station run over, each may do so by {shown}."

    @cached_property
    def takt(self) -> Fraction | None:
        """The load that no station may pass, if the problem has one."""
        problem = self.problem
        if problem.limit_shape != "capacity":
            return None
        limits = problem.limits(self._sample) if self._sample else ()
        return Fraction(-limits[0].constant) if limits else self.line.cycle_time

    def objective(self, amount: Drift, rounding: str = ROUND_HALF_EVEN) -> str:
        """Return an objective, or a difference of two, with the unit that it is known to have."""
        if self.problem.term_shape == "loads":
            return self.time(amount, rounding)
        return self.number(amount, rounding)

    def stated(self, objective: Fraction) -> str:
        """Return a sentence that gives an objective after its name, if there is an objective."""
        if self.problem.declared.feasibility_only:
            return ""
        return f"{self.noun.capitalize()} {self.objective(objective)}."

    def amount(self, amount: Fraction) -> str:
        """Do as `objective` does, where the sentence does not say what is counted."""
        if self.counts_stations and amount.denominator == 1:
            return counted(int(amount), "station")
        return self.objective(amount)

    def holding(self, tolerance: Fraction) -> str:
        """Say what it means for a balance to hold."""
        if self.problem.declared.feasibility_only:
            return "within its limits" if self.takt is None else "within takt"
        return f"within {self.amount(tolerance)} of the optimum" if tolerance else "optimal"

    def task(self, task: Task, noun: str = "") -> str:
        """See `Units.task`. It also takes the key of one of a task's several times."""
        owner = self.problem.timing.owner(task)
        return super().task(owner, noun) + str(task).removeprefix(str(owner))

    def in_order(self, station: Sequence[Task]) -> Sequence[Task]:
        """Return a station's tasks in an order in which they can be done."""
        return (
            station if self.problem.order_matters else sorted(station, key=self._rank.__getitem__)
        )

    def measures(self, balance: Balance) -> list[Affine] | None:
        """Return what the plugin counts for each station, if it counts station by station."""
        problem = self.problem
        if problem.limit_shape == "capacity":
            functions = [Affine(limit.coefficients) for limit in problem.limits(balance)]
        else:
            functions = problem.terms(balance) if problem.term_shape != "constant" else []
        owned = (frozenset(map(problem.timing.owner, each.coefficients)) for each in functions)
        by_tasks = dict(zip(owned, functions, strict=True))
        if by_tasks.keys() - {frozenset()} != set(map(frozenset, filter(None, balance))):
            return None
        if len(functions) == len(balance) and not all(balance):
            # Idle stations may differ in their constants, which only the order tells apart.
            spare = (each for each in functions if not each.coefficients)
            return [by_tasks[frozenset(own)] if own else next(spare, Affine()) for own in balance]
        return [by_tasks.get(frozenset(own), Affine()) for own in balance]

    @property
    def counts_loads(self) -> bool:
        """Whether `measures` are loads, to be set against a takt or the largest."""
        return self.problem.limit_shape == "capacity" or self.problem.term_shape == "loads"

    @cached_property
    def _rank(self) -> dict[Task, int]:
        return {task: rank for rank, task in enumerate(self.line.order)}
