"""The stability radius: picks the balance and the route, and states the result."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.contest import Beaten, Contest, station_of
from stabrad._engine.enumeration_route import meet_every_rival
from stabrad._engine.optimum import Optimum
from stabrad._engine.ray_route import follow_rays
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfTime
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Number
from stabrad._model.options import Options
from stabrad._model.results import RadiusResult, Witness
from stabrad._model.tasks import Balance, BalanceLike

# Where the balance must be found first, the rest of the time is kept for its radius.
_SHARE_FOR_SOLVING = 0.85

# A beaten balance has its answer. About a second more goes into finding how large the gap is.
_STEPS_FOR_THE_GAP = 32_000_000


def radius(
    instance: Instance,
    problem: str,
    balance: BalanceLike | None = None,
    tolerance: Number = 0,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    inside: bool = False,
    admissible: Admissible | None = None,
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
        A rival must be better by more than this. ``"2%"`` is a share of the balance's objective.
    relative
        Measure each task's drift as a share of its time.
    time_limit
        Seconds after which proved bounds are returned.
    inside
        Keep the whole ball within the non-negative times, as Sotskov and Dolgui (2001) do.
    admissible
        A list of balances, or a function that accepts some. Only those compete.
    progress
        Called with a `Progress` whenever the bounds move.

    Raises
    ------
    InputError
        If the problem cannot take the instance, or the balance is none of its balances.
    Interrupted
        On Ctrl-C, with the result so far.
    """
    clock = Clock(time_limit, progress)
    bound = Problem(with_balance(instance, balance), problem, admissible)
    inquiry = Inquiry(bound, Options.read(tolerance, relative, inside), clock)
    return conclude(inquiry.work, inquiry.answer)


def route_of(problem: Problem) -> str:
    """Name the route that a problem's declarations allow."""
    if not problem.has_rays:
        return "general"
    return "ray" if problem.has_search else "enumeration"


class Inquiry:
    """One radius under way. `answer` is true at every moment of `work`."""

    def __init__(self, problem: Problem, options: Options, clock: Clock) -> None:
        self._problem, self._options, self._clock = problem, options, clock
        self._ball = DriftBall(problem.instance, options.relative)
        self._given = problem.instance.balance
        if self._given is not None:
            problem.check(self._given)
        if route_of(problem) == "ray":
            problem.spot_check()
        solving = clock if self._given is not None else clock.share(_SHARE_FOR_SOLVING)
        self._optimum = Optimum(problem, self._ball.centre, solving)
        self._contest: Contest | None = None

    def work(self) -> None:
        """Close the bounds, or raise `OutOfTime`."""
        if self._given is None:
            with suppress(OutOfTime):
                self._optimum.close()
            # A balance that was not proved optimal in time may yet be beaten.
            while self._optimum.balance is not None and not self._holds(self._optimum.balance):
                pass
        else:
            feasible = self._problem.broken_limit(self._given, self._ball.centre) is None
            if feasible and not self._holds(self._given):
                self._optimum.close(_STEPS_FOR_THE_GAP)

    def _holds(self, balance: Balance) -> bool:
        """Find the radius of a balance, or return False and keep the rival that beats it."""
        contest = self._open_contest(balance)
        self._contest = contest
        contest.report()
        try:
            (follow_rays if route_of(self._problem) == "ray" else meet_every_rival)(contest)
        except Beaten as beaten:
            self._optimum.offer(beaten.rival)
            return False
        return True

    def _open_contest(self, balance: Balance) -> Contest:
        tolerance = self._options.tolerance.of(self._problem.value(balance, self._ball.centre))
        contest = Contest(self._problem, self._ball, balance, tolerance, self._clock)
        contest.floor = Fraction(self._optimum.lower)
        contest.meet_limits()
        if self._options.inside:
            contest.meet_boundary()
        return contest

    def answer(self) -> RadiusResult:
        """Return what is proved so far."""
        problem, centre = self._problem, self._ball.centre
        balance = self._optimum.balance if self._given is None else self._given
        objective = None if balance is None else problem.value(balance, centre)
        fields: dict[str, Any] = {
            **problem.settings(),
            **dict.fromkeys(("radius", "lower", "upper", "witness", "gap", "parts")),
            "ball": problem.ball,
            "tolerance": self._options.tolerance.of(objective or Fraction(0)),
            "relative": self._options.relative,
            "inside": self._options.inside,
            "objective": objective,
            "balance": balance,
            "route": route_of(problem),
        }
        if balance is None:
            fields["status"] = self._optimum.status
        elif (limit := problem.broken_limit(balance, centre)) is not None:
            witness = Witness(cause="overload", times=centre, station=station_of(limit, balance))
            fields.update(status="infeasible", witness=witness)
        elif self._given is not None and self._optimum.value is not None:
            witness = Witness(cause="rival", times=centre, rival=self._optimum.balance)
            fields.update(status="not_optimal", witness=witness)
            fields["gap"] = fields["objective"] - self._optimum.value
            if self._optimum.status != "exact":
                fields["notes"] += ("The rival is not proved optimal, so the gap may be larger.",)
        else:
            self._add_bounds(fields, balance)
        return RadiusResult(**fields)

    def _add_bounds(self, fields: dict[str, Any], balance: Balance) -> None:
        contest = self._contest
        if contest is None or contest.balance != balance:
            contest = self._open_contest(balance)
        fields.update(
            status="bounded", lower=contest.lower, upper=contest.upper, parts=contest.parts()
        )
        fields["witness"] = contest.loss.witness if contest.loss else None
        if self._given is None and contest.floor < contest.objective:
            fields["notes"] += ("The balance is the best found, and is not proved optimal.",)
        elif contest.lower == contest.upper:
            fields.update(status="exact", radius=contest.upper)
