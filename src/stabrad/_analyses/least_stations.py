"""Finds the fewest stations on which a line has a feasible balance.

It solves the same problem on more and more stations, with steps that double, and then bisects.
On a line with crews, it counts people instead.
"""

from contextlib import suppress
from typing import Literal, NamedTuple

from stabrad._engine.clock import Clock
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import bind
from stabrad._engine.time_allowance import Allowance
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfTime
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
    """Return what can be proved in some seconds, trying no fewer than the `first` stations.

    Ctrl-C raises `Interrupted` with the bounds so far.
    """
    allowance, most = Allowance(time_limit), max(first, most_people(problem.instance))
    least = LeastStations(0, None)
    try:
        failed, step = first - 1, 1
        while failed < (most if least.enough is None else least.enough - 1):
            count = (failed + least.enough + 1) // 2 if least.enough else min(failed + step, most)
            if (verdict := _verdict(problem, count, Clock(allowance.share(0.5)))) == "enough":
                least = least._replace(enough=count)
                continue
            failed, step = count, 2 * step
            least = least._replace(too_few=count) if verdict == "too few" else least
            if verdict == "refused" or not allowance.left():
                break
    except KeyboardInterrupt:
        raise Interrupted(least) from None
    return least


def _verdict(
    problem: Problem, count: int, clock: Clock
) -> Literal["enough", "too few", "open", "refused"]:
    line = with_checked(problem.instance, stations=count, balance=None)
    try:
        oracle = bind(line, problem.name, None, None, clock)
    except InputError:
        return "refused"
    optimum = Optimum(oracle, oracle.problem.times, clock)
    with suppress(OutOfTime):
        optimum.close()
    if optimum.balance is not None:
        return "enough"
    # Only a problem that also allows fewer stations has refuted those too.
    declared = oracle.problem.declared
    allowed = declared.head_counts if line.max_crew > 1 else declared.station_counts
    has_fewer = set(range(1, count + 1)) <= set(allowed or ())
    return "too few" if optimum.status == "infeasible" and has_fewer else "open"
