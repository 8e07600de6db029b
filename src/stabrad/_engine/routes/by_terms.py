"""The loop that the ray and model routes share, which bounds the radius one term at a time.

The radius is the least drift at which any rival beats any term of the balance. Each term gets its
own lower bound by bisection, and the least of those is a lower bound on the radius. Terms that are
too many to list join as they are needed: within a drift, only those that can be the longest count.
"""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from operator import attrgetter, itemgetter

from stabrad._engine.bracket import narrow
from stabrad._engine.ledger import EXACTLY, Ledger, StoppingRule
from stabrad._engine.query import RadiusQuery
from stabrad._engine.routes.base import Route, prove_optimal
from stabrad._engine.routes.drift_scale import DriftScale
from stabrad._engine.routes.term_listing import TermListing
from stabrad._model.affine import Affine, scaled_value
from stabrad._model.ball import NO_DRIFT
from stabrad._model.budget import Budget, OutOfSteps
from stabrad._model.numbers import Drift
from stabrad._tuning import LazyTerms

_URGENCY_STEPS = 1 << 20


class ByTerms(Route):
    """The radius is the least drift at which any one term is beaten. A subclass says how to ask."""

    def __init__(self, query: RadiusQuery, ledger: Ledger) -> None:
        super().__init__(query, ledger)
        self.stop = EXACTLY
        self.term_bounds: list[TermBounds] = []
        self._at_best: tuple[Fraction | None, tuple[Fraction, Fraction]] = None, (NO_DRIFT,) * 2
        self._listing = TermListing(query)
        if query.ball.moving:
            self.drift_scale = DriftScale(query)
            self.term_bounds = [
                TermBounds(self, term) for term in _by_urgency(query, query.nominal)
            ]

    @abstractmethod
    def challenge(self, term: Affine, drift: Drift, budget: Budget) -> bool:
        """Return False if no rival beats a term at a smaller drift than this.

        Otherwise enter one that does in the ledger, and return True.
        """

    def advance(self, steps: int, stop: StoppingRule = EXACTLY) -> None:
        """See `Route.advance`."""
        ledger, self.stop = self.ledger, stop
        with suppress(OutOfSteps):
            prove_optimal(self.query, ledger, steps)
        self._enter_term_bounds()
        stalled = 0
        for bounds in self._to_defend(steps):
            if bounds.lower >= bounds.upper:
                continue
            if self._is_paused:
                break
            # A rival against an earlier term would spare the later ones, so they get less.
            narrow(bounds, steps // (1 + stalled), bisect=isinstance(ledger.upper, float))
            stalled += bounds.lower < bounds.upper
            if stalled >= LazyTerms.most_stalled and bounds.is_fresh:
                break
        if stalled:
            # The term that the quick proofs defend least is the likeliest to lose.
            self.term_bounds.sort(key=attrgetter("lower"))
        self._enter_term_bounds()

    def _to_defend(self, steps: int) -> Iterator["TermBounds"]:
        """Yield the bounds of the terms listed so far, and then of as many more as steps allow."""
        ledger, listing = self.ledger, self._listing
        for bounds in self.term_bounds:
            bounds.is_fresh = False
            yield bounds
        for _ in range(steps // LazyTerms.steps_per_term + 1):
            reach, target = listing.reach, self.stop.gap.below(ledger.upper)
            if reach >= target or self._is_paused:
                return
            self.query.clock.check()
            if (term := listing.step(target)) is not None and _by_urgency(self.query, [term]):
                self.term_bounds.append(bounds := TermBounds(self, term))
                bounds.raise_to(reach)
                yield bounds
            elif listing.reach > reach:
                self._enter_term_bounds()

    @property
    def _is_paused(self) -> bool:
        """Whether the work is done, or must wait for the proof that the balance is optimal."""
        ledger = self.ledger
        return self.stop.is_met(ledger) or not (ledger.is_optimal or ledger.upper == math.inf)

    def _enter_term_bounds(self) -> None:
        if self.ledger.winner is None:
            lowers = (each.lower for each in self.term_bounds)
            self.ledger.no_rival_below(min([self._listing.reach, *lowers]))

    def cleared(self, nominal: Fraction) -> None:
        """Enter in the ledger what follows once the bound of a term of this value has risen."""
        query, ledger = self.query, self.ledger
        if not ledger.is_optimal and nominal == query.objective:
            ledger.no_balance_below(query.target)
        # The last terms are cleared last, so the test seldom goes far.
        cleared = ledger.cleared
        are_beyond = all(bounds.lower > cleared for bounds in reversed(self.term_bounds))
        if are_beyond and self._listing.reach > cleared:
            self._enter_term_bounds()

    def rivals_at_best(self, floor: Fraction) -> tuple[Fraction, Fraction]:
        """Return the optimum's floor plus the tolerance, and how fast drift can lower a rival."""
        if self._at_best[0] is not floor:
            query, ball = self.query, self.query.ball
            # Each rival has a station of at least the floor, and that can fall only so fast.
            is_bare = query.problem.shapes.are_bare_sums
            speed = ball.most_weight_in(floor) if is_bare else ball.total_weight
            self._at_best = floor, (floor + query.tolerance, speed)
        return self._at_best[1]


def _by_urgency(query: RadiusQuery, terms: Iterable[Affine]) -> list[Affine]:
    """Return the terms that must be defended, the likeliest to be beaten first."""
    ball = query.ball
    measured = [
        (term, scaled_value(term, ball.centre), ball.scaled_speed(term.coefficients))
        for term in terms
    ]
    measured.sort(key=itemgetter(1), reverse=True)
    total = ball.scaled_total_weight
    # Of the terms that count no drifting task, the largest decides.
    fixed = [each for each in measured if not each[2]][:1]
    moving = [each for each in measured if each[2]]
    if query.problem.has_rays:
        # A rival gains only where the term's own tasks rise, or others fall.
        fixed, moving = (
            [each for each in some if ball.has_ray(each[2])] for some in (fixed, moving)
        )
    reach = math.ceil((query.objective + query.tolerance) * ball.centre.scale)

    def urgency(each: tuple[Affine, Fraction | int, Fraction | int]) -> tuple[int, int]:
        term, value, speed = each
        soon = (reach - value) * total * _URGENCY_STEPS // (speed * len(measured) + total)
        # A rival can spread many tasks better than few.
        return soon, -len(term.coefficients)

    return [term for term, *_ in sorted(fixed + moving, key=urgency)]


class TermBounds:
    """The bounds on the least drift at which any rival beats one term. It is a `Bracket`.

    Of terms that are too many to list, one is defended only at drifts at which it can be the
    longest. Where it is beaten sooner, so is another.

    Attributes
    ----------
    is_fresh
        Whether the term has been listed in this round.
    """

    def __init__(self, route: ByTerms, term: Affine) -> None:
        self._route, self._ledger, self._term = route, route.ledger, term
        self._asked = self._lower = route.ledger.cleared
        self._nominal, problem = route.query.value_of(term), route.query.problem
        self._follows_floor = problem.term_shape == "loads" and problem.has_rays
        self._floor: Fraction | None = None
        self.is_fresh = True

    @property
    def lower(self) -> Drift:
        """No rival beats the term at a drift below this."""
        if self._follows_floor and self._floor is not (floor := self._ledger.floor):
            level, falling = self._route.rivals_at_best(floor)
            if level > self._nominal:
                ball = self._route.query.ball
                speed = min(ball.speed(self._term.coefficients) + falling, ball.total_weight)
                soonest = (level - self._nominal) / (speed or ball.total_weight)
                self._lower = max(self._lower, soonest)
            self._floor = floor
        return self._lower

    def raise_to(self, drift: Drift) -> None:
        """Take a lower bound that was proved in another way."""
        self._lower = max(self._lower, drift)

    @property
    def upper(self) -> Drift:
        """Beyond the ledger's upper bound, nothing needs clearing."""
        stop = self._route.stop
        return self.lower if stop.is_moot(self._ledger) else stop.gap.below(self._ledger.upper)

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """See `Bracket.between`."""
        return self._route.drift_scale.between(low, high)

    def ask(self, point: Drift, steps: int) -> None:
        """Look for a rival that beats the term at a drift less than `point`."""
        query = self._route.query
        query.clock.check()
        if self._is_outdone(point):
            self._lower = point
        elif not self._route.challenge(self._term, point, query.clock.budget(steps)):
            self._asked = self._lower = point
            self._route.cleared(self._nominal)
        elif self._ledger.upper < self._asked:
            raise query.problem.fault("its search missed a balance that it found later")

    def _is_outdone(self, drift: Drift) -> bool:
        """Tell whether the term was listed for a larger drift, and is nowhere longest in this."""
        query, term = self._route.query, self._term
        if not query.problem.has_lazy_terms or isinstance(drift, float):
            return False
        times = query.ball.box.ray(drift, term.coefficients)
        return query.problem.value(query.balance, times) > term.at(times)
