"""The sets B and B(t)."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TypedDict, Unpack

from stabrad._engine.clock import Clock, Listener
from stabrad._hooks.admissible import Admissible
from stabrad._hooks.problem import Problem
from stabrad._model.balances import identity
from stabrad._model.budget import OutOfTime
from stabrad._model.errors import InputError, StabradError, excerpt
from stabrad._model.instance import Instance, with_balance
from stabrad._model.lines.paces import has_paces
from stabrad._model.numbers import Drift, Number
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._search.stations import partitions, station_count
from stabrad.paper._formulas import Loads, require_positive

# B is held in memory, so the number of balances times the number of tasks is limited.
MAX_ENTRIES = 1_500_000

_TOO_LARGE = (
    "the line is too large for the paper's formulas: {}; "
    "'radius' computes the exact value without enumerating"
)


class TooLarge(StabradError):
    """The set B cannot be gone through within the limits of time or memory."""


class Scope(TypedDict, total=False):
    """The keywords that the package's docstring describes."""

    problem: str
    admissible: Admissible | None
    time_limit: Number | None
    progress: Listener | None


def papers_problem(line: Instance, b0: BalanceLike | None, scope: Scope) -> Problem:
    """Return the problem, if it and the line are within the paper's assumptions."""
    if unknown := scope.keys() - Scope.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    line = with_balance(line, b0)
    if has_paces(line):
        raise InputError(
            "the paper's formulas are for one product, and one person at each station; "
            f"'radius' serves a line with {'products' if line.products else 'crews'}"
        )
    require_positive(line)
    name = scope.get("problem", "salbp2")
    if name not in ("salbp2", "pcmax"):
        raise InputError(
            f"the paper's formulas are for salbp2 and pcmax, not {excerpt(name)}; "
            "'radius' serves every problem"
        )
    problem = Problem(line, name, scope.get("admissible"))
    if line.balance is not None:
        problem.check(line.balance)
    return problem


def not_optimal(cycle_time: Fraction, optimum: Drift) -> InputError:
    """Return the error for a b0 that is not in B(t)."""
    return InputError(
        f"the balance is not optimal: its cycle time is {cycle_time}, and the least is "
        f"{optimum}; 'radius' shows a better one"
    )


class Space:
    """The set B of one line, and a clock that runs while it is used."""

    def __init__(self, line: Instance, b0: BalanceLike | None, **scope: Unpack[Scope]) -> None:
        self.clock = Clock(scope.get("time_limit"), scope.get("progress"))
        self.problem = papers_problem(line, b0, scope)
        self.line = self.problem.instance
        self.members: dict[Balance, Loads] = {}
        self._count = 0
        with self.timed():
            self._list()
        if not self.members:
            raise InputError("no balance is admissible")
        self.optimum = min(view.cycle_time for view in self.members.values())

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Turn the end of the time limit into `TooLarge`."""
        try:
            yield
        except OutOfTime:
            reason = f"time ran out, with {self._count:,} balances listed"
            raise TooLarge(_TOO_LARGE.format(reason)) from None

    def optimal(self) -> list[Balance]:
        """Return B(t)."""
        return [b for b, view in self.members.items() if view.cycle_time == self.optimum]

    def view(self, balance: Balance) -> Loads:
        """Return a balance's loads, with any idle machines that it leaves unwritten."""
        return Loads.of(self.line, balance + ((),) * (station_count(self.line) - len(balance)))

    def rivals(self, b0: Balance) -> Iterator[tuple[Balance, Loads]]:
        """Yield the members of B other than b0, which must be optimal."""
        if (cycle_time := self.view(b0).cycle_time) > self.optimum:
            raise not_optimal(cycle_time, self.optimum)
        ours = identity(b0, ordered=False)
        for balance, view in self.members.items():
            self.clock.check()
            if view.cycle_time != cycle_time or identity(balance, ordered=False) != ours:
                yield balance, view

    def _list(self) -> None:
        line, problem = self.line, self.problem
        candidates = problem.balances(self.clock.check)
        if problem.ordered and not line.precedence and not (problem.is_restricted or line.rules):
            # Without arcs every order of the stations is a balance, and one is enough.
            candidates = partitions(line, station_count(line), station_count(line), ordered=False)
        distinct: dict[object, Balance] = {}
        for number, balance in enumerate(candidates):
            distinct.setdefault(identity(balance, ordered=False), balance)
            self._count = len(distinct)
            if self._count * max(len(line.times), len(balance)) > MAX_ENTRIES:
                raise TooLarge(_TOO_LARGE.format(f"it has {self._count:,} balances or more"))
            if number % 1000 == 0:
                self.clock.report("balances", Fraction(self._count), None)
            self.clock.check()
        for balance in map(problem.roster.tidy, distinct.values()):
            self.members[balance] = self.view(balance)
            self.clock.check()


def balances(line: Instance, **scope: Unpack[Scope]) -> list[Balance]:
    """Return B. Balances that differ only in the order of their stations count once."""
    return list(Space(line, None, **scope).members)


def optimal_balances(line: Instance, **scope: Unpack[Scope]) -> list[Balance]:
    """Return B(t)."""
    return Space(line, None, **scope).optimal()
