"""The line and the problem that a result is about."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_balance, with_checked
from stabrad._model.tasks import Roster, Task, listed
from stabrad._results.results import Witness

NO_BALANCE = "There is no balance to draw"
_SETTINGS = ("stations", "cycle_time", "manual", "weights", "extras", "rules")


def expect(result: object, picture: str, *kinds: type) -> None:
    """Refuse a result of a kind that the picture does not show."""
    if not isinstance(result, kinds):
        wanted = " or a ".join(kind.__name__ for kind in kinds)
        raise InputError(f"plot.{picture} takes a {wanted}, not a {type(result).__name__}")


class Subject:
    """A line with the sizes, manual tasks and balance that a result records."""

    def __init__(self, instance: Instance, result: Any) -> None:
        recorded = {key: getattr(result, key) for key in _SETTINGS if hasattr(result, key)}
        line = with_checked(with_balance(instance, None), **recorded)
        try:
            self.line = with_balance(line, result.balance)
            admissible = getattr(result, "admissible", None)
            is_listed = isinstance(admissible, tuple)
            self.problem = Problem(self.line, result.problem, admissible if is_listed else None)
            objective = self.problem.value(result.balance, line.times)
        except InputError as error:
            raise InputError(f"the result is about another line: {error}") from None
        if objective != getattr(result, "objective", objective):
            raise InputError("the result is about another line: the times differ")
        self.ball = DriftBall(self.line, getattr(result, "relative", False))
        self.witness: Witness | None = getattr(result, "witness", None)

    def telling_tasks(self, count: int) -> list[Task]:
        """Return manual tasks in the line's order: all, or those that the witness moves most."""
        times = self.line.times
        drifted = self.witness.times if self.witness else times
        moves = {task: drifted[task] - times[task] for task in self.line.manual}
        ranked = sorted(moves, key=lambda task: (moves[task], times[task]))
        # One that falls stands beside those that rise, since it takes both to help a rival.
        chosen = {*ranked[:1], *ranked[1:][1 - count :]}
        return [task for task in self.line.manual if task in chosen]

    def span(self, task: Task, drift: Fraction) -> tuple[Fraction, Fraction]:
        """Return the least and the greatest time of a task within a drift."""
        time, reach = self.line.times[task], drift * self.ball.weight(task)
        return max(time - reach, Fraction(0)), time + reach


def named_tasks(line: Instance, tasks: Iterable[Task], fewest: int, most: int) -> list[Task]:
    """Return the manual tasks that a user chose for the axes of a picture."""
    roster = Roster(line.times)
    found = [roster.find(task, "the picture") for task in listed(tasks, "the tasks", 100)]
    if not fewest <= len(set(found)) == len(found) <= most:
        wanted = most if fewest == most else f"{fewest} to {most}"
        raise InputError(f"this picture takes {wanted} different tasks")
    for task in found:
        if task not in line.manual:
            raise InputError(f"task {task} is automated, so its time does not move")
    return found
