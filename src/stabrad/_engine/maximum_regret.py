"""Bounds the maximum regret of a balance: the most by which it can trail the optimum in a ball.

The regret at drift r is the maximum, over the balance's terms u and the times t' in the ball, of
u(t') - optimum(t'). Each rival gives a lower bound. The upper bound comes from the optimum at the
end of each ray, from the slot models, or from having seen every rival.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import islice

import attrs

from stabrad._engine.bracket import narrow
from stabrad._engine.break_even.conditions import Condition, difference
from stabrad._engine.break_even.programs import widest_lead
from stabrad._engine.break_even.rivals import add_longest
from stabrad._engine.break_even.rivals import conditions as conditions_to_win
from stabrad._engine.clock import Clock
from stabrad._engine.gap import Gap
from stabrad._engine.models.requirements import Requirement
from stabrad._engine.optimum import Optimum
from stabrad._engine.query import RadiusQuery
from stabrad._model.affine import Affine
from stabrad._model.numbers import Drift, simplest_between
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._results.results import Witness
from stabrad._tuning import LazyTerms


class MaximumRegret:
    """Bounds on the regret of a question's balance at a drift up to which it stays feasible.

    Attributes
    ----------
    worst
        The greatest regret found, and where.
    peaks
        The greatest value of each term. Terms that are too many to list join round by round.
    floors
        For each term, its peak less an upper bound on any rival's lead over it. With rays, that is
        a lower bound on the optimum at the ray's end.
    rivals
        For each term, the best balance found there.
    """

    def __init__(self, query: RadiusQuery, drift: Fraction) -> None:
        self.query, self.drift = query, drift
        ball = query.ball
        self.worst = Fraction(0), Witness(cause="rival", times=ball.centre, rival=query.balance)
        self.peaks = {term: self._peak(term) for term in query.nominal}
        least = query.problem.never_below
        fall = ball.greatest_gain((-least).coefficients, drift)
        self.floors: dict[Affine, Drift] = dict.fromkeys(self.peaks, least.at(ball.centre) - fall)
        self.rivals: dict[Affine, Balance] = {}
        self.has_seen_all = False
        self._by_speed: Drift = math.inf
        self._has_all_terms = not query.problem.has_lazy_terms
        self._unlisted: Iterator[Affine | None] | None = None

    @property
    def lower(self) -> Fraction:
        """The regret reached by a known rival."""
        return self.worst[0]

    @property
    def upper(self) -> Drift:
        """The proved upper bound on the regret."""
        if self.has_seen_all:
            return self.lower
        return min(self._by_terms(), self._by_speed)

    def _by_terms(self) -> Drift:
        if not self._has_all_terms:
            # No term passes the objective at the highest times, and no rival falls below the
            # optimum at the lowest.
            query = self.query
            peak = query.problem.value(query.balance, query.ball.box.highest(self.drift))
            return max(self.lower, peak - self._at_lowest.lower)
        return max(self.lower, *(self.peaks[term] - self.floors[term] for term in self.peaks))

    def _peak(self, term: Affine) -> Fraction:
        query = self.query
        return query.value_of(term) + query.ball.greatest_gain(term.coefficients, self.drift)

    def _add(self, term: Affine) -> None:
        if term not in self.peaks:
            self.floors[term] = self._at_lowest.lower
            self.peaks[term] = self._peak(term)

    @cached_property
    def _at_lowest(self) -> Optimum:
        query = self.query
        return Optimum(query.oracle, query.ball.box.lowest(self.drift), query.clock.muted())

    def _list_terms(self, steps: int) -> None:
        """Go on listing the terms that can be the longest, and bound the lead of all others."""
        if self._has_all_terms:
            return
        query = self.query
        # A generator that an error has cut short would look finished, so it is not kept.
        rest, self._unlisted = self._unlisted or query.terms_within(self.drift), None
        allowed = steps // LazyTerms.steps_per_term + 1
        for term in islice(rest, allowed):
            query.clock.check()
            allowed -= 1
            if term is not None:
                self._add(term)
        self._unlisted, self._has_all_terms = rest, allowed > 0
        if not self._has_all_terms and query.problem.has_rays:
            self._at_lowest.keep(query.balance)
            narrow(self._at_lowest, steps, bisect=True)

    def _own_terms(self) -> Iterator[tuple[Affine, Fraction]]:
        """Yield every term that can be the longest, with its peak."""
        yield from self.peaks.items()
        for term in () if self._has_all_terms else self.query.terms_within(self.drift):
            self.query.clock.check()
            if term is not None and term not in self.peaks:
                yield term, self._peak(term)

    def record(self, rival: Balance, times: Times) -> None:
        """Keep a rival that is feasible at some times in the ball, if it leads by more."""
        problem, balance = self.query.problem, self.query.balance
        largest = problem.longest_term(balance, times)
        regret = largest.at(times) - problem.value(rival, times)
        if regret > self.lower:
            station = problem.station_of(largest, balance)
            witness = Witness(
                cause="rival", times=times, rival=problem.adopt(rival), station=station
            )
            self.worst = regret, witness

    def search_corners(
        self, steps: int, hints: Mapping[Affine, Balance], clock: Clock, gap: Gap
    ) -> None:
        """Look for the optimum at the end of each ray, as far as it could raise the regret."""
        problem = self.query.problem
        self._list_terms(steps)
        if self.query.ball.gamma and problem.has_rays:
            self._search_box(steps, clock, gap)
        for number, term in enumerate(sorted(self.peaks, key=self.peaks.__getitem__, reverse=True)):
            if self.peaks[term] - self.floors[term] <= gap.above(self.lower):
                continue
            clock.check()
            corner = _Corner(self, term, clock.muted(), gap)
            for rival in dict.fromkeys([hints.get(term), self.worst[1].rival]):
                if rival is not None and problem.broken_limit(rival, corner.times) is None:
                    corner.offer(rival)
            narrow(corner, steps, bisect=number == 0)
            clock.report("regret", self.lower, self.upper)

    def _search_box(self, steps: int, clock: Clock, gap: Gap) -> None:
        """Bound each term's lead by that in the box, which holds the ball."""
        query, box = self.query, self._in_box
        if query.problem.has_lazy_terms:
            # Two plain sums differ by each time at most once, so only Γ weights count in the speed.
            optimum = Optimum(query.oracle, query.ball.centre, clock.muted())
            optimum.keep(query.balance)
            narrow(optimum, steps, bisect=False)
            bound = query.objective - optimum.lower + query.speed * self.drift
            self._by_speed = min(self._by_speed, bound)
        box._has_all_terms = True  # It lists none of its own.
        for term in self.peaks:
            box._add(term)
        try:
            box.search_corners(steps, {}, clock.muted(), gap)
        finally:
            for term, peak in self.peaks.items():
                self.floors[term] = max(
                    self.floors[term], peak - box.peaks[term] + box.floors[term]
                )

    @cached_property
    def _in_box(self) -> "MaximumRegret":
        return MaximumRegret(attrs.evolve(self.query, ball=self.query.ball.box), self.drift)

    def search_models(self, steps: int, clock: Clock, gap: Gap) -> None:
        """Have the slot models bound each term's lead, where no single point is the worst."""
        self._list_terms(steps)
        for number, term in enumerate(sorted(self.peaks, key=self.peaks.__getitem__, reverse=True)):
            narrow(_Lead(self, term, clock, gap), steps, bisect=number == 0)

    def measure(self, rival: Balance) -> None:
        """Find the most by which one rival can lead anywhere in the ball."""
        query, ball = self.query, self.query.ball
        its_terms = list(query.problem.leading_terms(rival, ball.centre))
        its_limits = query.problem.limits(rival)
        least = max(
            f.at(ball.centre) - ball.greatest_gain(difference(Affine(), f), self.drift)
            for f in its_terms
        )
        for term, peak in self._own_terms():
            while peak - least > self.lower:
                needed = conditions_to_win(query, term, its_terms, its_limits, Fraction(0))
                if (times := self._best_times(list(needed))) is None:
                    break
                self.record(rival, times)
                if not add_longest(query, rival, its_terms, times):
                    break

    def _best_times(self, conditions: list[Condition]) -> Times | None:
        ball, leads = self.query.ball, []
        for condition in conditions:
            lead = ball.greatest_gain(condition.slopes, self.drift) - condition.amount
            if lead <= self.lower if condition.strictly else lead < 0:
                return None
            if condition.strictly:
                leads.append(lead)
        return widest_lead(ball, conditions, self.drift, min(leads), self.query.clock.check)


class _Corner(Optimum):
    """The optimum at the end of one ray, of interest only below a cut-off."""

    def __init__(self, maximum: MaximumRegret, term: Affine, clock: Clock, gap: Gap) -> None:
        self.times = maximum.query.ball.ray(maximum.drift, term.coefficients)
        super().__init__(maximum.query.oracle, self.times, clock, floor=maximum.floors[term])
        self._maximum, self._term, self._own = maximum, term, term.at(self.times)
        self._gap = gap

    @property
    def upper(self) -> Drift:
        return self._own - self._gap.above(self._maximum.lower)

    def offer(self, balance: Balance) -> None:
        self._maximum.rivals[self._term] = balance
        self._maximum.record(balance, self.times)

    def ask(self, point: Drift, steps: int) -> None:
        super().ask(point, steps)
        # Without rays, the corner need not be the worst point, and only its rivals count.
        if self._problem.has_rays and self._maximum.query.ball.gamma is None:
            self._maximum.floors[self._term] = self.lower


class _Lead:
    """The `Bracket` on a term's floor, for any shape of terms and limits."""

    def __init__(self, maximum: MaximumRegret, term: Affine, clock: Clock, gap: Gap) -> None:
        self._maximum, self._term, self._clock, self._gap = maximum, term, clock, gap
        self._peak = maximum.peaks[term]

    @property
    def lower(self) -> Drift:
        return self._maximum.floors[self._term]

    @property
    def upper(self) -> Drift:
        return self._peak - self._gap.above(self._maximum.lower)

    def between(self, low: Drift, high: Drift) -> Fraction:
        low, high = Fraction(low), Fraction(high)
        return simplest_between((2 * low + high) / 3, (low + 2 * high) / 3)

    def ask(self, point: Drift, steps: int) -> None:
        maximum, lead = self._maximum, self._peak - Fraction(point)
        query = maximum.query
        self._clock.check()
        requirement = Requirement.beating(self._term - lead, query.ball, maximum.drift, closed=True)
        for rival in query.oracle.contenders(requirement, self._clock.budget(steps)):
            maximum.measure(rival)
            if maximum.lower > lead:
                break
        else:
            maximum.floors[self._term] = point
        self._clock.report("regret", maximum.lower, maximum.upper)
