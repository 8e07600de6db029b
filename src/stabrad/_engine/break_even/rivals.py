"""Finds the drift at which one given rival first beats a balance, and records it in the ledger.

The rival wins against a term u of the balance where u - τ exceeds each of the rival's terms and the
rival's limits hold. The least such drift over all u is an upper bound on the radius. Where the
rival's terms are too many to list, they are generated as constraints: the longest is added wherever
those known so far let it win.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from stabrad._engine.break_even.conditions import BreakEven, Condition, difference, first_break_even
from stabrad._engine.break_even.programs import solve_programs
from stabrad._engine.ledger import Ledger, Loss
from stabrad._engine.query import RadiusQuery
from stabrad._engine.routes.term_listing import TermListing
from stabrad._model.affine import Affine, excess, largest_value, scaled_value
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._results.results import Witness

_ZERO = Affine()


def record_break_even(
    query: RadiusQuery, ledger: Ledger, rival: Balance, terms: Iterable[Affine] | None = None
) -> None:
    """Enter in the ledger where a rival first beats one of the given terms, by default any."""
    problem, centre = query.problem, query.ball.centre
    if problem.has_lazy_terms and rival == query.balance:
        return  # It would take a look at every term to find that it never wins.
    # The term that is largest now is the likeliest to rule the rival out.
    its_terms = sorted(
        problem.leading_terms(rival, centre), key=lambda term: -scaled_value(term, centre)
    )
    deficit = excess(its_terms[0], centre, query.target)
    if deficit >= 0 and not _can_catch_up(query, deficit, its_terms[0], ledger.upper):
        return
    its_limits = problem.limits(rival)
    if deficit < 0 and problem.broken_limit(rival, centre) is None:
        ledger.rival_wins_already(problem.adopt(rival))
        return
    for term in _own_terms(query, ledger) if terms is None else terms:
        if break_even := _break_even(query, term, rival, (its_terms, its_limits), ledger.upper):
            witness = Witness(
                cause="rival",
                times=break_even.times,
                rival=problem.adopt(rival),
                station=problem.station_of(term, query.balance),
                edge=break_even.edge,
            )
            ledger.rival_wins(Loss(break_even.drift, witness))
            query.clock.check()


def break_even_against(query: RadiusQuery, term: Affine, rival: Balance, before: Drift) -> Drift:
    """Return the drift at which a rival first beats any one term, or `before` if that is less."""
    problem = query.problem
    known = list(problem.leading_terms(rival, query.ball.centre)), problem.limits(rival)
    found = _break_even(query, term, rival, known, before)
    return before if found is None else found.drift


def _own_terms(query: RadiusQuery, ledger: Ledger) -> Iterator[Affine]:
    """Yield the terms that can be beaten before the ledger's upper bound, which falls meanwhile."""
    yield from query.nominal
    listing = TermListing(query)
    while listing.reach < ledger.upper:
        query.clock.check()
        if (term := listing.step(ledger.upper)) is not None:
            yield term


def _break_even(
    query: RadiusQuery,
    term: Affine,
    rival: Balance,
    known: tuple[list[Affine], Sequence[Affine]],
    before: Drift,
) -> BreakEven | None:
    """Return where a rival first beats a term. Its `known` terms, beside its limits, may grow."""
    (its_terms, its_limits), problem, ball = known, query.problem, query.ball
    solver = partial(solve_programs, check=query.clock.check)
    while True:
        needed = conditions(query, term, its_terms, its_limits, query.tolerance)
        found = first_break_even(ball, needed, before, solver)
        if found is None or not problem.has_lazy_terms:
            return found
        edge = found.edge or ball.clip(found.times, found.drift)
        if not any(add_longest(query, rival, its_terms, at) for at in (edge, found.times)):
            return found


def add_longest(query: RadiusQuery, rival: Balance, known: list[Affine], times: Times) -> bool:
    """Add to a rival's known terms one that is longer at some times, and tell whether one is."""
    if not query.problem.has_lazy_terms:
        return False
    query.clock.check()
    longest = query.problem.longest_term(rival, times)
    if is_longer := longest.at(times) > largest_value(known, times):
        known.append(longest)
    return is_longer


def conditions(
    query: RadiusQuery,
    term: Affine,
    its_terms: Sequence[Affine],
    its_limits: Sequence[Affine],
    margin: Fraction,
) -> Iterator[Condition]:
    """Yield what must hold for a rival to be feasible and beat a term by more than a margin."""
    centre = query.ball.centre
    lead = query.value_of(term) - margin
    for other in its_terms:
        yield Condition(difference(term, other), excess(other, centre, lead), strictly=True)
    for limit in its_limits:
        yield Condition(difference(_ZERO, limit), limit.at(centre), strictly=False)


def _can_catch_up(query: RadiusQuery, deficit: Fraction, largest: Affine, before: Drift) -> bool:
    """Bound a rival's break-even by how fast two objectives can close, as Lemma 3 does."""
    speed = query.speed + query.ball.speed(largest.coefficients)
    return speed > 0 and deficit / speed < before
