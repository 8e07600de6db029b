"""The ray route: asks the plugin's search about one worst point per term. See docs/method.md."""

import math
from contextlib import suppress
from fractions import Fraction
from operator import itemgetter

from stabrad._engine.bracket import LAST_STEPS, narrow
from stabrad._engine.contest import Beaten, Contest
from stabrad._engine.gap import NO_GAP
from stabrad._engine.scales import Scales
from stabrad._model.affine import Affine, excess, scaled_value
from stabrad._model.budget import OutOfSteps
from stabrad._model.numbers import Drift

_URGENCY_STEPS = 1 << 20


class RayRoute:
    """Tightens the bounds of a contest whose problem has rays and a search."""

    def __init__(self, contest: Contest) -> None:
        self.contest = contest
        self._rays = rays_of(contest)

    def advance(self, steps: int) -> None:
        """Go as far as questions of so many steps allow."""
        contest = self.contest
        with suppress(OutOfSteps):
            prove_optimal(contest, steps)
        stalled = 0
        for ray in self._rays:
            if contest.is_settled or (not contest.is_optimal and contest.upper < math.inf):
                break
            # A rival on an earlier ray would spare the later ones their work, so they get less.
            narrow(ray, steps // (1 + stalled), bisect=contest.upper == math.inf)
            stalled += ray.lower < ray.upper
        contest.cleared = min((ray.lower for ray in self._rays), default=math.inf)
        contest.report()

    def advance_to_gap(self, steps: int) -> bool:
        """Go no further than the clock's gap demands, and tell whether it is met."""
        contest = self.contest
        contest.gap = contest.clock.gap
        self.advance(steps)
        is_met, contest.gap = contest.is_settled, NO_GAP
        if is_met and not contest.is_settled:
            self.advance(LAST_STEPS)
        return is_met


def prove_optimal(contest: Contest, steps: int) -> None:
    """Prove that no rival wins at the nominal times, or raise `Beaten` or `OutOfSteps`."""
    if not contest.is_optimal:
        contest.clock.check()
        budget = contest.clock.budget(steps)
        rival = contest.problem.search(contest.ball.centre, contest.target, budget)
        if rival is not None:
            raise Beaten(rival)
        contest.floor = contest.target
        contest.report()


def rays_of(contest: Contest) -> list["Ray"]:
    """Return the rays that must be cleared, the likeliest to bind first."""
    ball = contest.ball
    if not ball.weight_units:
        return []
    measured = [
        (term, scaled_value(term, ball.centre), ball.scaled_speed(term.coefficients))
        for term in contest.terms
    ]
    measured.sort(key=itemgetter(1), reverse=True)
    total = sum(ball.weight_units.values())
    # Terms that count no drifting task share one ray, on which the largest decides.
    fixed = [each for each in measured if not each[2]][:1] if ball.falls else []
    # Along a ray a term's own tasks can only rise, and the others only fall.
    moving = [each for each in measured if each[2] and (ball.rises or each[2] < total)]
    reach = math.ceil((contest.objective + contest.tolerance) * ball.centre.scale)

    def urgency(each: tuple[Affine, Fraction | int, Fraction | int]) -> int:
        _, value, speed = each
        return (reach - value) * total * _URGENCY_STEPS // (speed * len(measured) + total)

    scales = Scales(contest)
    rays: list[Ray] = []
    rays += (Ray(contest, term, scales, rays) for term, *_ in sorted(fixed + moving, key=urgency))
    return rays


class Ray:
    """The times that raise one term's tasks and lower all others: a `Bracket` on the drift."""

    def __init__(self, contest: Contest, term: Affine, scales: Scales, peers: list["Ray"]) -> None:
        self._contest, self._term, self._scales, self._peers = contest, term, scales, peers
        self._nominal = contest.nominal[term]
        self._cleared = contest.cleared
        self._lower = self._cleared
        self._floor: Fraction | None = None

    @property
    def lower(self) -> Drift:
        """No rival beats the term at a drift below this."""
        contest = self._contest
        if self._floor is not contest.floor and contest.problem.term_shape == "loads":
            # Two loads draw nearer by at most the total weight per unit of drift.
            lead = contest.floor + contest.tolerance - self._nominal
            self._lower = max(self._lower, lead / contest.ball.total_weight)
            self._floor = contest.floor
        return self._lower

    @property
    def upper(self) -> Drift:
        """Beyond the contest's upper bound, nothing needs clearing."""
        contest = self._contest
        return self.lower if contest.is_hopeless else contest.gap.below(contest.upper)

    def between(self, low: Drift, high: Drift) -> Fraction | None:
        """See `Bracket.between`."""
        return self._scales.between(low, high)

    def ask(self, point: Drift, steps: int) -> None:
        """Look for a rival that beats the term at a drift less than `point`."""
        contest, term = self._contest, self._term
        contest.clock.check()
        times = contest.ball.corner(self._probe_for(point), raised=term.coefficients)
        below = excess(term, times, contest.tolerance)
        rival = contest.problem.search(times, below, contest.clock.budget(steps))
        if rival is not None:
            contest.meet(rival, [term])
            if contest.problem.has_rays and contest.upper < self._cleared:
                raise contest.problem.fault("its search missed a balance that it found later")
        elif contest.problem.has_rays:
            self._clear(point)
        else:
            self._cleared = self._lower = point

    def _probe_for(self, drift: Drift) -> Fraction:
        if isinstance(drift, float):
            return self._scales.horizon
        if self._contest.problem.limit_shape == "none" or drift < self._contest.upper:
            return drift
        # A rival with limits wins at its very break-even, so it would be found again there.
        return drift - self._scales.gap(drift)

    def _clear(self, point: Drift) -> None:
        contest = self._contest
        self._cleared = self._lower = point
        if self._nominal == contest.objective:
            contest.floor = max(contest.floor, contest.target)
        # The last rays are cleared last, so the test seldom goes far.
        if all(ray.lower > contest.cleared for ray in reversed(self._peers)):
            contest.cleared = min(ray.lower for ray in self._peers)
        contest.report()
