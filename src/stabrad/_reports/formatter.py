"""Formats one result's numbers and tasks, with its objective's name and in the line's units."""

from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN
from fractions import Fraction
from functools import cached_property
from itertools import chain

from stabrad._analyses.margins import problem_of
from stabrad._model.affine import Affine, largest_value
from stabrad._model.ball import drift_ball
from stabrad._model.instance import Instance
from stabrad._model.lines.paces import paced_products, paces
from stabrad._model.lines.time_names import label_of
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
    head
        What the size of the line counts: "station", or with crews "person".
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
        self.counts_stations = self.noun in ("number of stations", "number of people")
        self.head = "person" if self.line.max_crew > 1 else "station"
        self.objective_is_time = (
            problem.term_shape == "loads" or problem.declared.terms_are == "station paces"
        )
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
        if self.objective_is_time:
            return self.time(amount, rounding)
        return self.number(amount, rounding)

    def stated(self, objective: Fraction) -> str:
        """Return a sentence that gives an objective after its name, if there is an objective."""
        if self.problem.declared.feasibility_only:
            return ""
        return f"{self.noun.capitalize()} {self.objective_with_output(objective)}."

    def objective_with_output(self, objective: Fraction) -> str:
        """Do as `objective` does, and add the pieces an hour if the objective is a pace."""
        return self.with_output(objective) if self.objective_is_time else self.number(objective)

    def amount(self, amount: Fraction) -> str:
        """Do as `objective` does, where the sentence does not say what is counted."""
        if self.counts_stations and amount.denominator == 1:
            return counted(int(amount), self.head)
        return self.objective(amount)

    def holding(self, tolerance: Fraction) -> str:
        """Say what it means for a balance to hold."""
        if self.problem.declared.feasibility_only:
            return "within its limits" if self.takt is None else "within takt"
        return f"within {self.amount(tolerance)} of the optimum" if tolerance else "optimal"

    def task(self, task: Task, noun: str = "") -> str:
        """See `Units.task`. It also takes the key of one of a task's several times."""
        owner = self.problem.timing.owner(task)
        if self.line.products and task != owner:
            return f"{super().task(owner, noun)} for {label_of(task, owner)}"
        return super().task(owner, noun) + str(task).removeprefix(str(owner))

    def in_order(self, station: Sequence[Task]) -> Sequence[Task]:
        """Return a station's tasks in an order in which they can be done."""
        return (
            station if self.problem.order_matters else sorted(station, key=self._rank.__getitem__)
        )

    def measures(self, balance: Balance) -> list[Affine] | None:
        """Return what the plugin counts for each station, if it counts station by station.

        Where several products must each make the pace, that is the station's slowest.
        """
        if self.line.products:
            by_product = self.paces(balance) or ()
            return [max(own, key=lambda f: f.at(self.times)) for own in by_product] or None
        problem, functions = self.problem, self._functions(balance)
        if problem.limit_shape != "capacity" and problem.least_value(self.times) < 0:
            return None  # A term that can be negative is no station's load.
        owned = (frozenset(map(problem.timing.owner, each.coefficients)) for each in functions)
        by_tasks = dict(zip(owned, functions, strict=True))
        if by_tasks.keys() - {frozenset()} != set(map(frozenset, filter(None, balance))):
            return None
        if len(functions) == len(balance) and not all(balance):
            # Idle stations may differ in their constants, which only the order tells apart.
            spare = (each for each in functions if not each.coefficients)
            return [by_tasks[frozenset(own)] if own else next(spare, Affine()) for own in balance]
        return [by_tasks.get(frozenset(own), Affine()) for own in balance]

    def paces(self, balance: Balance) -> list[list[Affine]] | None:
        """Return each station's pace for each product that counts, if the plugin counts those."""
        if not self.counts_loads:
            return None
        expected, width = paces(self.line, balance), len(paced_products(self.line))
        if set(expected) - {Affine()} != set(self._functions(balance)) - {Affine()}:
            return None
        return [expected[k : k + width] for k in range(0, len(expected), width)]

    def level(self, balance: Balance) -> Fraction | None:
        """Return the pace to keep, which is the takt or else the slowest, if there are `paces`."""
        if not (by_product := self.paces(balance)):
            return None
        if self.takt is not None:
            return self.takt
        return largest_value(chain.from_iterable(by_product), self.times)

    def _functions(self, balance: Balance) -> list[Affine]:
        problem = self.problem
        if problem.limit_shape == "capacity":
            return [Affine(limit.coefficients) for limit in problem.limits(balance)]
        is_listed = problem.term_shape != "constant" and not problem.has_lazy_terms
        return problem.terms(balance) if is_listed else []

    @property
    def counts_loads(self) -> bool:
        """Whether `measures` are loads or paces, to be set against a takt or the largest."""
        return self.problem.limit_shape == "capacity" or self.objective_is_time

    @cached_property
    def _rank(self) -> dict[Task, int]:
        return {task: rank for rank, task in enumerate(self.line.order)}
