"""One line under several problems."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction

import attrs

from stabrad._analyses.counting.optimal_balances import CountSearch
from stabrad._analyses.stablest.search import MostStableSearch
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.methods import Methods
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle
from stabrad._engine.radius import UNPROVED, RadiusSearch
from stabrad._hooks.problem import Problem
from stabrad._hooks.registry import problem_names, require_known
from stabrad._model.budget import OutOfTime
from stabrad._model.errors import InputError, Interrupted, StabradError, excerpt
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Drift, Number
from stabrad._model.options import Amount, Options, read_gamma, switch
from stabrad._model.tasks import listed
from stabrad._problems.floor import has_floor, radius_floor
from stabrad._problems.sizes import Sizes
from stabrad._results.batch import OF_RADII, analysis_named
from stabrad._results.comparison import Comparison, ComparisonRow, Skipped
from stabrad._results.counts import CountResult
from stabrad._results.results import RadiusResult
from stabrad._tuning import TimeShares

_NO_TOLERANCE = Amount(Fraction(0), is_share=False)


def compare(
    instance: Instance,
    problems: Iterable[str] | None = None,
    tolerance: Number | Mapping[str, Number] = 0,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    by: str = "radius",
    gamma: Number | None = None,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> Comparison:
    """Find how stable one line is under several problems.

    The instance's balance is judged wherever it is valid; elsewhere an optimal one is. A size
    that a problem needs and the instance lacks is derived from the other. Notes tell of both.

    Parameters
    ----------
    instance
        The line.
    problems
        Their names. By default, all that are installed.
    tolerance
        A percentage applies to every problem, and a mapping gives each its own. A plain number
        is a time: a problem whose objective is not a load is skipped, unless it is the only one.
    relative, gamma, gap, threads
        As for `radius`.
    time_limit
        Seconds for the whole comparison. What one problem leaves goes to those still open.
    by
        ``"radius"`` for the radius of one balance, ``"most_stable"`` for the largest radius, or
        ``"count"`` for the share of the optimal balances that are stable.
    progress
        Called with a `Progress`, whose stage begins with the problem's name.
    """
    clock = Clock(time_limit, progress, gap, threads)
    names = problem_names() if problems is None else listed(problems, "problems", 1000)
    if not names:
        raise InputError("there is no problem to compare")
    measure = _Measure(_checked_by(by), switch(relative, "relative"), read_gamma(gamma))
    table = _Table(with_balance(instance, None), names, tolerance, measure, clock)
    return conclude(table.work, table.answer)


def _checked_by(by: str) -> str:
    if by not in (*OF_RADII, "stablest", "count", "optimal_balances"):
        raise InputError(f"cannot compare by {excerpt(by)}; choose radius, most_stable or count")
    return analysis_named(by)


@attrs.frozen
class _Measure:
    """What is computed for each problem."""

    by: str
    relative: bool
    gamma: Fraction | None


class _Table:
    """The state of one call of `compare`. `answer` is true at every moment of `work`."""

    def __init__(
        self,
        instance: Instance,
        names: list[str],
        tolerance: Number | Mapping[str, Number],
        measure: _Measure,
        clock: Clock,
    ) -> None:
        self._instance, self._measure, self._clock = instance, measure, clock
        self._is_per_problem = isinstance(tolerance, Mapping)
        given = tolerance if isinstance(tolerance, Mapping) else dict.fromkeys(names, tolerance)
        for name in [*names, *given]:
            require_known(name)
        self._tolerances = {name: Amount.read(given[name], "the tolerance") for name in given}
        has_tolerance = any(amount.value for amount in self._tolerances.values())
        if measure.by == "count" and (
            has_tolerance or measure.relative or measure.gamma or clock.gap
        ):
            raise InputError(
                "the count asks only which radii are positive, so it takes no tolerance, relative, "
                "gamma or gap; leave them out, or compare by radius or most_stable"
            )
        self._sizes = Sizes(instance, clock.share(1 / (len(names) + 1)))
        self._rows: dict[str, ComparisonRow] = {
            name: Skipped(problem=name, reason="interrupted before its turn") for name in names
        }
        self._floors: dict[str, Fraction] = {}

    def answer(self) -> Comparison:
        floors = {name: self._floors[name] for name in self._rows if name in self._floors}
        return Comparison(rows=tuple(self._rows.values()), by=self._measure.by, floors=floors)

    def work(self) -> None:
        """Take a quick look at each problem, then divide all the time left among the open ones."""
        names = self._in_order()
        allowed: dict[str, float] = {}
        for done, name in enumerate(names):
            is_alone = name == names[-1] and not any(map(self._is_open, names[:-1]))
            share = 1 if is_alone else TimeShares.quick_comparison / (len(names) - done)
            allowed[name] = self._run(name, share)
        while waiting := self._worth_repeating(allowed):
            for done, name in enumerate(waiting):
                allowed[name] = self._run(name, 1 / (len(waiting) - done))

    def _in_order(self) -> list[str]:
        """Return the problems that take the line, first those that are likely to finish."""
        ranks = {}
        for name in self._rows:
            try:
                oracle, _ = self._question(name)
                ranks[name] = Methods(oracle).means != "the search", not oracle.can_find
            except StabradError as error:
                self._rows[name] = Skipped(problem=name, reason=str(error))
        return sorted(ranks, key=ranks.__getitem__)

    def _worth_repeating(self, allowed: Mapping[str, float]) -> list[str]:
        """Return open rows that can each have more seconds than before, as they start anew."""
        waiting = [name for name in allowed if self._is_open(name)]
        while waiting:
            longest = max(waiting, key=allowed.__getitem__)
            if allowed[longest] < self._clock.seconds_left / len(waiting):
                break
            waiting.remove(longest)
        return waiting

    def _is_open(self, name: str) -> bool:
        row = self._rows[name]
        if isinstance(row, RadiusResult) and self._clock.gap and row.upper is not None:
            return row.status == "bounded" and not self._clock.gap.is_met(row.lower, row.upper)
        return row.status == "bounded"

    def _run(self, name: str, share: float) -> float:
        """Compute a row in a share of the time left, and return the seconds that it was allowed."""
        clock = self._clock.share(share, label=name)
        seconds = self._clock.seconds_left * share
        try:
            self._compute(*self._question(name), clock)
        except Interrupted as interrupted:
            self._keep(name, interrupted.result)
            raise
        except StabradError as error:
            self._rows[name] = Skipped(problem=name, reason=str(error))
            self._floors.pop(name, None)
        return seconds

    def _compute(self, oracle: DecisionOracle, options: Options, clock: Clock) -> None:
        problem = oracle.problem
        if self._measure.by == "count":
            counting = CountSearch(oracle, clock)
            self._keep(problem.name, conclude(counting.work, counting.answer))
            return
        kind = RadiusSearch if self._measure.by == "radius" else MostStableSearch
        search = kind(oracle, options, clock)
        row = conclude(search.work, search.answer)
        if self._keep(problem.name, row) and has_floor(problem, options):
            if isinstance(search, MostStableSearch):
                optimum = search.pool.cap - search.pool.tolerance if search.pool else None
            else:
                optimum = row.objective if _is_optimal(row, oracle, clock) else None
            if optimum:
                self._floors[problem.name] = radius_floor(optimum, options)

    def _keep(self, name: str, row: ComparisonRow) -> bool:
        """Store a row unless an earlier attempt came closer, and tell whether it was stored."""
        if _shortfall(row) > _shortfall(self._rows[name]):
            return False
        self._floors.pop(name, None)
        self._rows[name] = row
        return True

    def _question(self, name: str) -> tuple[DecisionOracle, Options]:
        # Each attempt gets a fresh problem, so that an exact answer owes nothing to an earlier one.
        problem, measure = self._bind(name), self._measure
        options = Options(self._tolerance(problem), measure.relative, False)
        return DecisionOracle(problem, gamma=measure.gamma), options

    def _bind(self, name: str) -> Problem:
        problem, note = self._sizes.bind(name)
        notes = [note] if note else []
        if (balance := self._instance.balance) is not None and self._measure.by != "count":
            try:
                problem.check(balance)
                problem = Problem(with_balance(problem.instance, balance), name)
            except InputError as error:
                notes.append(f"The given balance is not valid here ({error}), so one was sought.")
        problem.notes += tuple(notes)
        return problem

    def _tolerance(self, problem: Problem) -> Amount:
        amount = self._tolerances.get(problem.name, _NO_TOLERANCE)
        is_time = amount.value and not (amount.is_share or self._is_per_problem)
        if is_time and problem.declared.feasibility_only:
            return _NO_TOLERANCE
        if is_time and problem.term_shape not in ("loads", "paces") and len(self._rows) > 1:
            raise InputError(
                f"the tolerance {amount.value} is taken for a time, and this objective is no load; "
                f"give a percentage, or one for each problem as in {problem.name}={amount.value}"
            )
        return amount


def _is_optimal(row: RadiusResult, oracle: DecisionOracle, clock: Clock) -> bool:
    """Tell whether a row's balance is proved optimal, and not only within the tolerance."""
    if row.balance is None or row.lower is None:
        return False
    if oracle.problem.instance.balance is None:
        return UNPROVED not in row.notes
    optimum = Optimum(oracle, oracle.problem.times, clock.muted())
    optimum.keep(row.balance)
    with suppress(OutOfTime):
        optimum.close()
    return optimum.lower == row.objective


def _shortfall(row: ComparisonRow) -> tuple[int, Drift]:
    """Return a key that is smaller for the row that says more."""
    if isinstance(row, Skipped):
        return 3, 0
    if row.status != "bounded":
        return 0, 0
    if isinstance(row, CountResult):
        return 1, -row.count - row.stable
    if row.lower is None or row.upper is None or row.upper == math.inf:
        return 2, -(row.lower or 0)
    return 1, row.upper - row.lower
