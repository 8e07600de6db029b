"""The candidate pool: the balances tried so far, and their bounds on the largest radius.

The lower bound is the best proved radius of a candidate, which is the incumbent. The upper bound
also covers every balance that has not been tried.
"""

import math
from fractions import Fraction
from functools import cached_property

from stabrad._engine.bracket import rounds
from stabrad._engine.break_even.limits import open_ledger
from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.clock import Clock
from stabrad._engine.ledger import Ledger, StoppingRule
from stabrad._engine.methods import Methods
from stabrad._engine.oracle import DecisionOracle
from stabrad._engine.query import RadiusQuery
from stabrad._engine.routes.base import Route
from stabrad._model.balances import aligned
from stabrad._model.ball import DriftBall
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._tuning import MostStable, Rounds


class Candidate:
    """A balance within the tolerance of the optimum, with what is proved of its radius."""

    def __init__(self, query: RadiusQuery, ledger: Ledger) -> None:
        self.query, self.ledger, self.balance = query, ledger, query.balance

    @cached_property
    def route(self) -> Route:
        """The work on its radius, which goes on where it stopped."""
        return Methods(self.query.oracle).route(self.query, self.ledger)


class CandidatePool:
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
        A balance that beats the one taken for the optimum. With one, the pool is void.
    """

    def __init__(
        self,
        oracle: DecisionOracle,
        ball: DriftBall,
        optimum: tuple[Drift, Fraction],
        tolerance: Fraction,
        inside: bool,
        clock: Clock,
    ) -> None:
        self.oracle, self.problem, self.ball = oracle, oracle.problem, ball
        self.tolerance, self.clock = tolerance, clock
        self.floor, self._best_objective = optimum
        self.cap = self._best_objective + tolerance
        self.inside = inside
        boundary = ball.boundary() if inside else None
        self._ceiling: Drift = boundary[0] if boundary else math.inf
        self.candidates: list[Candidate] = []
        self.rivals: list[Balance] = []
        self.all_rivals: list[Balance] = []
        self._stored: set[Balance] = set()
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
        """Whether the pool is void, or its best is the most stable as far as the gap demands."""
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
        query = RadiusQuery.of(self.oracle, self.ball, balance, self.tolerance, self.clock.muted())
        if query.objective < self._best_objective:
            self.better = balance
        candidate = Candidate(query, open_ledger(query, self.floor, self.inside))
        self._forget_losers()
        self._known[key] = candidate
        self.candidates.append(candidate)
        return candidate

    def judge(self, candidate: Candidate, steps: int) -> None:
        """Work on a candidate's radius, but only while it may yet be the largest."""
        if self.better is not None:
            return
        best, ledger = self.best, candidate.ledger
        least = self.problem.least_value(self.ball.centre)
        if candidate.query.target <= least and self.problem.term_shape == "constant":
            # No objective is less, and drift changes none, so no rival can ever win.
            ledger.no_rival_below(ledger.upper)
        stop = StoppingRule(enough=None if candidate is best else best.ledger.lower)
        for rival in self.rivals:
            if not stop.is_met(ledger):
                record_break_even(candidate.query, ledger, rival, candidate.query.nominal)
        if not stop.is_met(ledger):
            candidate.route.advance(steps, stop)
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
        for each in [best, *hopeful[: MostStable.candidates_per_round]]:
            if each.ledger.lower != each.ledger.upper:
                self.judge(each, steps)

    def judge_until_closed(self) -> None:
        """Go on with the candidates, round by round, until the bounds meet."""
        for steps in rounds():
            if self.is_closed:
                return
            self.judge_open(steps)

    def prefers(self, balance: Balance, clock: Clock) -> bool:
        """Make a feasible balance within the cap the best, if it is soon proved as stable."""
        query = RadiusQuery.of(self.oracle, self.ball, balance, self.tolerance, clock.muted())
        candidate = Candidate(query, open_ledger(query, self.floor, self.inside))
        ledger, lower, upper = candidate.ledger, self.best.ledger.lower, self.upper
        if query.objective < self._best_objective:
            return False
        for rival in self.rivals:
            record_break_even(query, ledger, rival, query.nominal)
        for steps in rounds(MostStable.steps_to_prefer, Rounds.glance_steps):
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
        self.rivals = [rival, *others][: MostStable.rivals_tried_first]
        is_full = len(self.all_rivals) * len(self.ball.centre) > MostStable.most_stored_tasks
        if not is_full and rival not in self._stored:
            self._stored.add(rival)
            self.all_rivals.append(rival)

    def _report(self) -> None:
        self.clock.report("largest radius", self.best.ledger.lower, self.upper)

    def _forget_losers(self) -> None:
        if self.candidates and self.best.ledger.lower is not None:
            best, lower = self.best, self.lower
            self.candidates = [c for c in self.candidates if c is best or c.ledger.upper > lower]
            kept = set(map(id, self.candidates))
            self._known = {key: c for key, c in self._known.items() if id(c) in kept}
