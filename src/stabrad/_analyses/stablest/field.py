"""The candidates tried so far, and the bounds that they give on the largest radius."""

import math
from fractions import Fraction

from stabrad._engine.clock import Clock
from stabrad._engine.contest import Beaten, Contest
from stabrad._engine.ray_route import RayRoute
from stabrad._engine.routes import route_of, settle
from stabrad._hooks.admissible import identity
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, aligned

_MOST_RIVALS = 48
_RIVALS_TRIED_FIRST = 6
_CONTESTS_PER_ROUND = 2


class Outdone(Exception):
    """A balance has turned up that is better than the one taken for the optimum."""

    def __init__(self, balance: Balance) -> None:
        super().__init__(balance)
        self.balance = balance


class Field:
    """Candidates whose objective is at most `cap`, each with the contest for its radius.

    Attributes
    ----------
    ceiling
        No balance that is not yet a candidate has a larger radius than this, or than all of them.
    rivals
        Balances that have beaten a candidate, the most recently useful first.
    """

    def __init__(
        self,
        problem: Problem,
        ball: DriftBall,
        optimum: tuple[Drift, Fraction],
        tolerance: Fraction,
        inside: bool,
        clock: Clock,
    ) -> None:
        self.problem, self.ball, self.tolerance, self.clock = problem, ball, tolerance, clock
        self.floor, self._best_objective = Fraction(optimum[0]), optimum[1]
        self.cap = self._best_objective + tolerance
        self._inside = inside
        boundary = ball.boundary() if inside else None
        self.ceiling: Drift = boundary[0] if boundary else math.inf
        self.contests: list[Contest] = []
        self.rivals: list[Balance] = []
        self._routes: dict[int, RayRoute] = {}
        self._known: dict[object, Contest] = {}

    @property
    def best(self) -> Contest:
        """The candidate with the largest proved radius; the earliest, among equals."""
        return max(
            self.contests, key=lambda contest: -1 if contest.lower is None else contest.lower
        )

    @property
    def lower(self) -> Drift:
        """The radius to beat."""
        return self.best.lower or Fraction(0)

    @property
    def upper(self) -> Drift:
        """The proved upper bound on the largest radius."""
        return max(self.ceiling, *(contest.upper for contest in self.contests))

    @property
    def is_closed(self) -> bool:
        """Whether the best candidate is proved the most stable, as far as the gap demands."""
        return self.clock.gap.is_met(self.best.lower, self.upper)

    def enter(self, balance: Balance) -> Contest:
        """Return the contest of a feasible balance within the cap, opened if it is new."""
        key = identity(balance, self.problem.ordered)
        if key in self._known:
            return self._known[key]
        own = self.problem.instance.balance
        if own is not None and not self.problem.ordered and not self.problem.is_restricted:
            balance = aligned(balance, own)
        contest = Contest(self.problem, self.ball, balance, self.tolerance, self.clock.muted())
        if contest.objective < self._best_objective:
            raise Outdone(balance)
        contest.floor = self.floor
        contest.meet_limits()
        if self._inside:
            contest.meet_boundary()
        self._forget_losers()
        self._known[key] = contest
        self.contests.append(contest)
        return contest

    def judge(self, contest: Contest, steps: int) -> None:
        """Work on a candidate's radius, but only while it may yet be the largest."""
        best = self.best
        contest.enough = None if contest is best else best.lower
        try:
            for rival in self.rivals[:_RIVALS_TRIED_FIRST]:
                if not contest.is_settled:
                    contest.meet(rival, contest.terms)
            if contest.is_settled:
                pass
            elif route_of(self.problem) == "ray":
                if id(contest) not in self._routes:
                    self._routes[id(contest)] = RayRoute(contest)
                self._routes[id(contest)].advance(steps)
            else:
                settle([contest])
        except Beaten as beaten:
            raise Outdone(beaten.rival) from None
        if contest.loss is not None and contest.loss.witness.rival is not None:
            self.remember(contest.loss.witness.rival)
        self.report()

    def judge_open(self, steps: int) -> None:
        """Go on with the most promising candidates whose radius is still open."""
        best = self.best
        hopeful = [c for c in self.contests if c is not best and c.upper > self.lower]
        hopeful.sort(key=lambda contest: contest.upper, reverse=True)
        for contest in [best, *hopeful[:_CONTESTS_PER_ROUND]]:
            if contest.lower != contest.upper:
                self.judge(contest, steps)

    def remember(self, rival: Balance) -> None:
        """Put a rival first among those tried on new candidates."""
        others = (other for other in self.rivals if other != rival)
        self.rivals = [rival, *others][:_MOST_RIVALS]

    def report(self) -> None:
        """Pass the bounds on to the caller's listener."""
        self.clock.report("largest radius", self.best.lower, self.upper)

    def _forget_losers(self) -> None:
        if self.contests and self.best.lower is not None:
            best, lower = self.best, self.lower
            self.contests = [c for c in self.contests if c is best or c.upper > lower]
            kept = set(map(id, self.contests))
            self._routes = {key: route for key, route in self._routes.items() if key in kept}
            self._known = {key: c for key, c in self._known.items() if id(c) in kept}
