"""The candidates tried so far, and the bounds that they give on the largest radius."""

import math
from fractions import Fraction
from functools import cached_property

from stabrad._engine.bracket import GLANCE_STEPS, rounds
from stabrad._engine.clock import Clock
from stabrad._engine.crossings.limits import open_ledger
from stabrad._engine.crossings.rivals import meet
from stabrad._engine.finder import Finder
from stabrad._engine.ledger import Aim, Ledger
from stabrad._engine.question import Question
from stabrad._engine.routes.base import Route
from stabrad._engine.routes.choice import route_for
from stabrad._model.ball import DriftBall
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, aligned

_MOST_POOLED_TASKS = 2_000_000
_RIVALS_TRIED_FIRST = 6
_CANDIDATES_PER_ROUND = 2
_MOST_STEPS_TO_PREFER = 60_000_000


class Candidate:
    """A balance within the tolerance of the optimum, with what is proved of its radius."""

    def __init__(self, question: Question, ledger: Ledger) -> None:
        self.question, self.ledger, self.balance = question, ledger, question.balance

    @cached_property
    def route(self) -> Route:
        """The work on its radius, which goes on where it stopped."""
        return route_for(self.question.finder)(self.question, self.ledger)


class Field:
    """Candidates whose objective is at most `cap`. It owns the bound on all other balances.

    Attributes
    ----------
    floor
        The proved lower bound on the optimum.
    rivals
        Some balances that have beaten a candidate or a station, the most recently useful first.
    pool
        All such balances, within a limit of size, in the order found.
    better
        A balance that beats the one taken for the optimum. With one, the field is void.
    """

    def __init__(
        self,
        finder: Finder,
        ball: DriftBall,
        optimum: tuple[Drift, Fraction],
        tolerance: Fraction,
        inside: bool,
        clock: Clock,
    ) -> None:
        self.finder, self.problem, self.ball = finder, finder.problem, ball
        self.tolerance, self.clock = tolerance, clock
        self.floor, self._best_objective = optimum
        self.cap = self._best_objective + tolerance
        self._inside = inside
        boundary = ball.boundary() if inside else None
        self._ceiling: Drift = boundary[0] if boundary else math.inf
        self.candidates: list[Candidate] = []
        self.rivals: list[Balance] = []
        self.pool: list[Balance] = []
        self._pooled: set[Balance] = set()
        self.better: Balance | None = None
        self._known: dict[object, Candidate] = {}

    @property
    def best(self) -> Candidate:
        """The candidate with the largest proved radius; the earliest, among equals."""
        return max(
            self.candidates, key=lambda each: -1 if each.ledger.lower is None else each.ledger.lower
        )

    @property
    def lower(self) -> Drift:
        """The radius to beat."""
        return self.best.ledger.lower or Fraction(0)

    @property
    def ceiling(self) -> Drift:
        """No balance that is not a candidate has a larger radius than this, or than all of them."""
        return self._ceiling

    @property
    def upper(self) -> Drift:
        """The proved upper bound on the largest radius."""
        return max(self._ceiling, *(each.ledger.upper for each in self.candidates))

    @property
    def is_closed(self) -> bool:
        """Whether the field is void, or its best is the most stable as far as the gap demands."""
        return self.better is not None or self.clock.gap.is_met(self.best.ledger.lower, self.upper)

    def no_other_above(self, drift: Drift) -> None:
        """State that no balance but the candidates has a larger radius."""
        self._ceiling = min(self._ceiling, drift)
        self._report()

    def enter(self, balance: Balance) -> Candidate:
        """Return the candidate for a feasible balance within the cap, made if it is new."""
        key = self.problem.identity(balance)
        if key in self._known:
            return self._known[key]
        own = self.problem.instance.balance
        if own is not None and not self.problem.ordered and not self.problem.is_restricted:
            balance = aligned(balance, own)
        question = Question.of(self.finder, self.ball, balance, self.tolerance, self.clock.muted())
        if question.objective < self._best_objective:
            self.better = balance
        candidate = Candidate(question, open_ledger(question, self.floor, self._inside))
        self._forget_losers()
        self._known[key] = candidate
        self.candidates.append(candidate)
        return candidate

    def judge(self, candidate: Candidate, steps: int) -> None:
        """Work on a candidate's radius, but only while it may yet be the largest."""
        if self.better is not None:
            return
        best, ledger = self.best, candidate.ledger
        aim = Aim(enough=None if candidate is best else best.ledger.lower)
        for rival in self.rivals:
            if not aim.is_met(ledger):
                meet(candidate.question, ledger, rival)
        if not aim.is_met(ledger):
            candidate.route.advance(steps, aim)
        if ledger.winner is not None:
            self.better = ledger.winner
            return
        if ledger.loss is not None and ledger.loss.witness.rival is not None:
            self.remember(ledger.loss.witness.rival)
        self._report()

    def judge_open(self, steps: int) -> None:
        """Go on with the most promising candidates whose radius is still open."""
        best = self.best
        hopeful = [c for c in self.candidates if c is not best and c.ledger.upper > self.lower]
        hopeful.sort(key=lambda each: each.ledger.upper, reverse=True)
        for each in [best, *hopeful[:_CANDIDATES_PER_ROUND]]:
            if each.ledger.lower != each.ledger.upper:
                self.judge(each, steps)

    def prefers(self, balance: Balance, clock: Clock) -> bool:
        """Make a feasible balance within the cap the best, if it is soon proved as stable."""
        question = Question.of(self.finder, self.ball, balance, self.tolerance, clock.muted())
        candidate = Candidate(question, open_ledger(question, self.floor, self._inside))
        ledger, lower, upper = candidate.ledger, self.best.ledger.lower, self.upper
        if question.objective < self._best_objective:
            return False
        for rival in self.rivals:
            meet(question, ledger, rival)
        for steps in rounds(_MOST_STEPS_TO_PREFER, GLANCE_STEPS):
            if ledger.winner is not None or ledger.upper < (lower or 0):
                return False
            is_as_stable = lower is None or (ledger.lower is not None and ledger.lower >= lower)
            if is_as_stable and ledger.upper <= upper:
                self.candidates.insert(0, candidate)
                return True
            candidate.route.advance(steps)
        return False

    def remember(self, rival: Balance) -> None:
        """Put a rival first among those tried on new candidates."""
        others = (other for other in self.rivals if other != rival)
        self.rivals = [rival, *others][:_RIVALS_TRIED_FIRST]
        is_full = len(self.pool) * len(self.ball.centre) > _MOST_POOLED_TASKS
        if not is_full and rival not in self._pooled:
            self._pooled.add(rival)
            self.pool.append(rival)

    def _report(self) -> None:
        self.clock.report("largest radius", self.best.ledger.lower, self.upper)

    def _forget_losers(self) -> None:
        if self.candidates and self.best.ledger.lower is not None:
            best, lower = self.best, self.lower
            self.candidates = [c for c in self.candidates if c is best or c.ledger.upper > lower]
            kept = set(map(id, self.candidates))
            self._known = {key: c for key, c in self._known.items() if id(c) in kept}
