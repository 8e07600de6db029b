"""`regret` and `regret_curve`: the most by which a balance can trail the optimum within a drift."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

from stabrad._engine.bracket import rounds
from stabrad._engine.break_even.limits import overload, overload_at
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.gap import NO_GAP, Gap
from stabrad._engine.maximum_regret import MaximumRegret
from stabrad._engine.methods import Methods
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle, bind
from stabrad._engine.query import RadiusQuery
from stabrad._engine.radius import UNPROVED
from stabrad._engine.routes.enumeration import promising_first
from stabrad._hooks.admissible import Admissible
from stabrad._model.affine import Affine
from stabrad._model.budget import OutOfTime
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, Number, count
from stabrad._model.options import Amount, switch
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._results.regret import RegretCurve, RegretPoint, RegretResult
from stabrad._results.results import Status, settings_in
from stabrad._tuning import Rounds, TimeShares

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
    crews: Iterable[Number] | None = None,
    gamma: Number | None = None,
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
    oracle = bind(instance, problem, balance, admissible, clock, gamma, crews)
    regret_search = RegretSearch(oracle, [end], relative, clock)

    def answer() -> RegretResult:
        curve = regret_search.answer()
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

    return conclude(regret_search.work, answer)


def regret_curve(
    instance: Instance,
    problem: str,
    balance: BalanceLike | None = None,
    drift: Number | None = None,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    points: Number = 11,
    crews: Iterable[Number] | None = None,
    gamma: Number | None = None,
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
    oracle = bind(instance, problem, balance, admissible, clock, gamma, crews)
    drifts = list(dict.fromkeys(end * step / intervals for step in range(intervals + 1)))
    regret_search = RegretSearch(oracle, drifts, relative, clock)
    return conclude(regret_search.work, regret_search.answer)


def _read_drift(drift: Number | None, relative: bool) -> tuple[Fraction, bool]:
    if drift is None:
        raise InputError("give the drift, as in drift=2 or drift='5%'")
    amount = Amount.read(drift, "the drift")
    return amount.value, switch(relative, "relative") or amount.is_share


def _feasible_up_to(query: RadiusQuery) -> Drift:
    loss = overload(query)
    return loss.drift if loss else math.inf


class RegretSearch:
    """The state of the search for the regret at some drifts. `answer` is true at every moment."""

    def __init__(
        self, oracle: DecisionOracle, drifts: list[Fraction], relative: bool, clock: Clock
    ) -> None:
        self._oracle, self._drifts, self._relative, self._clock = oracle, drifts, relative, clock
        self._problem = problem = oracle.problem
        self._ball = oracle.ball(relative)
        self._given = problem.instance.balance
        if self._given is not None:
            problem.check(self._given)
        self._optimum = Optimum(
            oracle, self._ball.centre, clock.share(TimeShares.optimum_for_analysis)
        )
        self._maxima: list[MaximumRegret] = []
        self._method = Methods(oracle).for_regret

    def work(self) -> None:
        if self._given is None:
            with suppress(OutOfTime):
                self._optimum.close()
            self._optimum.explain(self._clock)
        query = self._query()
        if query is None or query.is_broken:
            return
        reach = _feasible_up_to(query)
        for drift in self._drifts:
            if drift <= reach:
                self._maxima.append(MaximumRegret(query, drift))
                self._clock.check()
        if not self._maxima:
            return
        if self._method != "enumeration":
            for steps in rounds(first=Rounds.glance_steps):
                self._search(steps, self._clock.gap)
                if all(self._clock.gap.is_met(each.lower, each.upper) for each in self._maxima):
                    self._search(Rounds.last_steps, NO_GAP)
                    return
        else:
            self._enumerate(query)

    def _search(self, steps: int, gap: Gap) -> None:
        hints: dict[Affine, Balance] = {}
        # The far end goes first, as its upper bound holds for all the points before it.
        for each in [self._maxima[-1], *self._maxima[:-1]]:
            if self._method == "rays" or self._oracle.has_search:
                each.search_corners(steps, hints, self._clock, gap)
                hints |= each.rivals
            if self._method == "model":
                each.search_models(steps, self._clock, gap)

    def _enumerate(self, query: RadiusQuery) -> None:
        if self._oracle.can_find:
            self._search(Rounds.first_steps, NO_GAP)
        for rival in promising_first(self._problem, query.balance, self._clock):
            if all(each.lower == each.upper for each in self._maxima):
                return
            for each in self._maxima:
                each.measure(rival)
                self._clock.check()
            self._clock.report("regret", self._maxima[-1].lower, self._maxima[-1].upper)
        for each in self._maxima:
            each.has_seen_all = True

    def _query(self) -> RadiusQuery | None:
        balance = self._optimum.balance if self._given is None else self._given
        if balance is None:
            return None
        return RadiusQuery.of(self._oracle, self._ball, balance, Fraction(0), self._clock.muted())

    def answer(self) -> RegretCurve:
        query, notes = self._query(), self._optimum.notes
        if query is None:
            points = tuple(RegretPoint(drift=d, status=self._optimum.status) for d in self._drifts)
        else:
            points = tuple(self._points(query))
        statuses = {point.status for point in points}
        if query is not None and self._given is None and self._optimum.status != "exact":
            notes += (UNPROVED,)
        still_open = [point for point in points if point.lower != point.upper]
        notes += min(
            (self._clock.gap.notes(point.lower, point.upper) for point in still_open), default=()
        )
        return RegretCurve(
            **self._oracle.settings(self._relative, notes),
            status=next(status for status in _WEAKEST_FIRST if status in statuses),
            points=points,
            relative=self._relative,
            objective=None if query is None else query.objective,
            balance=None if query is None else query.balance,
            feasibility=None if query is None or query.is_broken else _feasible_up_to(query),
        )

    def _points(self, query: RadiusQuery) -> Iterator[RegretPoint]:
        is_sure = self._given is not None or self._optimum.status == "exact"
        reach = _feasible_up_to(query)
        feasible = [d for d in self._drifts if d <= reach and not query.is_broken]
        # Regret never falls as the ball grows, so each point's bounds also serve its neighbours.
        maxima = self._maxima[:]
        if len(maxima) < len(feasible):
            maxima.append(MaximumRegret(query, feasible[-1]))
        uppers = [(each.drift, each.upper) for each in maxima]
        for drift in feasible:
            reached = [each.worst for each in maxima if each.drift <= drift] or [maxima[0].worst]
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
            yield RegretPoint(drift=drift, status="infeasible", witness=overload_at(query, drift))
