"""Quick looks for a rival that a result has missed. They can refute a bound, but confirm none."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial

from stabrad._analyses.verification.opinions import Trial
from stabrad._engine.bracket import FIRST_STEPS
from stabrad._engine.crossings.rivals import meet
from stabrad._engine.finder import STEPS_PER_BALANCE
from stabrad._engine.ledger import Ledger
from stabrad._engine.neighbours import descent
from stabrad._engine.question import Question
from stabrad._engine.routes.scales import Scales
from stabrad._engine.starts.proposals import greedy_balances
from stabrad._model.affine import excess
from stabrad._model.budget import OutOfSteps
from stabrad._model.tasks import Balance
from stabrad._model.times import Times


def by_search(trial: Trial, times: Times, below: Fraction | None) -> Balance | None:
    """Ask the plugin's search, with a limit on its steps, for a balance that beats `below`."""
    with suppress(OutOfSteps):
        return trial.finder.find(times, below, trial.clock.budget(FIRST_STEPS))
    return None


def by_local_search(trial: Trial, times: Times, below: Fraction | None) -> Balance | None:
    """Try greedy balances, and then a descent by single moves from the result's own balance."""
    problem, own = trial.finder.problem, trial.case.balance
    tick = partial(trial.clock.budget(FIRST_STEPS).spend, STEPS_PER_BALANCE)
    with suppress(OutOfSteps):
        for balances in (
            greedy_balances(trial.finder, times, trial.clock, own),
            descent(problem, own, times, tick) if own else (),
        ):
            for balance in balances:
                if below is None or problem.value(balance, times) < below:
                    return problem.adopt(balance)
    return None


def rivals_on_rays(
    trial: Trial, question: Question, drift: Fraction, lead: Fraction
) -> Iterator[tuple[Balance, Times]]:
    """Yield rivals that lead by more than `lead` where a term's tasks rise and all others fall."""
    assert trial.heuristic is not None
    for term in sorted(question.nominal, key=question.nominal.__getitem__, reverse=True):
        trial.clock.check()
        times = question.ball.corner(drift, raised=term.coefficients)
        if (rival := trial.heuristic(trial, times, excess(term, times, lead))) is not None:
            yield rival, times
        if not drift:
            return


def look_for_a_loss(trial: Trial, question: Question, ledger: Ledger) -> None:
    """Enter in the ledger a rival that wins before its upper bound, if one is quickly found."""
    claimed, drift = ledger.upper, Fraction(0)
    if claimed and question.ball.weight_units:
        scales = Scales(question)
        # A rival that only just fits its limits at the claimed drift would show nothing.
        drift = scales.horizon if isinstance(claimed, float) else claimed - scales.gap(claimed)
    for rival, _ in rivals_on_rays(trial, question, drift, question.tolerance):
        meet(question, ledger, rival)
        if ledger.winner is not None or ledger.upper < claimed:
            return
