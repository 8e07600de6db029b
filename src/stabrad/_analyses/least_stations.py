"""Finds the fewest stations on which a line has a feasible balance.

It solves the same problem on more and more stations, with steps that double, and then bisects.
On a line with crews, it counts people instead.
"""

from contextlib import suppress
from typing import NamedTuple

from stabrad._engine.solve import solve
from stabrad._engine.time_allowance import Allowance
from stabrad._hooks.problem import Problem
from stabrad._model.errors import InputError, Interrupted
from stabrad._model.instance import Instance, with_checked


class LeastStations(NamedTuple):
    """Bounds on the fewest stations that give a feasible balance.

    Attributes
    ----------
    too_few
        It is proved that no balance has this many stations, or fewer. It may be 0.
    enough
        A feasible balance on this many was found, if any was.
    """

    too_few: int
    enough: int | None

    @property
    def is_exact(self) -> bool:
        """Whether `enough` is proved to be the least."""
        return self.enough == self.too_few + 1


def most_people(line: Instance) -> int:
    """Return how many people a line can employ: a full crew for each task."""
    return len(line.times) * line.max_crew


def least_stations(problem: Problem, first: int, time_limit: float) -> LeastStations:
    """Return what can be proved in some seconds, trying no fewer than the `first` stations."""
    allowance, most = Allowance(time_limit), max(first, most_people(problem.instance))
    too_few, enough = 0, None
    failed, step = first - 1, 1
    with suppress(Interrupted, InputError):
        while failed < (most if enough is None else enough - 1):
            count = min(failed + step, most) if enough is None else (failed + enough + 1) // 2
            line = with_checked(problem.instance, stations=count, balance=None)
            found = solve(line, problem.name, allowance.share(0.5))
            if found.balance is not None:
                enough = count
                continue
            failed, step = count, 2 * step
            # Only a problem that also allows fewer stations has refuted those too.
            declared = Problem(line, problem.name).declared
            allowed = declared.head_counts if line.max_crew > 1 else declared.station_counts
            if found.status == "infeasible" and set(range(1, count + 1)) <= set(allowed or ()):
                too_few = count
            if not allowance.left():
                break
    return LeastStations(too_few, enough)
