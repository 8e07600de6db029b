"""`most_stable`: finds the optimum, then the candidate of largest radius."""

from contextlib import suppress
from fractions import Fraction

import attrs

from stabrad._analyses.stablest.by_packing import ByPacking
from stabrad._analyses.stablest.by_scenarios import ByScenarios
from stabrad._analyses.stablest.by_stations import ByStations, searches_stations
from stabrad._analyses.stablest.field import Field
from stabrad._engine.bracket import FIRST_STEPS, rounds
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.finder import Finder, bind
from stabrad._engine.optimum import Optimum
from stabrad._engine.radius import Inquiry, blank_result, with_bounds
from stabrad._engine.routes.choice import route_for
from stabrad._engine.routes.enumeration import promising_first
from stabrad._hooks.admissible import Admissible
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfTime
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, Number
from stabrad._model.options import Amount, Options
from stabrad._model.tasks import Balance, BalanceLike, Task
from stabrad._results.results import RadiusResult, settings_in
from stabrad._results.stablest import StablestResult

_SHARE_FOR_SOLVING = 0.5
_SHARE_FOR_OWN = 0.25
_UNPROVED = "The optimum is not proved, so the tolerance starts from the best objective found."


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
    finder = bind(instance, problem, balance, admissible, clock)
    hunt = Hunt(finder, Options.read(tolerance, relative, inside), clock)
    return conclude(hunt.work, hunt.answer)


class Hunt:
    """One `most_stable` under way. `answer` is true at every moment of `work`."""

    def __init__(self, finder: Finder, options: Options, clock: Clock) -> None:
        self._finder, self._options, self._clock = finder, options, clock
        self._problem = problem = finder.problem
        self._ball = DriftBall(problem.timing, options.relative)
        self._own = problem.instance.balance
        if self._own is not None:
            problem.check(self._own)
        self._optimum = Optimum(finder, self._ball.centre, clock.share(_SHARE_FOR_SOLVING))
        self._state: tuple[Field, Inquiry | None] | None = None

    @property
    def field(self) -> Field | None:
        """The candidates so far, if there is any feasible balance."""
        state = self._current()
        return state[0] if state else None

    def work(self) -> None:
        """Close the bounds, or raise `OutOfTime`."""
        with suppress(OutOfTime):
            self._optimum.close()
        self._optimum.explain(self._clock)
        while (state := self._current()) is not None:
            self._search(*state)
            if state[0].better is None:
                return

    def _is_feasible(self, balance: Balance) -> bool:
        problem = self._problem
        return problem.admits(balance) and problem.broken_limit(balance, self._ball.centre) is None

    def _current(self) -> tuple[Field, Inquiry | None] | None:
        """Return the field about the best balance known, opened anew if that has changed."""
        if self._state is not None:
            field = self._state[0]
            better = [field.better, *(each.ledger.winner for each in field.candidates)]
            if not any(better):
                return self._state
            for balance in filter(None, better):
                self._optimum.keep(balance)
        if self._own is not None and self._is_feasible(self._own):
            self._optimum.keep(self._own)
        if self._optimum.balance is None or self._optimum.value is None:
            return None
        self._state = self._open(self._optimum.balance, self._optimum.value)
        return self._state

    def _open(self, best: Balance, objective: Fraction) -> tuple[Field, Inquiry | None]:
        finder, options, floor = self._finder, self._options, self._optimum.lower
        tolerance = options.tolerance.of(objective)
        field = Field(
            finder, self._ball, (floor, objective), tolerance, options.inside, self._clock
        )
        inquiry = None
        if (own := self._own) is not None:
            fixed = attrs.evolve(options, tolerance=Amount(tolerance, is_share=False))
            inquiry = Inquiry(finder, fixed, self._clock.share(_SHARE_FOR_OWN, "your"), floor=floor)
            # It goes first, so that no task is moved for an equal radius.
            if self._is_feasible(own) and self._problem.value(own, self._ball.centre) <= field.cap:
                field.enter(own)
        field.enter(best)
        return field, inquiry

    def _search(self, field: Field, inquiry: Inquiry | None) -> None:
        if inquiry is not None:
            with suppress(OutOfTime):
                inquiry.work()
            first, studied = field.candidates[0], inquiry.case
            if studied and studied[1].is_optimal and studied[0].balance == first.balance:
                first.ledger.take_over(studied[1])
        has_rays = self._problem.has_rays and self._finder.can_find
        if route_for(self._finder).is_stepwise and not self._ball.weight_units:
            for steps in rounds():
                field.judge_open(steps)
                if field.is_closed:
                    return
        elif has_rays and self._problem.term_shape == "constant":
            ByPacking(field).run()
        elif has_rays and searches_stations(field):
            ByStations(field).run()
        elif self._finder.model is not None:
            ByScenarios(field, self._finder.model).run()
        else:
            self._enumerate(field, has_rays)

    def _enumerate(self, field: Field, has_rays: bool) -> None:
        problem, centre = self._problem, self._ball.centre
        field.judge_open(FIRST_STEPS)
        if has_rays and not field.is_closed:
            ByStations(field).prepare(FIRST_STEPS)
        for balance in promising_first(problem, field.best.balance, self._clock):
            if field.is_closed:
                return
            if problem.value(balance, centre) <= field.cap and self._is_feasible(balance):
                field.judge(field.enter(problem.adopt(balance)), FIRST_STEPS)
        field.no_other_above(Fraction(0))
        for steps in rounds():
            if field.is_closed:
                return
            field.judge_open(steps)

    def answer(self) -> StablestResult:
        """Return what is proved so far."""
        state, optimum = self._current(), self._optimum
        if state is None:
            blank = blank_result(self._finder, self._options, None, optimum.notes)
            return _extended(attrs.evolve(blank, status=optimum.status), None, None, None)
        field, inquiry = state
        best = field.best
        is_unproved = optimum.status != "exact" and self._options.tolerance.is_share
        notes = (_UNPROVED,) * is_unproved + self._clock.gap.notes(best.ledger.lower, field.upper)
        blank = blank_result(self._finder, self._options, best.balance)
        blank = attrs.evolve(blank, tolerance=field.tolerance)
        return _extended(
            with_bounds(blank, best.ledger, field.upper, not is_unproved, notes),
            balance_upper=best.ledger.upper,
            own=None if inquiry is None else inquiry.answer(),
            moves=None if self._own is None else _moves(self._own, best.balance),
        )


def _extended(
    result: RadiusResult,
    balance_upper: Drift | None,
    own: RadiusResult | None,
    moves: tuple[tuple[Task, int, int], ...] | None,
) -> StablestResult:
    return StablestResult(
        **settings_in(result),
        status=result.status,
        radius=result.radius,
        lower=result.lower,
        upper=result.upper,
        ball=result.ball,
        tolerance=result.tolerance,
        relative=result.relative,
        inside=result.inside,
        objective=result.objective,
        balance=result.balance,
        witness=result.witness,
        gap=result.gap,
        parts=result.parts,
        route=result.route,
        balance_upper=balance_upper,
        own=own,
        moves=moves,
    )


def _moves(old: Balance, new: Balance) -> tuple[tuple[Task, int, int], ...]:
    home = {task: number for number, station in enumerate(new, 1) for task in station}
    stations = enumerate(old, 1)
    return tuple(
        (t, number, home[t]) for number, tasks in stations for t in tasks if home[t] != number
    )
