"""Routes that defend each term of the balance in turn, with yes-or-no questions."""

import math
from abc import abstractmethod
from contextlib import suppress
from fractions import Fraction
from operator import attrgetter, itemgetter

from stabrad._engine.bracket import narrow
from stabrad._engine.ledger import EXACTLY, Aim, Ledger
from stabrad._engine.question import Question
from stabrad._engine.routes.base import Route, prove_optimal
from stabrad._engine.routes.scales import Scales
from stabrad._model.affine import Affine, scaled_value
from stabrad._model.ball import NO_DRIFT
from stabrad._model.budget import Budget, OutOfSteps
from stabrad._model.numbers import Drift

_URGENCY_STEPS = 1 << 20


class ByTerms(Route):
    """The radius is the least drift at which any one term is beaten. A subclass says how to ask."""

    def __init__(self, question: Question, ledger: Ledger) -> None:
        super().__init__(question, ledger)
        self.aim = EXACTLY
        self.fronts: list[Front] = []
        self._at_best: tuple[Fraction | None, tuple[Fraction, Fraction]] = None, (NO_DRIFT,) * 2
        if question.ball.weight_units:
            self.scales = Scales(question)
            self.fronts = [Front(self, term) for term in _by_urgency(question)]

    @abstractmethod
    def challenge(self, term: Affine, drift: Drift, budget: Budget) -> bool:
        """Return False if no rival beats a term at a smaller drift than this.

        Otherwise enter one that does in the ledger, and return True.
        """

    def advance(self, steps: int, aim: Aim = EXACTLY) -> None:
        """See `Route.advance`."""
        ledger, self.aim = self.ledger, aim
        with suppress(OutOfSteps):
            prove_optimal(self.question, ledger, steps)
        self._enter_fronts()
        stalled = 0
        for front in self.fronts:
            if front.lower >= front.upper:
                continue
            is_endless = isinstance(ledger.upper, float)
            if aim.is_met(ledger) or not (ledger.is_optimal or is_endless):
                break
            # A rival against an earlier term would spare the later ones, so they get less.
            narrow(front, steps // (1 + stalled), bisect=is_endless)
            stalled += front.lower < front.upper
        if stalled:
            # The term that the quick proofs defend least is the likeliest to lose.
            self.fronts.sort(key=attrgetter("lower"))
        self._enter_fronts()

    def _enter_fronts(self) -> None:
        if self.ledger.winner is None:
            self.ledger.no_rival_below(min((each.lower for each in self.fronts), default=math.inf))

    def cleared(self, nominal: Fraction) -> None:
        """Enter in the ledger what follows once the front of a term of some value has advanced."""
        question, ledger = self.question, self.ledger
        if not ledger.is_optimal and nominal == question.objective:
            ledger.no_balance_below(question.target)
        # The last terms are cleared last, so the test seldom goes far.
        if all(front.lower > ledger.cleared for front in reversed(self.fronts)):
            ledger.no_rival_below(min(front.lower for front in self.fronts))

    def rivals_at_best(self, floor: Fraction) -> tuple[Fraction, Fraction]:
        """Return the level that a term must pass to be beaten, and how fast that can fall."""
        if self._at_best[0] is not floor:
            question, ball = self.question, self.question.ball
            # Each rival has a station of at least the floor, and that can fall only so fast.
            is_bare = question.problem.shapes.are_bare_sums
            speed = ball.most_weight_in(floor) if is_bare else ball.total_weight
            self._at_best = floor, (floor + question.tolerance, speed)
        return self._at_best[1]


def _by_urgency(question: Question) -> list[Affine]:
    """Return the terms that must be defended, the likeliest to be beaten first."""
    ball = question.ball
    measured = [
        (term, scaled_value(term, ball.centre), ball.scaled_speed(term.coefficients))
        for term in question.nominal
    ]
    measured.sort(key=itemgetter(1), reverse=True)
    total = sum(ball.weight_units.values())
    # Of the terms that count no drifting task, the largest decides.
    fixed = [each for each in measured if not each[2]][:1]
    moving = [each for each in measured if each[2]]
    if question.problem.has_rays:
        # A rival gains only where the term's own tasks rise, or others fall.
        fixed = fixed if ball.falls else []
        moving = [each for each in moving if ball.rises or each[2] < total]
    reach = math.ceil((question.objective + question.tolerance) * ball.centre.scale)

    def urgency(each: tuple[Affine, Fraction | int, Fraction | int]) -> tuple[int, int]:
        term, value, speed = each
        soon = (reach - value) * total * _URGENCY_STEPS // (speed * len(measured) + total)
        # A rival can spread many tasks better than few.
        return soon, -len(term.coefficients)

    return [term for term, *_ in sorted(fixed + moving, key=urgency)]


class Front:
    """How far one term is known to hold: a `Bracket` on the drift."""

    def __init__(self, route: ByTerms, term: Affine) -> None:
        self._route, self._ledger, self._term = route, route.ledger, term
        self._asked = self._lower = route.ledger.cleared
        self._nominal, problem = route.question.nominal[term], route.question.problem
        self._follows_floor = problem.term_shape == "loads" and problem.has_rays
        self._floor: Fraction | None = None

    @property
    def lower(self) -> Drift:
        """No rival beats the term at a drift below this."""
        if self._follows_floor and self._floor is not (floor := self._ledger.floor):
            level, falling = self._route.rivals_at_best(floor)
            if level > self._nominal:
                ball = self._route.question.ball
                speed = min(ball.speed(self._term.coefficients) + falling, ball.total_weight)
                soonest = (level - self._nominal) / (speed or ball.total_weight)
                self._lower = max(self._lower, soonest)
            self._floor = floor
        return self._lower

    @property
    def upper(self) -> Drift:
        """Beyond the ledger's upper bound, nothing needs clearing."""
        aim = self._route.aim
        return self.lower if aim.is_moot(self._ledger) else aim.gap.below(self._ledger.upper)

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """See `Bracket.between`."""
        return self._route.scales.between(low, high)

    def ask(self, point: Drift, steps: int) -> None:
        """Look for a rival that beats the term at a drift less than `point`."""
        question = self._route.question
        question.clock.check()
        if not self._route.challenge(self._term, point, question.clock.budget(steps)):
            self._asked = self._lower = point
            self._route.cleared(self._nominal)
        elif self._ledger.upper < self._asked:
            raise question.problem.fault("its search missed a balance that it found later")
