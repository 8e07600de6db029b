"""How far each manual task's time can go while the others stay put."""

import math
from fractions import Fraction
from typing import TypeAlias

import attrs

from stabrad._engine.bracket import GLANCE_STEPS, rounds
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.crossings.limits import overload
from stabrad._engine.finder import Finder, bind
from stabrad._engine.ledger import Ledger
from stabrad._engine.question import Question
from stabrad._engine.radius import Inquiry
from stabrad._engine.routes.choice import route_for
from stabrad._hooks.admissible import Admissible
from stabrad._model.ball import DriftBall
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, Number
from stabrad._model.options import Options
from stabrad._model.tasks import BalanceLike, Task
from stabrad._results.ranges import RangesResult
from stabrad._results.results import settings_in

_End: TypeAlias = tuple[Task, bool]
"""A task, and whether its time rises."""

_SHARE_FOR_SOLVING = 0.5


def task_ranges(
    instance: Instance,
    problem: str,
    balance: BalanceLike | None = None,
    tolerance: Number = 0,
    time_limit: Number | None = None,
    *,
    relative: bool = False,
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
    finder = bind(instance, problem, balance, admissible, clock)
    survey = _Survey(finder, Options.read(tolerance, relative), clock)
    return conclude(survey.work, survey.answer)


class _Survey:
    """Each end of a range is a radius, in a ball that moves one time one way."""

    def __init__(self, finder: Finder, options: Options, clock: Clock) -> None:
        self._finder, self._clock = finder, clock
        self._timing = timing = finder.problem.timing
        self._ball = DriftBall(timing, options.relative)
        self._nominal = Inquiry(
            finder, options, clock.muted(), self._ball.still(), _SHARE_FOR_SOLVING
        )
        ends = ((task, rises) for task in timing.manual for rises in (True, False))
        self._bounds: dict[_End, tuple[Drift, Drift]] = dict.fromkeys(ends, (Fraction(0), math.inf))
        self._running: dict[_End, Ledger] = {}
        self._closed = 0

    def work(self) -> None:
        self._nominal.work()
        if self._nominal.case is None or self._nominal.answer().lower is None or not self._bounds:
            return
        base, route = self._nominal.case, route_for(self._finder)
        if not route.is_stepwise:
            route.settle([route(*self._open(*base, end)) for end in self._bounds])
            return
        is_met = self._clock.gap.is_met
        for steps in rounds(first=GLANCE_STEPS):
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

    def _open(self, base: Question, proved: Ledger, end: _End) -> tuple[Question, Ledger]:
        self._clock.check()
        question = attrs.evolve(base, ball=self._ball.along(*end))
        ledger = Ledger(question, proved.floor, overload(question), known=self._bounds[end])
        self._running[end] = ledger
        return question, ledger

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
