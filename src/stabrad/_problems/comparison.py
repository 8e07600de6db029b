"""One line under several problems."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.methods import Methods
from stabrad._engine.oracle import DecisionOracle
from stabrad._engine.radius import RadiusSearch
from stabrad._hooks.problem import Problem
from stabrad._hooks.registry import problem_names, require_known
from stabrad._model.errors import InputError, Interrupted, StabradError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Number
from stabrad._model.options import Amount, Options, switch
from stabrad._model.tasks import listed
from stabrad._problems.sizes import Sizes
from stabrad._results.comparison import Comparison, Skipped
from stabrad._results.results import RadiusResult

_NO_TOLERANCE = Amount(Fraction(0), is_share=False)


def compare(
    instance: Instance,
    problems: Iterable[str] | None = None,
    tolerance: Number | Mapping[str, Number] = 0,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    gap: Number = 0,
    threads: Number = 1,
    progress: Listener | None = None,
) -> Comparison:
    """Find the radius of one line under several problems.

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
    relative, gap, threads
        As for `radius`.
    time_limit
        Seconds for the whole comparison.
    progress
        Called with a `Progress`, whose stage begins with the problem's name.
    """
    clock = Clock(time_limit, progress, gap, threads)
    names = problem_names() if problems is None else listed(problems, "problems", 1000)
    if not names:
        raise InputError("there is no problem to compare")
    table = _Table(
        with_balance(instance, None), names, tolerance, switch(relative, "relative"), clock
    )
    return conclude(table.work, table.answer)


class _Table:
    def __init__(
        self,
        instance: Instance,
        names: list[str],
        tolerance: Number | Mapping[str, Number],
        relative: bool,
        clock: Clock,
    ) -> None:
        self._instance, self._relative, self._clock = instance, relative, clock
        self._is_per_problem = isinstance(tolerance, Mapping)
        given = tolerance if isinstance(tolerance, Mapping) else dict.fromkeys(names, tolerance)
        for name in [*names, *given]:
            require_known(name)
        self._tolerances = {name: Amount.read(given[name], "the tolerance") for name in given}
        self._sizes = Sizes(instance, clock.share(1 / (len(names) + 1)))
        self._rows: dict[str, RadiusResult | Skipped] = {
            name: Skipped(problem=name, reason="interrupted before its turn") for name in names
        }

    def answer(self) -> Comparison:
        return Comparison(rows=tuple(self._rows.values()))

    def work(self) -> None:
        ready = []
        for name in self._rows:
            try:
                problem = self._bind(name)
                options = Options(self._tolerance(problem), self._relative, False)
                ready.append((DecisionOracle(problem), options))
            except StabradError as error:
                self._rows[name] = Skipped(problem=name, reason=str(error))
        # Those likely to finish go first, and leave their spare time to the others.
        ready.sort(
            key=lambda entry: (Methods(entry[0]).means != "the search", not entry[0].can_find)
        )
        for done, (oracle, options) in enumerate(ready):
            problem = oracle.problem
            clock = self._clock.share(1 / (len(ready) - done), label=problem.name)
            try:
                radius_search = RadiusSearch(oracle, options, clock)
                self._rows[problem.name] = conclude(radius_search.work, radius_search.answer)
            except Interrupted as interrupted:
                self._rows[problem.name] = interrupted.result
                raise
            except StabradError as error:
                self._rows[problem.name] = Skipped(problem=problem.name, reason=str(error))

    def _bind(self, name: str) -> Problem:
        problem, note = self._sizes.bind(name)
        notes = [note] if note else []
        if (balance := self._instance.balance) is not None:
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
        if is_time and problem.term_shape != "loads" and len(self._rows) > 1:
            raise InputError(
                f"the tolerance {amount.value} is taken for a time, and this objective is no load; "
                f"give a percentage, or one for each problem as in {problem.name}={amount.value}"
            )
        return amount
