"""Quick looks for a rival that a result has missed. They can refute a bound, but confirm none."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial

from stabrad._analyses.verification.opinions import Trial
from stabrad._engine.break_even.rivals import record_break_even
from stabrad._engine.greedy.proposals import greedy_balances
from stabrad._engine.ledger import Ledger
from stabrad._engine.neighbours import improvements
from stabrad._engine.query import RadiusQuery
from stabrad._engine.routes.drift_scale import DriftScale
from stabrad._model.affine import excess
from stabrad._model.budget import OutOfSteps
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._tuning import Rounds


def by_search(trial: Trial, times: Times, below: Fraction | None) -> Balance | None:
    """Ask the plugin's search, with a limit on its steps, for a balance that beats `below`."""
    with suppress(OutOfSteps):
        return trial.oracle.find(times, below, trial.clock.budget(Rounds.first_steps))
    return None


def by_local_search(trial: Trial, times: Times, below: Fraction | None) -> Balance | None:
    """Try greedy balances, and then a descent by single moves from the result's own balance."""
    problem, own = trial.oracle.problem, trial.case.balance
    tick = partial(trial.clock.budget(Rounds.first_steps).spend, Rounds.steps_per_balance)
    with suppress(OutOfSteps):
        for balances in (
            greedy_balances(trial.oracle, times, trial.clock, own),
            improvements(problem, own, times, tick) if own else (),
        ):
            for balance in balances:
                if below is None or problem.value(balance, times) < below:
                    return problem.adopt(balance)
    return None


def rivals_on_rays(
    trial: Trial, query: RadiusQuery, drift: Fraction, lead: Fraction
) -> Iterator[tuple[Balance, Times]]:
    """Yield rivals that lead by more than `lead` where a term's tasks rise and all others fall."""
    assert trial.heuristic is not None
    for term in query.likely_terms(drift):
        trial.clock.check()
        times = query.ball.ray(drift, term.coefficients)
        if (rival := trial.heuristic(trial, times, excess(term, times, lead))) is not None:
            yield rival, times
        if not drift:
            return


def look_for_a_loss(trial: Trial, query: RadiusQuery, ledger: Ledger) -> None:
    """Enter in the ledger a rival that wins before its upper bound, if one is quickly found."""
    claimed, drift = ledger.upper, Fraction(0)
    if claimed and query.ball.moving:
        drift_scale = DriftScale(query)
        # A rival that only just fits its limits at the claimed drift would show nothing.
        drift = (
            drift_scale.horizon
            if isinstance(claimed, float)
            else claimed - drift_scale.gap(claimed)
        )
    for rival, _ in rivals_on_rays(trial, query, drift, query.tolerance):
        record_break_even(query, ledger, rival, query.likely_terms(drift))
        if ledger.winner is not None or ledger.upper < claimed:
            return
