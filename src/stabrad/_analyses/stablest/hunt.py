"""`most_stable`: finds the optimum, then the candidate of largest radius."""

from contextlib import suppress
from fractions import Fraction

import attrs

from stabrad._analyses.stablest.by_packing import ByPacking
from stabrad._analyses.stablest.by_stations import ByStations, searches_stations
from stabrad._analyses.stablest.field import Field, Outdone
from stabrad._engine.bracket import FIRST_STEPS, rounds
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.enumeration_route import promising_first
from stabrad._engine.optimum import Optimum
from stabrad._engine.radius import Inquiry, contest_fields, empty_fields
from stabrad._engine.routes import route_of
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfTime
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Drift, Number
from stabrad._model.options import Amount, Options
from stabrad._model.tasks import Balance, BalanceLike, Task
from stabrad._results.results import RadiusResult

_SHARE_FOR_SOLVING = 0.5
_SHARE_FOR_OWN = 0.25
_UNPROVED = "The optimum is not proved, so the tolerance starts from the best objective found."


@attrs.frozen(kw_only=True)
class StablestResult(RadiusResult):
    """The most stable balance found. `lower` is its proved radius, and `upper` bounds all others'.

    Attributes
    ----------
    balance_upper
        The upper bound on this balance's own radius, which the witness proves.
    own
        The radius of the user's balance at the same tolerance, if one was given.
    moves
        Each task that is not where the user has it, with its old and its new station.
    """

    balance_upper: Drift | None
    own: RadiusResult | None = attrs.field(repr=False)
    moves: tuple[tuple[Task, int, int], ...] | None = attrs.field(repr=False)


def most_stable(
    instance: Instance,
    problem: str,
    tolerance: Number = 0,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    balance: BalanceLike | None = None,
    inside: bool = False,
    admissible: Admissible | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> StablestResult:
    """Find the balance of largest radius among those within the tolerance of the optimum.

    A percentage `tolerance` is a share of the optimum. `balance`, by default the instance's, is
    the user's own, and is studied beside it. The other arguments are those of `radius`. Give a
    time limit on all but small lines: a proof can take far longer than a good answer.
    """
    clock = Clock(time_limit, progress, gap, threads)
    bound = Problem(with_balance(instance, balance), problem, admissible)
    hunt = _Hunt(bound, Options.read(tolerance, relative, inside), clock)
    return conclude(hunt.work, hunt.answer)


class _Hunt:
    def __init__(self, problem: Problem, options: Options, clock: Clock) -> None:
        self._problem, self._options, self._clock = problem, options, clock
        self._ball = DriftBall(problem.instance, options.relative)
        if problem.instance.balance is not None:
            problem.check(problem.instance.balance)
        self._optimum = Optimum(problem, self._ball.centre, clock.share(_SHARE_FOR_SOLVING))
        self._state: tuple[Field, Inquiry | None] | None = None

    def work(self) -> None:
        own = self._problem.instance.balance
        with suppress(OutOfTime):
            self._optimum.close()
        if own and self._is_feasible(own):
            self._optimum.offer(own)
        while self._optimum.balance is not None:
            try:
                self._search(*self._start())
                return
            except Outdone as outdone:
                self._state = None
                self._optimum.offer(outdone.balance)

    def _is_feasible(self, balance: Balance) -> bool:
        problem = self._problem
        return problem.admits(balance) and problem.broken_limit(balance, self._ball.centre) is None

    def _start(self) -> tuple[Field, Inquiry | None]:
        problem, options, optimum = self._problem, self._options, self._optimum
        assert optimum.balance is not None and optimum.value is not None  # noqa: PT018
        tolerance = options.tolerance.of(optimum.value)
        bounds = optimum.lower, optimum.value
        field = Field(problem, self._ball, bounds, tolerance, options.inside, self._clock)
        inquiry = None
        if (own := problem.instance.balance) is not None:
            fixed = attrs.evolve(options, tolerance=Amount(tolerance, is_share=False))
            inquiry = Inquiry(problem, fixed, self._clock.share(_SHARE_FOR_OWN, "your"))
            inquiry.optimum.lower = optimum.lower
            # It goes first, so that no task is moved for an equal radius.
            if self._is_feasible(own) and problem.value(own, self._ball.centre) <= field.cap:
                field.enter(own)
        field.enter(optimum.balance)
        self._state = field, inquiry
        return self._state

    def _search(self, field: Field, inquiry: Inquiry | None) -> None:
        if inquiry is not None:
            with suppress(OutOfTime):
                inquiry.work()
            first, studied = field.contests[0], inquiry.contest
            if studied is not None and studied.is_optimal and studied.balance == first.balance:
                first.floor, first.cleared, first.loss = (
                    studied.floor,
                    studied.cleared,
                    studied.loss,
                )
        if route_of(self._problem) != "ray":
            self._enumerate(field)
        elif not self._ball.weight_units:
            for steps in rounds():
                field.judge_open(steps)
                if field.is_closed:
                    return
        else:
            is_packing = self._problem.term_shape == "constant"
            if not is_packing and not searches_stations(field):
                self._enumerate(field)
            (ByPacking if is_packing else ByStations)(field).run()

    def _enumerate(self, field: Field) -> None:
        problem, centre = self._problem, self._ball.centre
        field.judge_open(FIRST_STEPS)
        if route_of(problem) == "ray":
            ByStations(field).prepare(FIRST_STEPS)
        for balance in promising_first(problem, field.best.balance, self._clock):
            if field.is_closed:
                return
            if problem.value(balance, centre) <= field.cap and self._is_feasible(balance):
                field.judge(field.enter(problem.adopt(balance)), FIRST_STEPS)
        field.ceiling = Fraction(0)
        field.report()

    def answer(self) -> StablestResult:
        problem, optimum = self._problem, self._optimum
        if optimum.balance is None:
            fields = empty_fields(problem, self._options, None)
            fields["status"] = optimum.status
            return StablestResult(**fields, balance_upper=None, own=None, moves=None)
        field, inquiry = self._state or self._start()
        best, own = field.best, problem.instance.balance
        fields = empty_fields(problem, self._options, best.balance) | contest_fields(best)
        fields.update(tolerance=field.tolerance, upper=field.upper)
        if optimum.status != "exact" and self._options.tolerance.is_share:
            fields["notes"] += (_UNPROVED,)
        elif best.lower == field.upper:
            fields.update(status="exact", radius=field.upper)
        fields["notes"] += self._clock.gap.notes(best.lower, field.upper)
        return StablestResult(
            **fields,
            balance_upper=best.upper,
            own=None if inquiry is None else inquiry.answer(),
            moves=None if own is None else _moves(own, best.balance),
        )


def _moves(old: Balance, new: Balance) -> tuple[tuple[Task, int, int], ...]:
    home = {task: number for number, station in enumerate(new, 1) for task in station}
    stations = enumerate(old, 1)
    return tuple(
        (t, number, home[t]) for number, tasks in stations for t in tasks if home[t] != number
    )
