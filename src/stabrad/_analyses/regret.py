"""What drift can cost: the most by which a balance can trail the optimum."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from stabrad._engine.bracket import FIRST_STEPS, GLANCE_STEPS, LAST_STEPS, rounds
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.crossings.limits import overload, overload_at
from stabrad._engine.exposure import Exposure
from stabrad._engine.finder import Finder, bind
from stabrad._engine.gap import NO_GAP, Gap
from stabrad._engine.optimum import Optimum
from stabrad._engine.question import Question
from stabrad._engine.radius import UNPROVED
from stabrad._engine.routes.enumeration import promising_first
from stabrad._hooks.admissible import Admissible
from stabrad._model.affine import Affine
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfTime
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, Number, count
from stabrad._model.options import Amount, switch
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._results.regret import RegretCurve, RegretPoint, RegretResult
from stabrad._results.results import Status, settings_in

_SHARE_FOR_SOLVING = 0.5
_MOST_POINTS = 201
_WEAKEST_FIRST: tuple[Status, ...] = ("bounded", "exact", "infeasible")


def regret(
    instance: Instance,
    problem: str,
    balance: BalanceLike | None = None,
    drift: Number | None = None,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> RegretResult:
    """Find the most by which a balance's objective can exceed the optimum within a drift.

    The balance need not be optimal. `drift` is required, and ``"5%"`` means a relative drift of
    1/20. The other arguments are those of `radius`.
    """
    clock = Clock(time_limit, progress, gap, threads)
    end, relative = _read_drift(drift, relative)
    finder = bind(instance, problem, balance, admissible, clock)
    tracing = Tracing(finder, [end], relative, clock)

    def answer() -> RegretResult:
        curve = tracing.answer()
        [point] = curve.points
        return RegretResult(
            **settings_in(curve),
            status=point.status,
            drift=point.drift,
            regret=point.regret,
            lower=point.lower,
            upper=point.upper,
            relative=curve.relative,
            objective=curve.objective,
            balance=curve.balance,
            feasibility=curve.feasibility,
            witness=point.witness,
        )

    return conclude(tracing.work, answer)


def regret_curve(
    instance: Instance,
    problem: str,
    balance: BalanceLike | None = None,
    drift: Number | None = None,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    points: Number = 11,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> RegretCurve:
    """Find the `regret` at evenly spaced `points` from 0 to `drift`."""
    clock = Clock(time_limit, progress, gap, threads)
    end, relative = _read_drift(drift, relative)
    intervals = count(points, "the number of points", _MOST_POINTS) - 1
    if not intervals:
        raise InputError("a curve needs at least 2 points")
    finder = bind(instance, problem, balance, admissible, clock)
    drifts = list(dict.fromkeys(end * step / intervals for step in range(intervals + 1)))
    tracing = Tracing(finder, drifts, relative, clock)
    return conclude(tracing.work, tracing.answer)


def _read_drift(drift: Number | None, relative: bool) -> tuple[Fraction, bool]:
    if drift is None:
        raise InputError("give the drift, as in drift=2 or drift='5%'")
    amount = Amount.read(drift, "the drift")
    return amount.value, switch(relative, "relative") or amount.is_share


def _feasible_up_to(question: Question) -> Drift:
    loss = overload(question)
    return loss.drift if loss else math.inf


class Tracing:
    """The regret at some drifts, under way."""

    def __init__(
        self, finder: Finder, drifts: list[Fraction], relative: bool, clock: Clock
    ) -> None:
        self._finder, self._drifts, self._relative, self._clock = finder, drifts, relative, clock
        self._problem = problem = finder.problem
        self._ball = DriftBall(problem.timing, relative)
        self._given = problem.instance.balance
        if self._given is not None:
            problem.check(self._given)
        self._optimum = Optimum(finder, self._ball.centre, clock.share(_SHARE_FOR_SOLVING))
        self._exposures: list[Exposure] = []

    def work(self) -> None:
        if self._given is None:
            with suppress(OutOfTime):
                self._optimum.close()
            self._optimum.explain(self._clock)
        question = self._question()
        if question is None or question.is_broken:
            return
        reach = _feasible_up_to(question)
        for drift in self._drifts:
            if drift <= reach:
                self._exposures.append(Exposure(question, drift))
                self._clock.check()
        has_rays = self._problem.has_rays and self._finder.can_find
        if self._exposures and (has_rays or self._finder.has_model):
            for steps in rounds(first=GLANCE_STEPS):
                self._search(steps, self._clock.gap)
                if all(self._clock.gap.is_met(each.lower, each.upper) for each in self._exposures):
                    self._search(LAST_STEPS, NO_GAP)
                    return
        elif self._exposures:
            self._enumerate(question)

    def _search(self, steps: int, gap: Gap) -> None:
        hints: dict[Affine, Balance] = {}
        # The far end goes first, as its upper bound holds for all the points before it.
        for each in [self._exposures[-1], *self._exposures[:-1]]:
            if self._problem.has_rays or self._finder.has_search:
                each.search_corners(steps, hints, self._clock, gap)
                hints |= each.rivals
            if not self._problem.has_rays and self._finder.has_model:
                each.search_models(steps, self._clock, gap)

    def _enumerate(self, question: Question) -> None:
        if self._finder.can_find:
            self._search(FIRST_STEPS, NO_GAP)
        for rival in promising_first(self._problem, question.balance, self._clock):
            for each in self._exposures:
                each.meet(rival)
                self._clock.check()
            self._clock.report("regret", self._exposures[-1].lower, self._exposures[-1].upper)
        for each in self._exposures:
            each.has_met_all = True

    def _question(self) -> Question | None:
        balance = self._optimum.balance if self._given is None else self._given
        if balance is None:
            return None
        return Question.of(self._finder, self._ball, balance, Fraction(0), self._clock.muted())

    def answer(self) -> RegretCurve:
        question, notes = self._question(), self._optimum.notes
        if question is None:
            points = tuple(RegretPoint(drift=d, status=self._optimum.status) for d in self._drifts)
        else:
            points = tuple(self._points(question))
        statuses = {point.status for point in points}
        if question is not None and self._given is None and self._optimum.status != "exact":
            notes += (UNPROVED,)
        still_open = [point for point in points if point.lower != point.upper]
        notes += min(
            (self._clock.gap.notes(point.lower, point.upper) for point in still_open), default=()
        )
        return RegretCurve(
            **self._finder.settings(self._relative, notes),
            status=next(status for status in _WEAKEST_FIRST if status in statuses),
            points=points,
            relative=self._relative,
            objective=None if question is None else question.objective,
            balance=None if question is None else question.balance,
            feasibility=None
            if question is None or question.is_broken
            else _feasible_up_to(question),
        )

    def _points(self, question: Question) -> Iterator[RegretPoint]:
        is_sure = self._given is not None or self._optimum.status == "exact"
        reach = _feasible_up_to(question)
        feasible = [d for d in self._drifts if d <= reach and not question.is_broken]
        # Regret never falls as the ball grows, so each point's bounds also serve its neighbours.
        exposures = self._exposures[:]
        if len(exposures) < len(feasible):
            exposures.append(Exposure(question, feasible[-1]))
        uppers = [(each.drift, each.upper) for each in exposures]
        for drift in feasible:
            reached = [each.worst for each in exposures if each.drift <= drift] or [
                exposures[0].worst
            ]
            lower, witness = max(reached, key=lambda worst: worst[0])
            upper = min(upper for at, upper in uppers if at >= drift)
            is_exact = is_sure and lower == upper
            yield RegretPoint(
                drift=drift,
                status="exact" if is_exact else "bounded",
                regret=lower if is_exact else None,
                lower=lower,
                upper=upper,
                witness=witness,
            )
        for drift in self._drifts[len(feasible) :]:
            yield RegretPoint(
                drift=drift, status="infeasible", witness=overload_at(question, drift)
            )
