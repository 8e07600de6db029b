"""The most by which a balance can trail the optimum in a ball of one size."""

from collections.abc import Mapping
from fractions import Fraction

from stabrad._engine.bracket import narrow
from stabrad._engine.clock import Clock
from stabrad._engine.crossings.conditions import Condition, difference, directions
from stabrad._engine.crossings.programs import widest_lead
from stabrad._engine.crossings.rivals import conditions as conditions_to_win
from stabrad._engine.gap import Gap
from stabrad._engine.models.demands import Demand
from stabrad._engine.optimum import Optimum
from stabrad._engine.question import Question
from stabrad._model.affine import Affine
from stabrad._model.numbers import Drift, simplest_between
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._results.results import Witness


class Exposure:
    """Bounds on the regret of a question's balance at a drift up to which it stays feasible.

    Attributes
    ----------
    worst
        The greatest regret found, and where.
    floors
        For each term, its peak less an upper bound on any rival's lead over it. With rays, that is
        a lower bound on the optimum at the ray's end.
    rivals
        For each term, the best balance found there.
    """

    def __init__(self, question: Question, drift: Fraction) -> None:
        self.question, self.drift = question, drift
        ball = question.ball
        self.worst = Fraction(0), Witness(cause="rival", times=ball.centre, rival=question.balance)
        self.peaks = {
            term: value + ball.greatest_gain(term.coefficients, drift)
            for term, value in question.nominal.items()
        }
        self.floors: dict[Affine, Drift] = dict.fromkeys(self.peaks, Fraction(0))
        self.rivals: dict[Affine, Balance] = {}
        self.has_met_all = False

    @property
    def lower(self) -> Fraction:
        """The regret reached by a known rival."""
        return self.worst[0]

    @property
    def upper(self) -> Drift:
        """The proved upper bound on the regret."""
        if self.has_met_all:
            return self.lower
        return max(self.lower, *(self.peaks[term] - self.floors[term] for term in self.peaks))

    def record(self, rival: Balance, times: Times) -> None:
        """Keep a rival that is feasible at some times in the ball, if it leads by more."""
        problem, balance = self.question.problem, self.question.balance
        largest = max(self.peaks, key=lambda term: term.at(times))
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
        problem = self.question.problem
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

    def search_models(self, steps: int, clock: Clock, gap: Gap) -> None:
        """Have the slot models bound each term's lead, where no single point is the worst."""
        for number, term in enumerate(sorted(self.peaks, key=self.peaks.__getitem__, reverse=True)):
            narrow(_Lead(self, term, clock, gap), steps, bisect=number == 0)

    def meet(self, rival: Balance) -> None:
        """Find the most by which one rival can lead anywhere in the ball."""
        question, ball = self.question, self.question.ball
        its_terms, its_limits = question.problem.terms(rival), question.problem.limits(rival)
        least = max(
            f.at(ball.centre) - ball.greatest_gain(difference(Affine(), f), self.drift)
            for f in its_terms
        )
        for term, peak in self.peaks.items():
            if peak - least <= self.lower:
                continue
            conditions = list(conditions_to_win(question, term, its_terms, its_limits, Fraction(0)))
            times = self._best_times(conditions)
            if times is not None:
                self.record(rival, times)

    def _best_times(self, conditions: list[Condition]) -> Times | None:
        ball, leads = self.question.ball, []
        for condition in conditions:
            lead = ball.greatest_gain(condition.slopes, self.drift) - condition.amount
            if lead <= self.lower if condition.strictly else lead < 0:
                return None
            if condition.strictly:
                leads.append(lead)
        if ways := directions(ball, conditions):
            return ball.corner(self.drift, *ways)
        return widest_lead(ball, conditions, self.drift, min(leads), self.question.clock.check)


class _Corner(Optimum):
    """The optimum at the end of one ray, of interest only below a cut-off."""

    def __init__(self, exposure: Exposure, term: Affine, clock: Clock, gap: Gap) -> None:
        self.times = exposure.question.ball.corner(exposure.drift, term.coefficients)
        super().__init__(exposure.question.finder, self.times, clock, floor=exposure.floors[term])
        self._exposure, self._term, self._own = exposure, term, term.at(self.times)
        self._gap = gap

    @property
    def upper(self) -> Drift:
        return self._own - self._gap.above(self._exposure.lower)

    def offer(self, balance: Balance) -> None:
        self._exposure.rivals[self._term] = balance
        self._exposure.record(balance, self.times)

    def ask(self, point: Drift, steps: int) -> None:
        super().ask(point, steps)
        # Without rays, the corner need not be the worst point, and only its rivals count.
        if self._problem.has_rays:
            self._exposure.floors[self._term] = self.lower


class _Lead:
    """The `Bracket` on a term's floor, for any shape of terms and limits."""

    def __init__(self, exposure: Exposure, term: Affine, clock: Clock, gap: Gap) -> None:
        self._exposure, self._term, self._clock, self._gap = exposure, term, clock, gap
        self._peak = exposure.peaks[term]

    @property
    def lower(self) -> Drift:
        return self._exposure.floors[self._term]

    @property
    def upper(self) -> Drift:
        return self._peak - self._gap.above(self._exposure.lower)

    def between(self, low: Drift, high: Drift) -> Fraction:
        low, high = Fraction(low), Fraction(high)
        return simplest_between((2 * low + high) / 3, (low + 2 * high) / 3)

    def ask(self, point: Drift, steps: int) -> None:
        exposure, lead = self._exposure, self._peak - Fraction(point)
        question = exposure.question
        self._clock.check()
        demand = Demand.beating(self._term - lead, question.ball, exposure.drift, closed=True)
        for rival in question.finder.contenders(demand, self._clock.budget(steps)):
            exposure.meet(rival)
            if exposure.lower > lead:
                break
        else:
            exposure.floors[self._term] = point
        self._clock.report("regret", exposure.lower, exposure.upper)
