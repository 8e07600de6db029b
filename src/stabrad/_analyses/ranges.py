"""`task_ranges`: how far each manual task's time can move while all other times stay put.

Each end of a range is a radius, in a ball that moves one time one way.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

import attrs

from stabrad._engine.bracket import rounds
from stabrad._engine.break_even.limits import overload
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.ledger import Ledger
from stabrad._engine.oracle import DecisionOracle, bind
from stabrad._engine.query import RadiusQuery
from stabrad._engine.radius import RadiusSearch
from stabrad._hooks.admissible import Admissible
from stabrad._model.ball import DriftBall
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, Number
from stabrad._model.options import Options
from stabrad._model.tasks import BalanceLike, Task
from stabrad._results.ranges import RangesResult
from stabrad._results.results import settings_in
from stabrad._tuning import Rounds, TimeShares

_End: TypeAlias = tuple[Task, bool]
"""A task, and whether its time rises."""


def task_ranges(
    instance: Instance,
    problem: str,
    balance: BalanceLike | None = None,
    tolerance: Number = 0,
    time_limit: Number | None = None,
    *,
    relative: bool = False,
    crews: Iterable[Number] | None = None,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> RangesResult:
    """Find for each manual task the times at which a balance holds while the others stay put.

    The arguments are those of `radius`. `relative` and the instance's weights change the margins,
    and so the order of the tasks, but no range. `gap` applies to each end's distance from the
    task's time.
    """
    clock = Clock(time_limit, progress, gap, threads)
    oracle = bind(instance, problem, balance, admissible, clock, crews=crews)
    search = _RangeSearch(oracle, Options.read(tolerance, relative), clock)
    return conclude(search.work, search.answer)


class _RangeSearch:
    """Each end of a range is a radius, in a ball that moves one time one way."""

    def __init__(self, oracle: DecisionOracle, options: Options, clock: Clock) -> None:
        self._oracle, self._clock = oracle, clock
        self._timing = timing = oracle.problem.timing
        self._ball = DriftBall(timing, options.relative)
        self._nominal = RadiusSearch(
            oracle, options, clock.muted(), self._ball.still(), TimeShares.optimum_for_analysis
        )
        ends = ((task, rises) for task in timing.manual for rises in (True, False))
        self._bounds: dict[_End, tuple[Drift, Drift]] = dict.fromkeys(ends, (Fraction(0), math.inf))
        self._running: dict[_End, Ledger] = {}
        self._closed = 0

    def work(self) -> None:
        self._nominal.work()
        if self._nominal.case is None or self._nominal.answer().lower is None or not self._bounds:
            return
        base, route = self._nominal.case, self._nominal.route
        if not route.is_stepwise:
            route.settle([route(*self._open(*base, end)) for end in self._bounds])
            return
        is_met = self._clock.gap.is_met
        for steps in rounds(first=Rounds.glance_steps):
            # Questions are not kept between rounds, since each holds times for all tasks.
            for end in [end for end, bounds in self._bounds.items() if not is_met(*bounds)]:
                route(*self._open(*base, end)).advance_to_gap(steps)
                self._bounds[end] = _bounds_in(self._running[end])
                del self._running[end]
                self._closed += is_met(*self._bounds[end])
                self._clock.report(
                    "ends found", Fraction(self._closed), Fraction(len(self._bounds))
                )
            if self._closed == len(self._bounds):
                return

    def _open(self, base: RadiusQuery, proved: Ledger, end: _End) -> tuple[RadiusQuery, Ledger]:
        self._clock.check()
        query = attrs.evolve(base, ball=self._ball.along(*end))
        ledger = Ledger(query, proved.floor, overload(query), known=self._bounds[end])
        self._running[end] = ledger
        return query, ledger

    def answer(self) -> RangesResult:
        nominal = self._nominal.answer()
        blank = RangesResult(
            **settings_in(nominal),
            status=nominal.status,
            ranges=None,
            outer=None,
            margins=None,
            tolerance=nominal.tolerance,
            relative=nominal.relative,
            objective=nominal.objective,
            balance=nominal.balance,
            witness=nominal.witness,
            gap=nominal.gap,
        )
        if nominal.lower is None:
            return blank
        running = {end: _bounds_in(ledger) for end, ledger in self._running.items()}
        bounds, times = self._bounds | running, self._ball.centre

        def span(task: Task, side: int) -> tuple[Fraction, Drift]:
            fall = Fraction(min(times[task], bounds[task, False][side]))
            return times[task] - fall, times[task] + bounds[task, True][side]

        def margin(task: Task) -> Drift:
            weight = self._ball.weight(task)
            return (
                min(bounds[task, True][0], bounds[task, False][0]) / weight if weight else math.inf
            )

        margins = {task: margin(task) for task in self._timing.manual}
        order = sorted(margins, key=margins.__getitem__)
        is_open = any(lower < upper for lower, upper in bounds.values())
        return attrs.evolve(
            blank,
            status="bounded" if is_open else nominal.status,
            ranges={task: span(task, 0) for task in order},
            outer={task: span(task, 1) for task in order},
            margins={task: margins[task] for task in order},
        )


def _bounds_in(ledger: Ledger) -> tuple[Drift, Drift]:
    return ledger.lower or Fraction(0), ledger.upper
