"""The drift at which one rival first beats a balance."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from stabrad._engine.crossings.conditions import Condition, difference, first_crossing
from stabrad._engine.crossings.programs import solve_programs
from stabrad._engine.ledger import Ledger, Loss
from stabrad._engine.question import Question
from stabrad._model.affine import Affine, excess, scaled_value
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._results.results import Witness

_ZERO = Affine()


def meet(
    question: Question, ledger: Ledger, rival: Balance, terms: Iterable[Affine] | None = None
) -> None:
    """Enter in the ledger where a rival first beats one of the given terms, by default any."""
    problem, centre = question.problem, question.ball.centre
    # The term that is largest now is the likeliest to rule the rival out.
    its_terms = sorted(problem.terms(rival), key=lambda term: -scaled_value(term, centre))
    deficit = excess(its_terms[0], centre, question.target)
    if deficit >= 0 and not _can_catch_up(question, deficit, its_terms[0], ledger.upper):
        return
    its_limits = problem.limits(rival)
    if deficit < 0 and problem.broken_limit(rival, centre) is None:
        ledger.rival_wins_already(problem.adopt(rival))
        return
    solver = partial(solve_programs, check=question.clock.check)
    for term in question.nominal if terms is None else terms:
        needed = conditions(question, term, its_terms, its_limits, question.tolerance)
        if crossing := first_crossing(question.ball, needed, ledger.upper, solver):
            witness = Witness(
                cause="rival",
                times=crossing.times,
                rival=problem.adopt(rival),
                station=problem.station_of(term, question.balance),
                edge=crossing.edge,
            )
            ledger.rival_wins(Loss(crossing.drift, witness))
            question.clock.check()


def conditions(
    question: Question,
    term: Affine,
    its_terms: Sequence[Affine],
    its_limits: Sequence[Affine],
    margin: Fraction,
) -> Iterator[Condition]:
    """Yield what must hold for a rival to be feasible and beat a term by more than a margin."""
    centre = question.ball.centre
    lead = question.nominal[term] - margin
    for other in its_terms:
        yield Condition(difference(term, other), excess(other, centre, lead), strictly=True)
    for limit in its_limits:
        yield Condition(difference(_ZERO, limit), limit.at(centre), strictly=False)


def _can_catch_up(question: Question, deficit: Fraction, largest: Affine, before: Drift) -> bool:
    """Bound a rival's break-even by how fast two objectives can close, as Lemma 3 does."""
    speed = question.speed + question.ball.speed(largest.coefficients)
    return speed > 0 and deficit / speed < before
