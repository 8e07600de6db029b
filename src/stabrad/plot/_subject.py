"""The line and the problem that a result is about."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from stabrad._hooks.problem import Problem
from stabrad._model.affine import Affine
from stabrad._model.ball import drift_ball
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_balance, with_checked
from stabrad._model.tasks import Balance, Roster, Task, listed
from stabrad._model.timing import Timing
from stabrad._results.results import Witness
from stabrad.plot._text import name

NO_BALANCE = "There is no balance to draw"
_SETTINGS = (
    *("stations", "cycle_time", "manual", "weights", "extras", "rules", "uncertain_stations"),
    *("max_crew", "mix"),
)


def expect(result: object, picture: str, *kinds: type) -> None:
    """Refuse a result of a kind that the picture does not show."""
    if not isinstance(result, kinds):
        wanted = " or a ".join(kind.__name__ for kind in kinds)
        raise InputError(f"plot.{picture} takes a {wanted}, not a {type(result).__name__}")


class Subject:
    """A line with the sizes, manual tasks and balance that a result records.

    Attributes
    ----------
    timing
        Its uncertain times, which are the tasks' own unless the plugin gives a task several.
    """

    def __init__(self, instance: Instance, result: Any) -> None:
        recorded = {key: getattr(result, key) for key in _SETTINGS if hasattr(result, key)}
        line = with_checked(with_balance(instance, None), **recorded)
        try:
            self.line = with_balance(line, result.balance)
            admissible = getattr(result, "admissible", None)
            is_listed = isinstance(admissible, tuple)
            self.problem = Problem(self.line, result.problem, admissible if is_listed else None)
            objective = self.problem.value(result.balance, self.problem.times)
        except InputError as error:
            raise InputError(f"the result is about another line: {error}") from None
        if objective != getattr(result, "objective", objective):
            raise InputError("the result is about another line: the times differ")
        self.timing = self.problem.timing
        self.ball = drift_ball(
            self.timing, getattr(result, "relative", False), getattr(result, "gamma", None)
        ).around(result.balance)
        self.witness: Witness | None = getattr(result, "witness", None)

    def label(self, task: Task) -> str:
        """Return a task's name, or else its id, and which of its times is meant."""
        owner = self.timing.owner(task)
        return self.line.names.get(owner, str(owner)) + str(task).removeprefix(str(owner))

    def in_unit(self, heading: str) -> str:
        """Return the heading of an axis of times."""
        return heading + (f" ({name(self.line.unit)})" if self.line.unit else "")

    def counted(self, balance: Balance) -> Balance:
        """Return the times that count in each station, by their keys."""
        if not self.timing.owners:
            return balance
        if self.problem.has_lazy_terms:
            owner, keys_of = self.timing.owner, self.timing.times
            return tuple(tuple(key for key in keys_of if owner(key) in own) for own in balance)
        functions = *self.problem.terms(balance), *self.problem.limits(balance)
        keys: dict[Task, dict[Task, None]] = {}
        for key in (key for function in functions for key in function.coefficients):
            keys.setdefault(self.timing.owner(key), {})[key] = None
        return tuple(tuple(key for task in own for key in keys.get(task, ())) for own in balance)

    def telling_tasks(self, count: int) -> list[Task]:
        """Return manual tasks in the line's order: all, or those that the witness moves most."""
        times = self.timing.times
        drifted = self.witness.times if self.witness else times
        moves = {task: drifted[task] - times[task] for task in self.timing.manual}
        ranked = sorted(moves, key=lambda task: (moves[task], times[task]))
        # One that falls stands beside those that rise, since it takes both to help a rival.
        chosen = {*ranked[:1], *ranked[1:][1 - count :]}
        return [task for task in self.timing.manual if task in chosen]

    def load_span(self, load: Affine, drift: Fraction) -> tuple[Fraction, Fraction]:
        """Return the least and the greatest that a load or a pace can be within a drift."""
        fall, rise = (self.ball.greatest_gain(each.coefficients, drift) for each in (-load, load))
        return load.at(self.timing.times) - fall, load.at(self.timing.times) + rise

    def span(self, task: Task, drift: Fraction) -> tuple[Fraction, Fraction]:
        """Return the least and the greatest time of a task within a drift."""
        time, reach = self.timing.times[task], drift * self.ball.weight(task)
        return max(time - reach, Fraction(0)), time + reach


def named_tasks(
    line: Instance | Timing, tasks: Iterable[Task], fewest: int, most: int
) -> list[Task]:
    """Return the manual tasks that a user chose for the axes of a picture."""
    if isinstance(line, Instance) and line.products:
        line = Timing.of(line, line.product_times)
    roster, given = Roster(line.times), listed(tasks, "the tasks", 100)
    for key, task in line.owners.items() if isinstance(line, Timing) else ():
        if str(task) in map(str, given):
            raise InputError(f"task {task} has several times; name one, as in {key!r}")
    found = [roster.find(task, "the picture") for task in given]
    if not fewest <= len(set(found)) == len(found) <= most:
        wanted = most if fewest == most else f"{fewest} to {most}"
        raise InputError(f"this picture takes {wanted} different tasks")
    for task in found:
        if task not in line.manual:
            raise InputError(f"task {task} is automated, so its time does not move")
    return found
