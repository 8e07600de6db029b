"""What drift can cost: the most by which a balance can trail the optimum."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import attrs

from stabrad._engine.bracket import FIRST_STEPS, GLANCE_STEPS, LAST_STEPS, rounds
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.contest import Contest
from stabrad._engine.enumeration_route import promising_first
from stabrad._engine.exposure import Exposure
from stabrad._engine.gap import NO_GAP, Gap
from stabrad._engine.optimum import Optimum
from stabrad._engine.radius import UNPROVED
from stabrad._engine.routes import route_of
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.problem import Problem
from stabrad._model.affine import Affine
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfTime
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Drift, Number, count
from stabrad._model.options import Amount, switch
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._results.results import Record, Result, Status, Witness, fields_of

_SHARE_FOR_SOLVING = 0.5
_MOST_POINTS = 201


@attrs.frozen(kw_only=True)
class RegretPoint(Record):
    """The regret at one drift, or bounds on it, with the times and the rival that reach `lower`.

    If the balance can break a limit within the drift, the status is ``"infeasible"``, the numbers
    are None, and the witness shows the overload.
    """

    drift: Fraction
    status: Status
    regret: Fraction | None = None
    lower: Fraction | None = None
    upper: Drift | None = None
    witness: Witness | None = attrs.field(default=None, repr=False)


@attrs.frozen(kw_only=True)
class RegretResult(Result):
    """A `RegretPoint`, with its balance, which is feasible up to the drift `feasibility`."""

    drift: Fraction
    regret: Fraction | None
    lower: Fraction | None
    upper: Drift | None
    relative: bool
    objective: Fraction | None
    balance: Balance | None
    feasibility: Drift | None
    witness: Witness | None = attrs.field(repr=False)


@attrs.frozen(kw_only=True)
class RegretCurve(Result):
    """Regret against drift. The status is ``"bounded"`` if that of any point is."""

    points: tuple[RegretPoint, ...]
    relative: bool
    objective: Fraction | None
    balance: Balance | None
    feasibility: Drift | None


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
    bound = Problem(with_balance(instance, balance), problem, admissible)
    tracing = _Tracing(bound, [end], relative, clock)

    def answer() -> RegretResult:
        curve = tracing.answer()
        return RegretResult(
            **fields_of(curve, RegretResult) | fields_of(curve.points[0], RegretResult)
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
    bound = Problem(with_balance(instance, balance), problem, admissible)
    drifts = list(dict.fromkeys(end * step / intervals for step in range(intervals + 1)))
    tracing = _Tracing(bound, drifts, relative, clock)
    return conclude(tracing.work, tracing.answer)


def _read_drift(drift: Number | None, relative: bool) -> tuple[Fraction, bool]:
    if drift is None:
        raise InputError("give the drift, as in drift=2 or drift='5%'")
    amount = Amount.read(drift, "the drift")
    return amount.value, switch(relative, "relative") or amount.is_share


class _Tracing:
    def __init__(
        self, problem: Problem, drifts: list[Fraction], relative: bool, clock: Clock
    ) -> None:
        self._problem, self._drifts, self._relative, self._clock = problem, drifts, relative, clock
        self._ball = DriftBall(problem.instance, relative)
        self._given = problem.instance.balance
        if self._given is not None:
            problem.check(self._given)
        self._optimum = Optimum(problem, self._ball.centre, clock.share(_SHARE_FOR_SOLVING))
        self._exposures: list[Exposure] = []

    def work(self) -> None:
        if self._given is None:
            with suppress(OutOfTime):
                self._optimum.close()
        contest = self._contest()
        if contest is None or contest.is_broken:
            return
        for drift in self._drifts:
            if drift <= contest.upper:
                self._exposures.append(Exposure(contest, drift))
                self._clock.check()
        if self._exposures and route_of(self._problem) == "ray":
            for steps in rounds(first=GLANCE_STEPS):
                self._search(steps, self._clock.gap)
                if all(self._clock.gap.is_met(each.lower, each.upper) for each in self._exposures):
                    self._search(LAST_STEPS, NO_GAP)
                    return
        elif self._exposures:
            self._enumerate(contest)

    def _search(self, steps: int, gap: Gap) -> None:
        hints: dict[Affine, Balance] = {}
        # The far end goes first, as its upper bound holds for all the points before it.
        for each in [self._exposures[-1], *self._exposures[:-1]]:
            each.search_corners(steps, hints, self._clock, gap)
            hints |= each.rivals

    def _enumerate(self, contest: Contest) -> None:
        if self._problem.has_search:
            self._search(FIRST_STEPS, NO_GAP)
        for rival in promising_first(self._problem, contest.balance, self._clock):
            for each in self._exposures:
                each.meet(rival)
                self._clock.check()
            self._clock.report("regret", self._exposures[-1].lower, self._exposures[-1].upper)
        for each in self._exposures:
            each.has_met_all = True

    def _contest(self) -> Contest | None:
        balance = self._optimum.balance if self._given is None else self._given
        if balance is None:
            return None
        contest = Contest(self._problem, self._ball, balance, Fraction(0), self._clock.muted())
        contest.meet_limits()
        return contest

    def answer(self) -> RegretCurve:
        contest, settings = self._contest(), self._problem.settings(self._relative)
        if contest is None:
            points = tuple(RegretPoint(drift=d, status=self._optimum.status) for d in self._drifts)
        else:
            points = tuple(self._points(contest))
        statuses = {point.status for point in points}
        if contest is not None and self._given is None and self._optimum.status != "exact":
            settings["notes"] += (UNPROVED,)
        still_open = [point for point in points if point.lower != point.upper]
        settings["notes"] += min(
            (self._clock.gap.notes(point.lower, point.upper) for point in still_open), default=()
        )
        return RegretCurve(
            **settings,
            status=next(s for s in ("bounded", "exact", "infeasible") if s in statuses),
            points=points,
            relative=self._relative,
            objective=None if contest is None else contest.objective,
            balance=None if contest is None else contest.balance,
            feasibility=None if contest is None or contest.is_broken else contest.upper,
        )

    def _points(self, contest: Contest) -> Iterator[RegretPoint]:
        is_sure = self._given is not None or self._optimum.status == "exact"
        feasible = [d for d in self._drifts if d <= contest.upper and not contest.is_broken]
        # Regret never falls as the ball grows, so each point's bounds also serve its neighbours.
        exposures = self._exposures[:]
        if len(exposures) < len(feasible):
            exposures.append(Exposure(contest, feasible[-1]))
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
            yield RegretPoint(drift=drift, status="infeasible", witness=contest.overload_at(drift))
