"""The radius query: the balance under study, its ball of drifts and the tolerance.

It also holds what every route needs of that balance: its terms, its limits and its objective.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Self

import attrs

from stabrad._engine.clock import Clock
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.problem import Problem
from stabrad._model.affine import Affine
from stabrad._model.ball import DriftBall
from stabrad._model.tasks import Balance


@attrs.frozen(eq=False, slots=False)
class RadiusQuery:
    """A balance against its rivals. What is proved of it is kept in a `Ledger`.

    Attributes
    ----------
    nominal
        Each of the balance's terms, with its value at the nominal times.
    target
        A rival wins at the nominal times if its objective is less than this.
    is_broken
        Whether the balance breaks a limit at the nominal times.
    """

    oracle: DecisionOracle
    problem: Problem
    ball: DriftBall
    balance: Balance
    tolerance: Fraction
    clock: Clock
    nominal: Mapping[Affine, Fraction]
    limits: Sequence[Affine]
    objective: Fraction
    target: Fraction
    is_broken: bool

    @classmethod
    def of(
        cls,
        oracle: DecisionOracle,
        ball: DriftBall,
        balance: Balance,
        tolerance: Fraction,
        clock: Clock,
    ) -> Self:
        """Return the question about a checked balance."""
        problem, centre = oracle.problem, ball.centre
        objective = problem.value(balance, centre)
        return cls(
            oracle,
            problem,
            ball.around(balance),
            balance,
            tolerance,
            clock,
            nominal={term: term.at(centre) for term in problem.terms(balance)},
            limits=problem.limits(balance),
            objective=objective,
            target=objective - tolerance,
            is_broken=problem.broken_limit(balance, centre) is not None,
        )

    @cached_property
    def speed(self) -> Fraction:
        """The most that the objective can change per unit of drift."""
        return max(self.ball.speed(term.coefficients) for term in self.nominal)
