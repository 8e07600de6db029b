"""The radius query: the balance under study, its ball of drifts and the tolerance.

It also holds what every route needs of that balance: its terms, its limits and its objective.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Self

import attrs

from stabrad._engine.clock import Clock
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.critical_terms import critical_terms
from stabrad._hooks.problem import Problem
from stabrad._hooks.shapes import LARGEST_CONSTANT
from stabrad._model.affine import Affine
from stabrad._model.ball import DriftBall
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._tuning import LazyTerms


@attrs.frozen(eq=False, slots=False)
class RadiusQuery:
    """A balance against its rivals. What is proved of it is kept in a `Ledger`.

    Attributes
    ----------
    nominal
        Each of the balance's terms, with its value at the nominal times. Of terms that are too
        many to list it has only the longest, and a proof must go through `terms_within`.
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
            nominal={term: term.at(centre) for term in problem.leading_terms(balance, centre)},
            limits=problem.limits(balance),
            objective=objective,
            target=objective - tolerance,
            is_broken=problem.broken_limit(balance, centre) is not None,
        )

    @cached_property
    def speed(self) -> Fraction:
        """The most that the objective can change per unit of drift."""
        if self.problem.has_lazy_terms:
            return self.ball.speed(dict.fromkeys(self.ball.moving, 1))
        return max(self.ball.speed(term.coefficients) for term in self.nominal)

    def value_of(self, term: Affine) -> Fraction:
        """Return the value of any of the balance's terms at the nominal times."""
        value = self.nominal.get(term)
        return term.at(self.ball.centre) if value is None else value

    def likely_terms(self, drift: Drift) -> list[Affine]:
        """Return terms for a heuristic to try, the longest first: all, or if lazy some."""
        terms = dict.fromkeys(self.nominal)
        if self.problem.has_lazy_terms:
            terms |= dict.fromkeys(
                filter(None, islice(self.terms_within(drift), LazyTerms.sampled))
            )
        return sorted(terms, key=self.value_of, reverse=True)

    def terms_within(self, drift: Drift) -> Iterator[Affine | None]:
        """Yield terms whose maximum is the objective within a drift, as `critical_terms` does."""
        if not (self.problem.has_lazy_terms and self.ball.moving):
            return iter(self.nominal)
        box = self.ball.box
        if isinstance(drift, float):
            # Past this drift, one rising time outweighs all else by which two terms can differ.
            constants = 0 if self.problem.shapes.are_bare_sums else 2 * LARGEST_CONSTANT
            drift = box.horizon(box.centre.load(box.centre) + constants)
        return critical_terms(self.problem, self.balance, box.lowest(drift), box.highest(drift))
