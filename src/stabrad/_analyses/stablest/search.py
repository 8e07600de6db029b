"""`most_stable`: finds the optimum, and then has one of five methods raise the largest radius."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

import attrs

from stabrad._analyses.stablest.by_paces import ByPaces
from stabrad._analyses.stablest.by_packing import ByPacking
from stabrad._analyses.stablest.by_scenarios import ByScenarios
from stabrad._analyses.stablest.by_stations import ByStations, terms_are_station_loads
from stabrad._analyses.stablest.pool import CandidatePool
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.ledger import Ledger
from stabrad._engine.methods import Methods
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle, bind
from stabrad._engine.radius import RadiusSearch, blank_result, with_bounds
from stabrad._engine.routes.enumeration import promising_first
from stabrad._hooks.admissible import Admissible
from stabrad._model.balances import homes
from stabrad._model.budget import OutOfTime
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, Number
from stabrad._model.options import Amount, Options
from stabrad._model.tasks import Balance, BalanceLike, Task
from stabrad._results.results import RadiusResult
from stabrad._results.stablest import StablestResult
from stabrad._tuning import Rounds, TimeShares

_UNPROVED = "The optimum is not proved, so the tolerance starts from the best objective found."


def most_stable(
    instance: Instance,
    problem: str,
    tolerance: Number = 0,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    balance: BalanceLike | None = None,
    crews: Iterable[Number] | None = None,
    gamma: Number | None = None,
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
    oracle = bind(instance, problem, balance, admissible, clock, gamma, crews)
    search = MostStableSearch(oracle, Options.read(tolerance, relative, inside), clock)
    return conclude(search.work, search.answer)


class MostStableSearch:
    """The state of one call of `most_stable`. `answer` is true at every moment of `work`."""

    def __init__(self, oracle: DecisionOracle, options: Options, clock: Clock) -> None:
        self._oracle, self._options, self._clock = oracle, options, clock
        self._problem = problem = oracle.problem
        self._ball = oracle.ball(options.relative)
        self._own = problem.instance.balance
        if self._own is not None:
            problem.check(self._own)
        self._optimum = Optimum(
            oracle, self._ball.centre, clock.share(TimeShares.optimum_for_analysis)
        )
        self._state: tuple[CandidatePool, RadiusSearch | None] | None = None

    @property
    def pool(self) -> CandidatePool | None:
        """The candidates so far, if there is any feasible balance."""
        state = self._current()
        return state[0] if state else None

    def work(self) -> None:
        """Close the bounds, or raise `OutOfTime`."""
        with suppress(OutOfTime):
            self._optimum.close()
        self._optimum.explain(self._clock)
        while (state := self._current()) is not None:
            # Setting a search up goes over all tasks several times without a look at the clock.
            self._clock.with_grace().check()
            self._search(*state)
            if state[0].better is None:
                return

    def _is_feasible(self, balance: Balance) -> bool:
        problem = self._problem
        return problem.admits(balance) and problem.broken_limit(balance, self._ball.centre) is None

    def _current(self) -> tuple[CandidatePool, RadiusSearch | None] | None:
        """Return the pool around the best balance known, opened anew if that has changed."""
        if self._state is not None:
            pool = self._state[0]
            better = [pool.better, *(each.ledger.winner for each in pool.candidates)]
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

    def _open(
        self, best: Balance, objective: Fraction
    ) -> tuple[CandidatePool, RadiusSearch | None]:
        oracle, options, floor = self._oracle, self._options, self._optimum.lower
        tolerance = options.tolerance.of(objective)
        pool = CandidatePool(
            oracle, self._ball, (floor, objective), tolerance, options.inside, self._clock
        )
        radius_search = None
        if (own := self._own) is not None:
            fixed = attrs.evolve(options, tolerance=Amount(tolerance, is_share=False))
            radius_search = RadiusSearch(
                oracle, fixed, self._clock.share(TimeShares.own_balance, "your"), floor=floor
            )
            # It goes first, so that no task is moved for an equal radius.
            if self._is_feasible(own) and self._problem.value(own, self._ball.centre) <= pool.cap:
                pool.enter(own)
        pool.enter(best)
        return pool, radius_search

    def _search(self, pool: CandidatePool, radius_search: RadiusSearch | None) -> None:
        if radius_search is not None:
            with suppress(OutOfTime):
                radius_search.work()
            first, studied = pool.candidates[0], radius_search.case
            if studied and studied[1].is_optimal and studied[0].balance == first.balance:
                _take_over(first.ledger, studied[1])
        methods = Methods(self._oracle)
        if methods.route.is_stepwise and not self._ball.widest.moving:
            pool.judge_until_closed()
            return
        method = methods.for_most_stable(terms_are_station_loads(pool))
        if self._ball.gamma and method != "packing" and not self._ball.uncertain_stations:
            self._start_from_the_box(pool)
        match method:
            case "packing":
                ByPacking(pool).run()
            case "stations":
                ByStations(pool).run()
            case "paces":
                ByPaces(pool).run()
            case "scenarios":
                ByScenarios(pool).run()
            case "enumeration":
                self._enumerate(pool, methods.on_rays and not self._ball.uncertain_stations)

    def _start_from_the_box(self, pool: CandidatePool) -> None:
        """Take the bounds that the largest radius R of the box gives: R, and R * tasks / gamma."""
        oracle = DecisionOracle(self._problem)
        if not Methods(oracle).route.is_stepwise or self._ball.gamma is None:
            return
        options = attrs.evolve(self._options, tolerance=Amount(pool.tolerance, is_share=False))
        search = MostStableSearch(oracle, options, self._clock.share(TimeShares.box).muted())
        with suppress(OutOfTime):
            search.work()
        if (box := search.pool) is None or box.cap != pool.cap:
            return
        pool.no_other_above(box.upper * max(Fraction(1), len(self._ball.moving) / self._ball.gamma))
        ledger = pool.enter(box.best.balance).ledger
        ledger.no_balance_below(box.best.ledger.floor)
        ledger.no_rival_below(box.best.ledger.lower or Fraction(0))

    def _enumerate(self, pool: CandidatePool, has_rays: bool) -> None:
        problem, centre = self._problem, self._ball.centre
        pool.judge_open(Rounds.first_steps)
        if has_rays and not pool.is_closed:
            ByStations(pool).prepare(Rounds.first_steps)
        for balance in promising_first(problem, pool.best.balance, self._clock):
            if pool.is_closed:
                return
            if problem.value(balance, centre) <= pool.cap and self._is_feasible(balance):
                pool.judge(pool.enter(problem.adopt(balance)), Rounds.first_steps)
        pool.no_other_above(Fraction(0))
        pool.judge_until_closed()

    def answer(self) -> StablestResult:
        """Return what is proved so far."""
        state, optimum = self._current(), self._optimum
        if state is None:
            blank = blank_result(self._oracle, self._options, None, optimum.notes)
            return _extended(attrs.evolve(blank, status=optimum.status), None, None, None)
        pool, radius_search = state
        best = pool.best
        is_unproved = optimum.status != "exact" and self._options.tolerance.is_share
        notes = (_UNPROVED,) * is_unproved + self._clock.gap.notes(best.ledger.lower, pool.upper)
        blank = blank_result(self._oracle, self._options, best.balance)
        blank = attrs.evolve(blank, tolerance=pool.tolerance)
        return _extended(
            with_bounds(blank, best.ledger, pool.upper, not is_unproved, notes),
            balance_upper=best.ledger.upper,
            own=None if radius_search is None else radius_search.answer(),
            moves=None if self._own is None else _moves(self._own, best.balance),
        )


def _take_over(ledger: Ledger, other: Ledger) -> None:
    """State in a ledger all that another one has proved of the same radius."""
    ledger.no_balance_below(other.floor)
    if other.loss is not None and other.loss.witness.cause == "rival":
        ledger.rival_wins(other.loss)
    ledger.no_rival_below(other.cleared)


def _extended(
    result: RadiusResult,
    balance_upper: Drift | None,
    own: RadiusResult | None,
    moves: tuple[tuple[Task, int, int], ...] | None,
) -> StablestResult:
    fields = attrs.asdict(result, recurse=False)
    return StablestResult(**fields, balance_upper=balance_upper, own=own, moves=moves)


def _moves(old: Balance, new: Balance) -> tuple[tuple[Task, int, int], ...]:
    home = homes(new, 1)
    stations = enumerate(old, 1)
    return tuple(
        (t, number, home[t]) for number, tasks in stations for t in tasks if home[t] != number
    )
