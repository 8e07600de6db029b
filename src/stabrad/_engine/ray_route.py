"""The ray route: asks the plugin's search about one worst point per term. See docs/method.md."""

import math
from contextlib import suppress
from fractions import Fraction

from stabrad._engine.bracket import narrow, rounds
from stabrad._engine.contest import Beaten, Contest
from stabrad._model.affine import Affine
from stabrad._model.budget import OutOfSteps
from stabrad._model.numbers import Drift, simplest_between

_GROWTH = 4

# The first drift tried moves the objective by at most this share of itself.
_FIRST_SHARE = Fraction(1, 512)


def follow_rays(contest: Contest) -> None:
    """Close the bounds of a contest whose problem has rays and a search."""
    rays = rays_of(contest)
    for steps in rounds():
        with suppress(OutOfSteps):
            prove_optimal(contest, steps)
        for ray in rays:
            if not contest.is_optimal and contest.upper < math.inf:
                break
            narrow(ray, steps, bisect=contest.upper == math.inf)
        contest.cleared = min((ray.lower for ray in rays), default=math.inf)
        contest.report()
        if contest.lower == contest.upper:
            return


def prove_optimal(contest: Contest, steps: int) -> None:
    """Prove that no rival wins at the nominal times, or raise `Beaten` or `OutOfSteps`."""
    if not contest.is_optimal:
        contest.clock.check()
        budget = contest.clock.budget(steps)
        if (
            rival := contest.problem.search(contest.ball.centre, contest.target, budget)
        ) is not None:
            raise Beaten(rival)
        contest.floor = contest.target
        contest.report()


def rays_of(contest: Contest) -> list["Ray"]:
    """Return the rays that must be cleared, the likeliest to bind first."""
    ball = contest.ball
    if not ball.weight_units:
        return []
    terms = sorted(contest.terms, key=lambda term: term.at(ball.centre), reverse=True)
    moving = {term: sum(map(ball.weight, term.coefficients)) for term in terms}
    # Terms that count no drifting task share one ray, on which the largest decides.
    fixed = [term for term in terms if not moving[term]][:1]

    def urgency(term: Affine) -> Fraction:
        lead = contest.objective + contest.tolerance - term.at(ball.centre)
        return lead / (moving[term] + ball.total_weight / len(terms))

    ordered = sorted(fixed + [term for term in terms if moving[term]], key=urgency)
    scales = _Scales(contest)
    rays: list[Ray] = []
    rays += (Ray(contest, term, scales, rays) for term in ordered)
    return rays


class _Scales:
    """The sizes that break-even drifts can have."""

    def __init__(self, contest: Contest) -> None:
        ball = contest.ball
        weights = ball.weight_units.values()
        # Every finite break-even is less than this.
        total = ball.centre.load(ball.centre) + contest.tolerance
        self.horizon = Fraction(math.floor(total * ball.scale / min(weights)) + 1)
        # Every break-even is a fraction with at most this denominator.
        limits = contest.problem.limits(contest.balance)
        offset = limits[0].constant if limits else contest.tolerance
        self.denominator = sum(weights) * (offset * ball.scale).denominator
        size = -limits[0].constant if limits else contest.objective
        first = max(Fraction(1, self.denominator + 1), size * _FIRST_SHARE / ball.total_weight)
        self.first = simplest_between(first * Fraction(3, 4), first)


class Ray:
    """The times that raise one term's tasks and lower all others: a `Bracket` on the drift."""

    def __init__(self, contest: Contest, term: Affine, scales: _Scales, peers: list["Ray"]) -> None:
        self._contest, self._term, self._scales, self._peers = contest, term, scales, peers
        self._nominal = term.at(contest.ball.centre)
        self._cleared: Drift = Fraction(0)

    @property
    def lower(self) -> Drift:
        """No rival beats the term at a drift below this."""
        contest = self._contest
        if contest.problem.term_shape != "loads":
            return self._cleared
        # Two loads draw nearer by at most the total weight per unit of drift.
        lead = contest.floor + contest.tolerance - self._nominal
        return max(self._cleared, lead / contest.ball.total_weight)

    @property
    def upper(self) -> Drift:
        """Beyond the contest's upper bound, nothing needs clearing."""
        return self._contest.upper

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """See `Bracket.between`."""
        if high == math.inf:
            point = max(self._scales.first, Fraction(low) * _GROWTH)
            point = simplest_between(point, point * Fraction(5, 4))
            return point if point < self._scales.horizon else None
        if (high - low) * self._scales.denominator * Fraction(high).denominator <= 1:
            return None
        low, high = Fraction(low), Fraction(high)
        return simplest_between((2 * low + high) / 3, (low + 2 * high) / 3)

    def ask(self, point: Drift, steps: int) -> None:
        """Look for a rival that beats the term at a drift less than `point`."""
        contest, term = self._contest, self._term
        contest.clock.check()
        times = contest.ball.corner(self._probe_for(point), raised=term.coefficients)
        below = term.at(times) - contest.tolerance
        rival = contest.problem.search(times, below, contest.clock.budget(steps))
        if rival is not None:
            contest.meet(rival, [term])
            if contest.problem.has_rays and contest.upper < self._cleared:
                raise contest.problem.fault("its search missed a balance that it found later")
        elif contest.problem.has_rays:
            self._clear(point)
        else:
            self._cleared = point

    def _probe_for(self, point: Drift) -> Fraction:
        if point == math.inf:
            return self._scales.horizon
        drift = Fraction(point)
        if self._contest.problem.limit_shape == "none" or drift < self.upper:
            return drift
        # A rival with limits wins at its very break-even. Any lower one is at least this far below.
        return drift - Fraction(1, drift.denominator * (self._scales.denominator + 1))

    def _clear(self, point: Drift) -> None:
        contest = self._contest
        was_lowest = self.lower <= contest.cleared
        self._cleared = point
        if self._nominal == contest.objective:
            contest.floor = max(contest.floor, contest.target)
        if was_lowest or not contest.cleared:
            contest.cleared = min(ray.lower for ray in self._peers)
        contest.report()
