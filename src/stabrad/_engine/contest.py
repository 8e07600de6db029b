"""One balance against its rivals: what is proved so far about its radius."""

import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import cast

import attrs

from stabrad._engine.clock import Clock
from stabrad._engine.conditions import Condition, difference, first_crossing
from stabrad._engine.gap import NO_GAP
from stabrad._engine.programs import solve_programs
from stabrad._hooks.problem import Problem
from stabrad._model.affine import Affine, excess, scaled_value
from stabrad._model.ball import DriftBall
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._results.results import Parts, Witness

_ZERO = Affine()
_PART_OF_CAUSE = {"overload": "feasibility", "rival": "optimality", "boundary": "boundary"}


class Beaten(Exception):
    """A rival wins at the nominal times, so there is no radius to find."""

    def __init__(self, rival: Balance) -> None:
        super().__init__(rival)
        self.rival = rival


@attrs.frozen
class Loss:
    """A drift beyond which the balance is lost, and the proof."""

    drift: Fraction
    witness: Witness


class Contest:
    """The bounds on the radius of a balance. A route tightens them.

    Attributes
    ----------
    nominal
        Each of the balance's terms, with its value at the nominal times.
    floor
        A proved lower bound on the optimum at the nominal times.
    cleared
        No rival wins at a drift below this, provided that none wins at the nominal times.
    ceiling
        An upper bound known from elsewhere, which has no witness here.
    enough
        An upper bound this low is all that the caller wants to know.
    gap
        Bounds this close are all that it wants to know.
    """

    def __init__(
        self, problem: Problem, ball: DriftBall, balance: Balance, tolerance: Fraction, clock: Clock
    ) -> None:
        self.problem, self.balance = problem, balance
        self.tolerance, self.clock = tolerance, clock
        self.nominal = {term: term.at(ball.centre) for term in problem.terms(balance)}
        self.terms = list(self.nominal)
        self.limits = problem.limits(balance)
        self.is_broken = problem.broken_limit(balance, ball.centre) is not None
        self.objective = problem.value(balance, ball.centre)
        self.target = self.objective - tolerance
        self.floor = Fraction(0)
        self._solver = partial(solve_programs, check=clock.check)
        self._start(ball)

    def _start(self, ball: DriftBall) -> None:
        self.ball = ball
        self.cleared: Drift = Fraction(0)
        self.ceiling: Drift = math.inf
        self.enough: Drift | None = None
        self.gap = NO_GAP
        self.loss: Loss | None = None
        self._overload: Drift = math.inf
        self._speed: Fraction | None = None

    def in_ball(self, ball: DriftBall) -> "Contest":
        """Return a new contest of the same balance, in another ball about the same times."""
        contest = copy.copy(self)
        contest._start(ball)
        return contest

    @property
    def is_optimal(self) -> bool:
        """Whether the balance is proved within the tolerance of the optimum."""
        return self.floor >= self.target

    @property
    def lower(self) -> Drift | None:
        """The proved lower bound on the radius."""
        return min(self.cleared, self.upper) if self.is_optimal else None

    @property
    def upper(self) -> Drift:
        """The proved upper bound on the radius."""
        if self.loss is None:
            return self.ceiling
        return self.loss.drift if self.ceiling is math.inf else min(self.loss.drift, self.ceiling)

    @property
    def is_hopeless(self) -> bool:
        """Whether the upper bound is down to `enough`."""
        return self.enough is not None and self.upper <= self.enough

    @property
    def is_settled(self) -> bool:
        """Whether there is nothing left to find out."""
        return self.gap.is_met(self.lower, self.upper) or self.is_hopeless

    def report(self) -> None:
        """Pass the bounds on to the caller's listener."""
        if self.clock.is_heard:
            self.clock.report("radius", self.lower, self.upper)

    def meet_limits(self) -> None:
        """Find the drift at which the balance itself becomes infeasible."""
        if self.limits:
            limit = self._weakest_limit()
            overload = Condition(limit.coefficients, -limit.at(self.ball.centre), strictly=True)
            if crossing := first_crossing(self.ball, [overload], math.inf, self._solver):
                station = station_of(limit, self.balance)
                witness = Witness(cause="overload", times=crossing.times, station=station)
                self._overload = crossing.drift
                self.loss = Loss(crossing.drift, witness)

    def overload_at(self, drift: Fraction) -> Witness:
        """Show the first limit to break, at a drift beyond that at which it does."""
        limit = self._weakest_limit()
        raised = {task for task, factor in limit.coefficients.items() if factor > 0}
        times = self.ball.corner(
            Fraction(0) if self.is_broken else drift, raised, limit.coefficients
        )
        return Witness(cause="overload", times=times, station=station_of(limit, self.balance))

    def meet_boundary(self) -> None:
        """Cap the radius where the ball would leave the non-negative times."""
        boundary = self.ball.boundary()
        if boundary is not None and boundary[0] < self.upper:
            drift, task = boundary
            times = self.ball.corner(drift, raised=(), lowered=[task])
            self.loss = Loss(drift, Witness(cause="boundary", times=times, task=task))

    def meet(self, rival: Balance, terms: Iterable[Affine]) -> None:
        """Lower the upper bound to where a rival first beats one of the given terms."""
        centre = self.ball.centre
        # The term that is largest now is the likeliest to rule the rival out.
        its_terms = sorted(self.problem.terms(rival), key=lambda term: -scaled_value(term, centre))
        value, largest = its_terms[0].at(centre), its_terms[0]
        if value >= self.target and not self._can_catch_up(value - self.target, largest):
            return
        its_limits = self.problem.limits(rival)
        if value < self.target and self.problem.broken_limit(rival, centre) is None:
            raise Beaten(self.problem.adopt(rival))
        for term in terms:
            conditions = self.conditions(term, its_terms, its_limits, self.tolerance)
            if crossing := first_crossing(self.ball, conditions, self.upper, self._solver):
                witness = Witness(
                    cause="rival",
                    times=crossing.times,
                    rival=self.problem.adopt(rival),
                    station=station_of(term, self.balance),
                    edge=crossing.edge,
                )
                if crossing.drift < self.cleared:
                    raise self.problem.fault("its search missed a balance that it found later")
                self.loss = Loss(crossing.drift, witness)
                self.report()
                self.clock.check()

    def conditions(
        self,
        term: Affine,
        its_terms: Sequence[Affine],
        its_limits: Sequence[Affine],
        margin: Fraction,
    ) -> Iterator[Condition]:
        """Yield what must hold for a rival to be feasible and beat a term by more than a margin."""
        centre = self.ball.centre
        lead = self.nominal[term] - margin
        for other in its_terms:
            yield Condition(difference(term, other), excess(other, centre, lead), strictly=True)
        for limit in its_limits:
            yield Condition(difference(_ZERO, limit), limit.at(centre), strictly=False)

    def parts(self) -> Parts | None:
        """Return the drifts at which feasibility and optimality end, if the problem has limits."""
        if self.problem.limit_shape == "none":
            return None
        loss = self.loss
        cause = loss.witness.cause if loss else ""
        upper = loss.drift if loss and cause == "rival" else math.inf
        lower = min(self.cleared, upper) if self.is_optimal else None
        return Parts(
            feasibility=self._overload,
            optimality=upper if lower == upper else None,
            optimality_lower=lower,
            optimality_upper=upper,
            binds=_PART_OF_CAUSE.get(cause) if self.lower == self.upper else None,
        )

    def _weakest_limit(self) -> Affine:
        """Return the limit that breaks first; of several, the one with the least slack."""
        ball, centre = self.ball, self.ball.centre
        slacks = [-scaled_value(limit, centre) for limit in self.limits]
        tightest_first = sorted(range(len(slacks)), key=slacks.__getitem__)
        weakest, least = self.limits[tightest_first[0]], cast("Drift", math.inf)
        for number in tightest_first:
            limit, slack = self.limits[number], slacks[number]
            if not isinstance(least, float):
                reach = ball.scaled_speed(limit.coefficients) * least.numerator * centre.scale
                if reach <= slack * least.denominator * ball.scale:
                    continue
            amount = Fraction(slack, centre.scale)
            if (drift := ball.drift_to_gain(amount, limit.coefficients, strictly=True)) < least:
                weakest, least = limit, drift
        return weakest

    def _can_catch_up(self, deficit: Fraction, largest: Affine) -> bool:
        """Bound a rival's break-even by how fast two objectives can close, as Lemma 3 does."""
        if self._speed is None:
            self._speed = max(self.ball.speed(term.coefficients) for term in self.terms)
        speed = self._speed + self.ball.speed(largest.coefficients)
        return speed > 0 and deficit / speed < self.upper


def station_of(function: Affine, balance: Balance) -> int | None:
    """Return the number of the station whose tasks are those that a function counts."""
    tasks = function.coefficients.keys()
    for number, station in enumerate(balance, 1):
        if station and len(station) == len(tasks) and tasks == set(station):
            return number
    return None
