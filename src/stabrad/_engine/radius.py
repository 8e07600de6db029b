"""`radius`: chooses the balance to study, has a route prove its bounds, and states the result."""

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

import attrs

from stabrad._engine.break_even.limits import open_ledger, overload_at
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.ledger import Ledger
from stabrad._engine.methods import Methods
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle, bind
from stabrad._engine.query import RadiusQuery
from stabrad._hooks.admissible import Admissible
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfTime
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, Number
from stabrad._model.options import Options
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._results.results import RadiusResult, Witness
from stabrad._tuning import Rounds, TimeShares

_GAP_UNPROVED = "The rival is not proved optimal, so the gap may be larger."
UNPROVED = "The balance is the best found, and is not proved optimal."


def radius(
    instance: Instance,
    problem: str,
    balance: BalanceLike | None = None,
    tolerance: Number = 0,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    crews: Iterable[Number] | None = None,
    gamma: Number | None = None,
    inside: bool = False,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> RadiusResult:
    """Find how far the manual tasks' times can drift before a balance is lost.

    Parameters
    ----------
    instance
        The line, or the jobs.
    problem
        The name of an installed plugin; ``stabrad plugins`` lists them.
    balance
        The tasks of each station. By default the instance's own, or else an optimal one.
    tolerance
        A rival must be better by more than this. ``"2%"`` is a share of the balance's objective,
        without its sign.
    relative
        Measure each task's drift as a share of its time.
    time_limit
        Seconds after which proved bounds are returned.
    crews
        On a line with crews, the number of people at each station of the balance.
    gamma
        At most this many tasks drift in full at once, or more of them in part: the moves, each
        divided by its weight, add up to at most gamma times the drift. It is at least 1, which
        gives the l1 ball. By default all tasks may drift at once.
    inside
        Keep the whole ball within the non-negative times, as Sotskov and Dolgui (2001) do.
    admissible
        A list of balances, or a function that accepts some. Only those compete.
    gap
        Stop once the bounds differ by no more than this. ``"1%"`` is a share of the upper one.
    threads
        How many the search may run. They change no exact answer, and no balance.
    progress
        Called with a `Progress` whenever the bounds move.

    Raises
    ------
    InputError
        If the problem cannot take the instance, or the balance is none of its balances.
    Interrupted
        On Ctrl-C, with the result so far.
    """
    clock = Clock(time_limit, progress, gap, threads)
    oracle = bind(instance, problem, balance, admissible, clock, gamma, crews)
    radius_search = RadiusSearch(oracle, Options.read(tolerance, relative, inside), clock)
    return conclude(radius_search.work, radius_search.answer)


class RadiusSearch:
    """The state of one call of `radius`. `answer` is true at every moment of `work`.

    Attributes
    ----------
    route
        The class that proves the bounds.
    case
        The question about the balance under study and its ledger, once there is one.
    """

    def __init__(
        self,
        oracle: DecisionOracle,
        options: Options,
        clock: Clock,
        ball: DriftBall | None = None,
        share_for_solving: float | None = None,
        floor: Drift = -math.inf,
    ) -> None:
        self._oracle, self._options, self._clock = oracle, options, clock
        problem, self.route = oracle.problem, Methods(oracle).route
        self._ball = ball or oracle.ball(options.relative)
        self._given = problem.instance.balance
        if self._given is not None:
            problem.check(self._given)
        solving = (
            clock
            if self._given is not None
            else clock.share(share_for_solving or TimeShares.optimum_for_radius)
        )
        self._optimum = Optimum(oracle, self._ball.centre, solving, floor=floor)
        self.case: tuple[RadiusQuery, Ledger] | None = None

    def work(self) -> None:
        """Close the bounds, or raise `OutOfTime`."""
        optimum = self._optimum
        if self.route.is_stepwise:
            self._oracle.problem.spot_check(self._clock.with_grace().check)
        if self._given is None:
            with suppress(OutOfTime):
                optimum.close()
            optimum.explain(self._clock)
            # A balance that was not proved optimal in time may yet be beaten.
            while optimum.balance is not None and self._is_beaten(optimum.balance):
                pass
        elif self._is_beaten(self._given):
            optimum.close(Rounds.steps_for_the_gap)

    def answer(self) -> RadiusResult:
        """Return what is proved so far."""
        optimum = self._optimum
        if self.case is not None and (winner := self.case[1].winner) is not None:
            optimum.keep(winner)
        balance = optimum.balance if self._given is None else self._given
        blank = blank_result(self._oracle, self._options, balance, optimum.notes)
        if balance is None:
            return attrs.evolve(blank, status=optimum.status)
        is_open = self.case is not None and self.case[0].balance == balance
        query, ledger = self.case if self.case and is_open else self._open(balance)
        if query.is_broken:
            witness = overload_at(query, Fraction(0))
            return attrs.evolve(blank, status="infeasible", witness=witness)
        if self._given is not None and optimum.value is not None:
            return attrs.evolve(
                blank,
                status="not_optimal",
                witness=Witness(cause="rival", times=self._ball.centre, rival=optimum.balance),
                gap=query.objective - optimum.value,
                notes=blank.notes + (_GAP_UNPROVED,) * (optimum.status != "exact"),
            )
        is_unproved = self._given is None and ledger.floor < query.objective
        notes = (UNPROVED,) * is_unproved + self._clock.gap.notes(ledger.lower, ledger.upper)
        return with_bounds(blank, ledger, ledger.upper, not is_unproved, notes)

    def _is_beaten(self, balance: Balance) -> bool:
        """Find the radius of a balance, unless a rival beats it; keep that one."""
        self.case = query, ledger = self._open(balance)
        if not query.is_broken:
            ledger.report()
            self.route.settle([self.route(query, ledger)])
        if ledger.winner is not None:
            self._optimum.offer(ledger.winner)
        return ledger.winner is not None

    def _open(self, balance: Balance) -> tuple[RadiusQuery, Ledger]:
        objective = self._oracle.problem.value(balance, self._ball.centre)
        tolerance = self._options.tolerance.of(objective)
        query = RadiusQuery.of(self._oracle, self._ball, balance, tolerance, self._clock)
        return query, open_ledger(query, self._optimum.lower, self._options.inside)


def blank_result(
    oracle: DecisionOracle, options: Options, balance: Balance | None, notes: tuple[str, ...] = ()
) -> RadiusResult:
    """Return the result about a balance of which nothing is proved."""
    problem = oracle.problem
    objective = None if balance is None else problem.value(balance, problem.times)
    return RadiusResult(
        **oracle.settings(options.relative, notes),
        status="bounded",
        radius=None,
        lower=None,
        upper=None,
        ball=problem.declared.ball,
        tolerance=options.tolerance.of(objective or Fraction(0)),
        relative=options.relative,
        inside=options.inside,
        objective=objective,
        balance=balance,
        witness=None,
        gap=None,
        parts=None,
        route=Methods(oracle).route_name,
    )


def with_bounds(
    blank: RadiusResult, ledger: Ledger, upper: Drift, may_be_exact: bool, notes: tuple[str, ...]
) -> RadiusResult:
    """Return a result with a ledger's lower bound and witness. Only here is a radius exact."""
    is_exact = may_be_exact and ledger.lower == upper
    return attrs.evolve(
        blank,
        status="exact" if is_exact else "bounded",
        radius=upper if is_exact else None,
        lower=ledger.lower,
        upper=upper,
        witness=ledger.loss.witness if ledger.loss else None,
        parts=ledger.parts(),
        notes=blank.notes + notes,
    )
