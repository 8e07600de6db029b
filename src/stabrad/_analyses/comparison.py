"""One line under several problems."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import attrs

from stabrad._analyses.sizes import Sizes
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.finder import Finder
from stabrad._engine.radius import Inquiry
from stabrad._engine.routes.choice import route_name
from stabrad._hooks.defaults import RUNNING_LINE
from stabrad._hooks.problem import Problem
from stabrad._hooks.registry import problem_names, require_known
from stabrad._model.errors import InputError, Interrupted, StabradError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Number, text
from stabrad._model.options import Amount, Options, switch
from stabrad._model.tasks import listed, written
from stabrad._results.record import RESULT_FORMAT, Record
from stabrad._results.results import RadiusResult

_NO_TOLERANCE = Amount(Fraction(0), is_share=False)
_NUMBERS = ("objective", "radius", "lower", "upper", "tolerance")


@attrs.frozen(kw_only=True)
class Skipped(Record):
    """A problem that could not take the instance, and why."""

    problem: str
    status: str = attrs.field(default="skipped", init=False)
    reason: str


@attrs.frozen(kw_only=True)
class Comparison(Record):
    """A row for each problem: its `RadiusResult`, or `Skipped`."""

    rows: tuple[RadiusResult | Skipped, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        return {"format": RESULT_FORMAT, **super().to_dict()}

    def records(self) -> list[dict[str, Any]]:
        """Return a flat dict for each row, as ``pandas.DataFrame`` takes them.

        Numbers are floats; ``radius_exact`` has the radius as a fraction in text.
        """
        return [flat_record(row) for row in self.rows]


def flat_record(row: RadiusResult | Skipped) -> dict[str, Any]:
    """Return one row of `Comparison.records`."""
    record: dict[str, Any] = {"problem": row.problem, "status": row.status}
    record |= dict.fromkeys([*_NUMBERS, "radius_exact", "ball", "cause", "balance"])
    if isinstance(row, Skipped):
        return record | {"notes": row.reason}
    return record | {
        **{name: float(value) for name in _NUMBERS if (value := getattr(row, name)) is not None},
        "radius_exact": text(row.radius),
        "ball": row.ball,
        "cause": row.witness and row.witness.cause,
        "balance": row.balance and written(row.balance),
        "notes": " ".join(row.notes),
    }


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
                ready.append((Finder(problem), options))
            except StabradError as error:
                self._rows[name] = Skipped(problem=name, reason=str(error))
        # Those likely to finish go first, and leave their spare time to the others.
        ready.sort(key=lambda entry: (route_name(entry[0]) != "ray", not entry[0].can_find))
        for done, (finder, options) in enumerate(ready):
            problem = finder.problem
            clock = self._clock.share(1 / (len(ready) - done), label=problem.name)
            try:
                inquiry = Inquiry(finder, options, clock)
                self._rows[problem.name] = conclude(inquiry.work, inquiry.answer)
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
        if is_time and problem.name == RUNNING_LINE:
            return _NO_TOLERANCE
        if is_time and problem.term_shape != "loads" and len(self._rows) > 1:
            raise InputError(
                f"the tolerance {amount.value} is taken for a time, and this objective is no load; "
                f"give a percentage, or one for each problem as in {problem.name}={amount.value}"
            )
        return amount
