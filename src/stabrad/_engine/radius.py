"""The stability radius: picks the balance and the route, and states the result."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.contest import Beaten, Contest
from stabrad._engine.optimum import Optimum
from stabrad._engine.routes import route_of, settle
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfTime
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Number
from stabrad._model.options import Options
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._results.results import RadiusResult, Witness

UNPROVED = "The balance is the best found, and is not proved optimal."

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
        A rival must be better by more than this. ``"2%"`` is a share of the balance's objective.
    relative
        Measure each task's drift as a share of its time.
    time_limit
        Seconds after which proved bounds are returned.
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
    bound = Problem(with_balance(instance, balance), problem, admissible)
    inquiry = Inquiry(bound, Options.read(tolerance, relative, inside), clock)
    return conclude(inquiry.work, inquiry.answer)


class Inquiry:
    """One radius under way. `answer` is true at every moment of `work`."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        clock: Clock,
        ball: DriftBall | None = None,
        share_for_solving: float = _SHARE_FOR_SOLVING,
    ) -> None:
        self._problem, self._options, self._clock = problem, options, clock
        self._ball = ball or DriftBall(problem.instance, options.relative)
        self._given = problem.instance.balance
        if self._given is not None:
            problem.check(self._given)
        if route_of(problem) == "ray":
            problem.spot_check()
        solving = clock if self._given is not None else clock.share(share_for_solving)
        self.optimum = Optimum(problem, self._ball.centre, solving)
        self.contest: Contest | None = None

    def work(self) -> None:
        """Close the bounds, or raise `OutOfTime`."""
        if self._given is None:
            with suppress(OutOfTime):
                self.optimum.close()
            # A balance that was not proved optimal in time may yet be beaten.
            while self.optimum.balance is not None and self._is_beaten(self.optimum.balance):
                pass
        elif self._is_beaten(self._given):
            self.optimum.close(_STEPS_FOR_THE_GAP)

    def answer(self) -> RadiusResult:
        """Return what is proved so far."""
        balance = self.optimum.balance if self._given is None else self._given
        fields = empty_fields(self._problem, self._options, balance)
        if balance is None:
            return RadiusResult(**fields, status=self.optimum.status)
        contest = self.contest
        if contest is None or contest.balance != balance:
            contest = self._open_contest(balance)
        if contest.is_broken:
            fields.update(status="infeasible", witness=contest.overload_at(Fraction(0)))
        elif self._given is not None and self.optimum.value is not None:
            witness = Witness(cause="rival", times=self._ball.centre, rival=self.optimum.balance)
            gap = contest.objective - self.optimum.value
            fields.update(status="not_optimal", witness=witness, gap=gap)
            if self.optimum.status != "exact":
                fields["notes"] += ("The rival is not proved optimal, so the gap may be larger.",)
        else:
            fields |= contest_fields(contest)
            if self._given is None and contest.floor < contest.objective:
                fields["notes"] += (UNPROVED,)
            elif contest.lower == contest.upper:
                fields.update(status="exact", radius=contest.upper)
            fields["notes"] += self._clock.gap.notes(contest.lower, contest.upper)
        return RadiusResult(**fields)

    def _is_beaten(self, balance: Balance) -> bool:
        """Find the radius of a balance, unless a rival beats it; keep that one."""
        self.contest = contest = self._open_contest(balance)
        try:
            if not contest.is_broken:
                contest.report()
                settle([contest])
        except Beaten as beaten:
            self.optimum.offer(beaten.rival)
            return True
        return False

    def _open_contest(self, balance: Balance) -> Contest:
        tolerance = self._options.tolerance.of(self._problem.value(balance, self._ball.centre))
        contest = Contest(self._problem, self._ball, balance, tolerance, self._clock)
        contest.floor = Fraction(self.optimum.lower)
        contest.meet_limits()
        if self._options.inside:
            contest.meet_boundary()
        return contest


def empty_fields(problem: Problem, options: Options, balance: Balance | None) -> dict[str, Any]:
    """Return the fields of a `RadiusResult`, but for its status, before anything is proved."""
    objective = None if balance is None else problem.value(balance, problem.instance.times)
    return {
        **problem.settings(options.relative),
        **dict.fromkeys(("radius", "lower", "upper", "witness", "gap", "parts")),
        "ball": problem.ball,
        "tolerance": options.tolerance.of(objective or Fraction(0)),
        "relative": options.relative,
        "inside": options.inside,
        "objective": objective,
        "balance": balance,
        "route": route_of(problem),
    }


def contest_fields(contest: Contest) -> dict[str, Any]:
    """Return the fields that state a contest's bounds, as not yet exact."""
    return {
        "status": "bounded",
        "lower": contest.lower,
        "upper": contest.upper,
        "witness": contest.loss.witness if contest.loss else None,
        "parts": contest.parts(),
    }
