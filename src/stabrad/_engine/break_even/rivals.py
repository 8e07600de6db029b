"""Finds the drift at which one given rival first beats a balance, and records it in the ledger.

The rival wins against a term u of the balance where u - τ exceeds each of the rival's terms and the
rival's limits hold. The least such drift over all u is an upper bound on the radius.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from stabrad._engine.break_even.conditions import Condition, difference, first_break_even
from stabrad._engine.break_even.programs import solve_programs
from stabrad._engine.ledger import Ledger, Loss
from stabrad._engine.query import RadiusQuery
from stabrad._model.affine import Affine, excess, scaled_value
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._results.results import Witness

_ZERO = Affine()


def record_break_even(
    query: RadiusQuery, ledger: Ledger, rival: Balance, terms: Iterable[Affine] | None = None
) -> None:
    """Enter in the ledger where a rival first beats one of the given terms, by default any."""
    problem, centre = query.problem, query.ball.centre
    # The term that is largest now is the likeliest to rule the rival out.
    its_terms = sorted(problem.terms(rival), key=lambda term: -scaled_value(term, centre))
    deficit = excess(its_terms[0], centre, query.target)
    if deficit >= 0 and not _can_catch_up(query, deficit, its_terms[0], ledger.upper):
        return
    its_limits = problem.limits(rival)
    if deficit < 0 and problem.broken_limit(rival, centre) is None:
        ledger.rival_wins_already(problem.adopt(rival))
        return
    solver = partial(solve_programs, check=query.clock.check)
    for term in query.nominal if terms is None else terms:
        needed = conditions(query, term, its_terms, its_limits, query.tolerance)
        if break_even := first_break_even(query.ball, needed, ledger.upper, solver):
            witness = Witness(
                cause="rival",
                times=break_even.times,
                rival=problem.adopt(rival),
                station=problem.station_of(term, query.balance),
                edge=break_even.edge,
            )
            ledger.rival_wins(Loss(break_even.drift, witness))
            query.clock.check()


def conditions(
    query: RadiusQuery,
    term: Affine,
    its_terms: Sequence[Affine],
    its_limits: Sequence[Affine],
    margin: Fraction,
) -> Iterator[Condition]:
    """Yield what must hold for a rival to be feasible and beat a term by more than a margin."""
    centre = query.ball.centre
    lead = query.nominal[term] - margin
    for other in its_terms:
        yield Condition(difference(term, other), excess(other, centre, lead), strictly=True)
    for limit in its_limits:
        yield Condition(difference(_ZERO, limit), limit.at(centre), strictly=False)


def _can_catch_up(query: RadiusQuery, deficit: Fraction, largest: Affine, before: Drift) -> bool:
    """Bound a rival's break-even by how fast two objectives can close, as Lemma 3 does."""
    speed = query.speed + query.ball.speed(largest.coefficients)
    return speed > 0 and deficit / speed < before
