"""Theorem 1 on a line whose balances are too many to list. It searches and counts instead."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import Any, Unpack

import attrs

from stabrad._analyses.counting.by_sets import immediate_rival
from stabrad._analyses.counting.optimal_balances import CountSearch
from stabrad._engine.clock import Clock, conclude
from stabrad._engine.methods import Methods
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle
from stabrad._model.budget import OutOfTime
from stabrad._model.errors import InputError, Interrupted
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task
from stabrad._results.counts import CountResult
from stabrad._results.record import RESULT_FORMAT, Record
from stabrad._search.counting.packings import LinePackings
from stabrad._search.stations import station_count
from stabrad._tuning import Counting
from stabrad.paper._formulas import Loads, bound16
from stabrad.paper._sets import MAX_ENTRIES, Scope, TooLarge, not_optimal, papers_problem
from stabrad.paper._study import Study, study


@attrs.frozen(kw_only=True)
class CriticalSet(Record):
    """A member of W(b0, t), and an optimal `rival` whose W lacks it, if there is one."""

    tasks: tuple[Task, ...]
    rival: Balance | None


@attrs.frozen(kw_only=True)
class Theorem1Study(Record):
    """Condition (3) for b0, set by set, and the numbers of `optimal` and of stable balances."""

    problem: str
    balance: Balance
    cycle_time: Fraction
    bound16: Fraction
    theorem1: tuple[CriticalSet, ...]
    optimal: CountResult

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        return {"format": RESULT_FORMAT, **super().to_dict()}


def fullest_study(line: Instance, **scope: Unpack[Scope]) -> Study | Theorem1Study:
    """Return the whole study of a line if B can be listed, and otherwise that of Theorem 1."""
    clock = Clock(scope.get("time_limit"), scope.get("progress"))
    oracle = DecisionOracle(papers_problem(line, None, scope))
    if not _is_hopeless(oracle):
        seconds = clock.share(Counting.share_for_listing).seconds_left
        listing: Scope = {**scope, "time_limit": seconds}
        with suppress(TooLarge):
            return study(line, **listing)
    try:
        balance = _optimal(oracle, clock)
        sets = _critical_sets(oracle, balance, clock)
    except OutOfTime:
        raise TooLarge(
            "the line is too large for the paper's formulas, and time ran out before Theorem 1 was "
            "decided; give a longer --time-limit, or use 'radius' for bounds"
        ) from None

    def stated(counts: CountResult) -> Theorem1Study:
        return Theorem1Study(
            problem=oracle.problem.name,
            balance=balance,
            cycle_time=oracle.problem.value(balance, line.times),
            bound16=bound16(line),
            theorem1=sets,
            optimal=counts,
        )

    search = CountSearch(oracle, clock, known=balance)
    try:
        return stated(conclude(search.work, search.answer))
    except Interrupted as interrupted:
        raise Interrupted(stated(interrupted.result)) from None


def _is_hopeless(oracle: DecisionOracle) -> bool:
    """Tell whether a short count of B shows that listing it would only waste the time."""
    line = oracle.problem.instance
    # Without arcs the list has one order of the stations, and soon reaches its own limit.
    if not line.precedence or Methods(oracle).for_counting != "sets":
        return False
    tasks, stations = len(line.times), station_count(line)
    # Each way to cut one order of the tasks is another member of B.
    if not line.rules and math.comb(tasks - 1, stations - 1) * tasks > MAX_ENTRIES:
        return True
    if (counter := LinePackings(line, None).counter(stations, (), ())) is None:
        return False
    with suppress(MemoryError):
        counter.run(Counting.steps_to_size_a_list)
    return counter.counts()[0] > Counting.most_listed_for_the_paper


def _optimal(oracle: DecisionOracle, clock: Clock) -> Balance:
    """Return the line's own balance, which must be optimal, or else an optimal one."""
    problem = oracle.problem
    optimum = Optimum(oracle, problem.times, clock)
    optimum.close()
    if optimum.balance is None:
        raise InputError("no balance is admissible")
    given = problem.instance.balance
    if given is not None and (cycle_time := problem.value(given, problem.times)) > optimum.upper:
        raise not_optimal(cycle_time, optimum.upper)
    return given or optimum.balance


def _critical_sets(oracle: DecisionOracle, b0: Balance, clock: Clock) -> tuple[CriticalSet, ...]:
    line = oracle.problem.instance
    view, manual = Loads.of(line, b0), frozenset(line.manual)
    return tuple(
        CriticalSet(
            tasks=tuple(task for task in line.tasks if task in tasks),
            rival=immediate_rival(oracle, manual, tasks, view.cycle_time, clock),
        )
        for tasks in dict.fromkeys(view.manual)
        if tasks in view.critical
    )
