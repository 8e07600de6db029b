"""Finds what crews would do for a line that has tasks longer than its takt."""

import math
from contextlib import suppress
from fractions import Fraction

import attrs

from stabrad._analyses.least_stations import LeastStations, least_stations
from stabrad._engine.solve import solve
from stabrad._engine.time_allowance import Allowance
from stabrad._hooks.problem import Problem
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_checked
from stabrad._model.limits import MAX_CREW
from stabrad._model.lines.paces import pace, paced_products
from stabrad._model.tasks import Task
from stabrad._problems.implied import least_cycle_time
from stabrad._results.results import SolveResult


@attrs.define
class WithCrews:
    """What is known of the same line with crews that are just large enough.

    Attributes
    ----------
    needed
        The least crew of each task that is too long for the line as it is, the longest first.
    least
        Bounds on the people that the takt then needs, unless the problem takes no such crews.
    staffed
        A balance that makes the takt with that many people.
    as_staffed_now
        The least cycle time with the people that the line has, if they are too few.
    """

    needed: dict[Task, int]
    least: LeastStations | None = None
    staffed: SolveResult | None = None
    as_staffed_now: SolveResult | None = None

    @property
    def max_crew(self) -> int:
        """The largest crew that any task needs."""
        return max(self.needed.values())


def total_work(problem: Problem) -> Fraction:
    """Return the time that one piece takes: of the mix, or else of the longest product."""
    line = problem.instance
    return max(pace(line, line.tasks, each, 1).at(problem.times) for each in paced_products(line))


def crews_needed(line: Instance, takt: Fraction) -> dict[Task, int]:
    """Return the least crew of each task that is too long for the takt, the longest first."""
    too_long = [task for task, time in line.times.items() if time > takt * line.max_crew > 0]
    too_long.sort(key=line.times.__getitem__, reverse=True)
    return {task: math.ceil(line.times[task] / takt) for task in too_long}


def with_crews(problem: Problem, takt: Fraction, people: int, seconds: float) -> WithCrews | None:
    """Return what can be found in some seconds, or None if no task is too long for the takt."""
    line, allowance = problem.instance, Allowance(seconds)
    found = WithCrews(crews_needed(line, takt))
    if not found.needed or (problem.timing.owners and not line.products):
        return None
    if found.max_crew > MAX_CREW:
        return found
    line = with_checked(line, max_crew=found.max_crew, stations=people, balance=None)
    with suppress(InputError):
        # One fewer than the work needs is refuted at once, and that proves all smaller numbers.
        first = max(1, math.ceil(total_work(problem) / takt) - 1)
        found.least = least_stations(Problem(line, problem.name), first, allowance.share(0.5))
        if (enough := found.least.enough) is not None:
            found.staffed = _solved(with_checked(line, stations=enough), problem.name, allowance)
        if enough is not None and enough > people:
            fastest = solve(line, least_cycle_time(line), allowance.share(0.5))
            found.as_staffed_now = fastest if fastest.balance else None
    return found


def _solved(line: Instance, problem: str, allowance: Allowance) -> SolveResult | None:
    # Every command imports this module, and few get here.
    from stabrad._analyses.levelled import levelled_optimum

    result = levelled_optimum(line, problem, allowance.share(0.5))
    return result if result.balance else None
