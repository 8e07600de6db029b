"""The results that compare an optimal balance b0 with all of B."""

import math
from fractions import Fraction
from typing import Unpack

import attrs

from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.ledger import Ledger
from stabrad._engine.oracle import DecisionOracle
from stabrad._engine.query import RadiusQuery
from stabrad._engine.radius import radius
from stabrad._model.ball import DriftBall
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, BalanceLike
from stabrad._model.timing import Timing
from stabrad._results.record import Record
from stabrad.paper._formulas import delta8, delta13, lemma3_bound
from stabrad.paper._sets import Scope, Space


@attrs.frozen(kw_only=True)
class Pruning(Record):
    """The exact radius, and how many rivals Lemma 3 had `compared` and `spared`."""

    radius: Drift
    compared: int
    spared: int


def theorem1(line: Instance, balance: BalanceLike, **scope: Unpack[Scope]) -> Balance | None:
    """Return an optimal balance that breaks condition (3). The radius is 0 just if there is one."""
    return Field(Space(line, balance, **scope)).theorem1()


def formula9(line: Instance, balance: BalanceLike, **scope: Unpack[Scope]) -> Drift:
    """Return δ(b0, t) for the case that b0 is the only optimal balance: the least (8) of all."""
    # An optimal rival has no station above c(b0, t), so it is skipped here as it is in (10).
    return formula10(line, balance, **scope)


def formula10(line: Instance, balance: BalanceLike, **scope: Unpack[Scope]) -> Drift:
    """Return δ(b0, t): the least (8) of the rivals that are not optimal."""
    return Field(Space(line, balance, **scope)).formula10()


def formula14(line: Instance, balance: BalanceLike, **scope: Unpack[Scope]) -> Drift:
    """Return Δ(b0, t): the least (13) of the optimal rivals."""
    return Field(Space(line, balance, **scope)).formula14()


def theorem2(line: Instance, balance: BalanceLike, **scope: Unpack[Scope]) -> Drift:
    """Return the radius as printed: 0 by Theorem 1, or else the lesser of (10) and (14).

    No rival is spared, since a printed δ can be less than the bound of Lemma 3.
    """
    return Field(Space(line, balance, **scope)).theorem2()


def lemma3(line: Instance, balance: BalanceLike, **scope: Unpack[Scope]) -> Pruning:
    """Find the exact radius from the rivals' break-evens, in the order of bound (15)."""
    return Field(Space(line, balance, **scope)).lemma3()


def break_even(
    line: Instance, balance: BalanceLike, rival: BalanceLike, *, problem: str = "salbp2"
) -> Drift:
    """Return the drift beyond which one rival can beat a balance, by Definition 1."""
    result = radius(line, problem, balance, admissible=[rival])
    if result.radius is None:
        raise InputError(
            f"there is no break-even: the balance is {result.status.replace('_', ' ')}"
        )
    return result.radius


class Field:
    """b0 and the field of its rivals: the rest of B."""

    def __init__(self, space: Space, b0: Balance | None = None) -> None:
        b0 = b0 or space.line.balance
        if b0 is None:
            raise InputError("the paper's results need a balance")
        self.space, self.line, self.b0, self.ours = space, space.line, b0, space.view(b0)
        self._ball = DriftBall(Timing.of(self.line), relative=False)

    def theorem1(self) -> Balance | None:
        """See the function."""
        with self.space.timed():
            for rival, theirs in self.space.rivals(self.b0):
                ties = theirs.cycle_time == self.ours.cycle_time
                if ties and not self.ours.critical <= theirs.critical:
                    return rival
        return None

    def formula10(self) -> Drift:
        """See the function."""
        with self.space.timed():
            rivals = self.space.rivals(self.b0)
            return min((delta8(self.line, self.ours, t).value for _, t in rivals), default=math.inf)

    def formula14(self) -> Drift:
        """See the function."""
        with self.space.timed():
            tied = (
                t for _, t in self.space.rivals(self.b0) if t.cycle_time == self.ours.cycle_time
            )
            return min((delta13(self.line, self.ours, t).value for t in tied), default=math.inf)

    def theorem2(self) -> Drift:
        """See the function."""
        if self.theorem1() is not None:
            return Fraction(0)
        return min(self.formula10(), self.formula14())

    def by_bound(self) -> list[tuple[Drift, Balance]]:
        """Return the rivals with their bounds (15), the least first."""
        with self.space.timed():
            rivals = self.space.rivals(self.b0)
            bounds = [
                (lemma3_bound(self.line, self.ours, theirs), rival) for rival, theirs in rivals
            ]
        return sorted(bounds, key=lambda entry: entry[0])

    def break_even(self, rival: Balance) -> Drift:
        """Return a rival's true break-even."""
        oracle = DecisionOracle(self.space.problem)
        query = RadiusQuery.of(oracle, self._ball, self.b0, Fraction(0), self.space.clock)
        ledger = Ledger(query)
        with self.space.timed():
            record_break_even(query, ledger, rival)
            self.space.clock.check()
        return ledger.upper

    def lemma3(self) -> Pruning:
        """See the function."""
        rivals = self.by_bound()
        least: Drift = math.inf
        compared = 0
        # The paper prints this inequality the other way round.
        while compared < len(rivals) and rivals[compared][0] < least:
            least = min(least, self.break_even(rivals[compared][1]))
            compared += 1
        return Pruning(radius=least, compared=compared, spared=len(rivals) - compared)
